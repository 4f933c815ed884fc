package dev.riesz.linear.internal;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.Matrix;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.DoubleFunction;

/**
 * The one contract of all routes: (A*A + εI)⁻¹A*b, which at ε = 0 is A⁺b. An instance does its
 * expensive work once, for all b and ε.
 */
public interface LinearStep<X, Y> {
  /** Returns the solution as a function of ε ≥ 0. */
  DoubleFunction<X> solutions(Y b);

  /** Returns the same for A* in place of A. */
  DoubleFunction<Y> adjointSolutions(X c);

  /** Returns the matrix of A⁺ in orthonormal coordinates, if the route has a fast way to it. */
  default Optional<Matrix> inverse() {
    return Optional.empty();
  }

  /** Returns the numerical rank, if the route finds it. */
  OptionalInt rank();

  /** Returns ‖Aeⱼ‖ for the domain's orthonormal basis, if the route has these images. */
  Optional<double[]> columnNorms();

  /** Returns ‖A‖ within a modest factor; a matrix-free step knows it after its first solution. */
  double normEstimate();

  /** Returns whether every solution so far was accurate to rounding. */
  boolean isExact();

  /** Returns whether a damped solution costs far more than an undamped one. */
  default boolean resistsDamping() {
    return false;
  }

  /** Returns the numerical rank, if the route can find it with more work. */
  default OptionalInt countRank() {
    return rank();
  }

  /**
   * Returns the step for the domain normed by ‖(xⱼ/sⱼ)‖ on coordinates; sⱼ = 0 holds xⱼ at 0. Needs
   * {@link #columnNorms}.
   */
  default LinearStep<X, Y> scaled(double[] s) {
    throw new IllegalStateException("this route has no columns to scale");
  }

  /** Returns the step with columns of unit norm, so that units cannot change the rank. */
  default LinearStep<X, Y> equilibrated() {
    return scaled(
        Vectors.map(columnNorms().orElseThrow(), norm -> norm < Double.MIN_NORMAL ? 0 : 1 / norm));
  }

  /**
   * Returns the step whose rank counts the singular values above the tolerance, at some more cost.
   */
  default LinearStep<X, Y> revealing() {
    return this;
  }

  /** Returns AA⁺b, if the route has a way to it that the condition of A does not spoil. */
  default Optional<Y> onRange(Y b) {
    return Optional.empty();
  }

  /** Returns A⁺Ax, likewise. */
  default Optional<X> onAdjointRange(X x) {
    return Optional.empty();
  }
}
