package dev.riesz.laws;

import dev.riesz.space.HilbertSpace;
import java.util.Random;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/**
 * The laws of {@link Laws#check(HilbertSpace)} as a jqwik property.
 *
 * @param <V> the type of the vectors
 */
public interface SpaceContract<V> extends Contract {
  /** Returns the space under test. */
  HilbertSpace<V> space();

  /** Returns a generator of vectors. Override it if the space has no coordinates or components. */
  default Function<Random, V> vectors() {
    return Generators.vectors(space());
  }

  /** Checks the laws under one seed. */
  @Property
  default void obeysTheLawsOfASpace(@ForAll("lawSeeds") long seed) {
    judge(Laws.space(seed, space(), vectors()));
  }

  /** Checks the laws on vectors that shrink. */
  @Seeded
  @Property(tries = 10)
  default void isASpaceOn(
      @ForAll("lawVectors") VectorCase x,
      @ForAll("lawVectors") VectorCase y,
      @ForAll("lawVectors") VectorCase z) {
    judge(Laws.space(Seeds.base(), space(), Given.of(space(), vectors(), x, y, z)));
  }
}
