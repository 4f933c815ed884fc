package dev.riesz.laws;

import dev.riesz.space.HilbertSpace;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A generator that gives the same few vectors in turn, so that a failure depends on them and
 * shrinks with them.
 */
final class Given<V> implements Function<Random, V> {
  private final List<V> vectors;
  private int next;

  private Given(List<V> vectors) {
    this.vectors = vectors;
  }

  /** The cases as vectors of a space, or the user's own generator if there is one. */
  static <V> Function<Random, V> of(
      HilbertSpace<V> space, Function<Random, V> own, VectorCase... cases) {
    return own instanceof Draws<V>
        ? new Given<>(Stream.of(cases).map(c -> c.in(space)).toList())
        : own;
  }

  @Override
  public V apply(Random random) {
    return vectors.get(next++ % vectors.size());
  }
}
