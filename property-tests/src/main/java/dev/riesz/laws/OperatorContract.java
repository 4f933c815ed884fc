package dev.riesz.laws;

import dev.riesz.operator.LinearOperator;
import java.util.Random;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/**
 * The laws of {@link Laws#check(LinearOperator)} as a jqwik property.
 *
 * @param <X> the vectors of the domain
 * @param <Y> the vectors of the codomain
 */
public interface OperatorContract<X, Y> extends Contract {
  /** Returns the operator under test. */
  LinearOperator<X, Y> operator();

  /** Returns a generator for the domain. Override it if that has no coordinates or components. */
  default Function<Random, X> domainVectors() {
    return Generators.vectors(operator().domain());
  }

  /** Returns a generator for the codomain. Override it if that has no coordinates or components. */
  default Function<Random, Y> codomainVectors() {
    return Generators.vectors(operator().codomain());
  }

  /** Checks the laws under one seed. */
  @Property
  default void obeysTheLawsOfALinearOperator(@ForAll("lawSeeds") long seed) {
    judge(Laws.operator(seed, operator(), domainVectors(), codomainVectors()));
  }

  /** Checks the laws on vectors that shrink. */
  @Seeded
  @Property(tries = 10)
  default void isLinearWithItsAdjointOn(
      @ForAll("lawVectors") VectorCase x,
      @ForAll("lawVectors") VectorCase y,
      @ForAll("lawVectors") VectorCase z) {
    LinearOperator<X, Y> a = operator();
    judge(
        Laws.operator(
            Seeds.base(),
            a,
            Given.of(a.domain(), domainVectors(), x, z),
            Given.of(a.codomain(), codomainVectors(), y, z)));
  }
}
