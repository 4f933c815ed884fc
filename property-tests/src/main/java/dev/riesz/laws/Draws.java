package dev.riesz.laws;

import dev.riesz.internal.Vectors;
import dev.riesz.space.Components;
import dev.riesz.space.Coordinates;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Function;

/**
 * The default generator: Gaussian in the coordinates, or in the components. The first kind gives
 * every direction the same share of the norm, however uneven the weights. The second is rough, and
 * shows errors that smooth vectors hide.
 */
record Draws<V>(Optional<Coordinates<V>> coordinates, Optional<Components<V>> components)
    implements Function<Random, V> {
  @Override
  public V apply(Random random) {
    return draw(random, random.nextBoolean());
  }

  V draw(Random random, boolean preferCoordinates) {
    if (coordinates.isPresent() && (preferCoordinates || components.isEmpty())) {
      return coordinates.get().fromCoordinates(gaussian(random, coordinates.get().dimension()));
    }
    Components<V> entries = components.orElseThrow();
    return entries.fromComponents(gaussian(random, entries.dimension()));
  }

  static double[] gaussian(Random random, int length) {
    SplittableRandom fast = new SplittableRandom(random.nextLong());
    return Vectors.tabulate(length, i -> fast.nextGaussian());
  }
}
