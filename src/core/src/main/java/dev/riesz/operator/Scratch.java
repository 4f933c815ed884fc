package dev.riesz.operator;

import dev.riesz.space.HilbertSpace;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * One reusable vector for the intermediate result of a composite operator, so that repeated
 * products allocate nothing. While one thread has taken it, any other gets a new vector.
 */
final class Scratch<V> {
  private final HilbertSpace<V> space;
  private final AtomicReference<@Nullable V> spare = new AtomicReference<>();

  Scratch(HilbertSpace<V> space) {
    this.space = space;
  }

  V take() {
    V v = spare.getAndSet(null);
    return v != null ? v : space.zero();
  }

  void give(V v) {
    spare.set(v);
  }
}
