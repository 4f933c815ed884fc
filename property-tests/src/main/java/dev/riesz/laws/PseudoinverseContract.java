package dev.riesz.laws;

import dev.riesz.operator.LinearOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/**
 * The laws of {@link Laws#checkPseudoinverse} as a jqwik property.
 *
 * @param <X> the vectors of the operator's domain
 * @param <Y> the vectors of its codomain
 */
public interface PseudoinverseContract<X, Y> extends OperatorContract<X, Y> {
  /** Returns what should be the pseudoinverse of the operator. */
  LinearOperator<Y, X> invert(LinearOperator<X, Y> operator);

  /** Checks the laws under one seed. */
  @Property
  default void obeysTheLawsOfAPseudoinverse(@ForAll("lawSeeds") long seed) {
    LinearOperator<X, Y> a = operator();
    judge(Laws.pseudoinverse(seed, a, invert(a), domainVectors(), codomainVectors()));
  }

  /** Checks the laws on vectors that shrink. */
  @Seeded
  @Property(tries = 10)
  default void isThePseudoinverseOn(
      @ForAll("lawVectors") VectorCase x,
      @ForAll("lawVectors") VectorCase y,
      @ForAll("lawVectors") VectorCase z) {
    LinearOperator<X, Y> a = operator();
    judge(
        Laws.pseudoinverse(
            Seeds.base(),
            a,
            invert(a),
            Given.of(a.domain(), domainVectors(), x, z),
            Given.of(a.codomain(), codomainVectors(), y, z)));
  }
}
