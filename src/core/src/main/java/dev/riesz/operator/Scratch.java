package dev.riesz.operator;

import dev.riesz.space.HilbertSpace;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * One spare vector, which a product borrows for its inner result. A second thread gets a new one.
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
