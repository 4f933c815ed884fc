package dev.riesz.laws;

import dev.riesz.operator.FrechetDifferentiable;
import java.util.Random;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/**
 * The laws of {@link Laws#check(FrechetDifferentiable, Object)} as a jqwik property.
 *
 * @param <X> the vectors of the domain
 * @param <Y> the vectors of the codomain
 */
public interface DerivativeContract<X, Y> extends Contract {
  /** Returns the map under test. */
  FrechetDifferentiable<X, Y> map();

  /** Returns a point at which the map is defined. */
  X point(Random random);

  /** Returns a generator for the domain. Override it if that has no coordinates or components. */
  default Function<Random, X> directions() {
    return Generators.vectors(map().domain());
  }

  /** Returns a generator for the codomain. Override it if that has no coordinates or components. */
  default Function<Random, Y> residuals() {
    return Generators.vectors(map().codomain());
  }

  /** Checks the laws at one point. */
  @Property
  default void obeysTheLawsOfADerivative(@ForAll("lawSeeds") long seed) {
    judge(Laws.derivative(seed, map(), this::point, directions(), residuals()));
  }

  /** Checks the laws on vectors that shrink. */
  @Seeded
  @Property(tries = 10)
  default void isTheDerivativeAlong(
      @ForAll("lawVectors") VectorCase v, @ForAll("lawVectors") VectorCase w) {
    FrechetDifferentiable<X, Y> f = map();
    judge(
        Laws.derivative(
            Seeds.base(),
            f,
            this::point,
            Given.of(f.domain(), directions(), v),
            Given.of(f.codomain(), residuals(), w)));
  }
}
