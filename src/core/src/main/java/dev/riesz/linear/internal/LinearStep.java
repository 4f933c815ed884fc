package dev.riesz.linear.internal;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.Matrix;
import dev.riesz.space.Coordinates;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.DoubleFunction;

/**
 * The solver of the damped least-squares problem min ‖Ax − b‖² + ε‖x‖² for one operator A. The
 * solution is (A*A + εI)⁻¹A*b, which at ε = 0 is A⁺b. Every route implements this interface, and
 * does its expensive work once, for all right sides b and dampings ε.
 */
public interface LinearStep<X, Y> {
  /**
   * The forcing term that asks for a rough step. A forcing term is the relative accuracy at which
   * an iterative solve may stop, as in an inexact Newton method, so 1 demands no accuracy. The
   * sparse route then skips the refinement of least-squares solutions and the search for the rank.
   */
  double ROUGH_FORCING = 1;

  /** Returns the solution for b as a function of the damping ε ≥ 0. That may keep b, uncopied. */
  DoubleFunction<X> solutions(Y b);

  /** Returns ε ↦ (AA* + εI)⁻¹Ac, the solution of the same problem for A* in place of A. */
  DoubleFunction<Y> adjointSolutions(X c);

  /**
   * Returns the matrix of A⁺ in orthonormal {@link Coordinates}, if the route has a fast way to it.
   */
  default Optional<Matrix> inverse() {
    return Optional.empty();
  }

  /**
   * Returns the numerical rank, if the factorisation that the route solves with reveals it. {@link
   * #computeRank} tries harder.
   */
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

  /**
   * Returns the numerical rank, even if that takes factorisations which no solve needs. It is empty
   * if the route cannot find it.
   */
  default OptionalInt computeRank() {
    return rank();
  }

  /**
   * Returns the step for another norm of the domain, ‖x‖² = Σ (xⱼ/sⱼ)² in its coordinates. That
   * norm enters the damping term and selects the solution of least norm; sⱼ = 0 holds xⱼ at 0. Only
   * a step that has {@link #columnNorms} can be scaled. The scales replace any earlier ones, and
   * {@link #columnNorms} and {@link #normEstimate} still describe the unscaled A.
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
   * Returns a rank-revealing version of this step. It compares singular values with the rank
   * tolerance, where the ordinary step compares the pivots of a QR factorisation, and so costs
   * more.
   */
  default LinearStep<X, Y> revealing() {
    return this;
  }

  /**
   * Returns AA⁺b, the projection of b on the range of A, if the route can compute it with an error
   * that does not grow with the condition number of A.
   */
  default Optional<Y> onRange(Y b) {
    return Optional.empty();
  }

  /** Returns A⁺Ax, the projection of x on the range of A*, on the terms of {@link #onRange}. */
  default Optional<X> onAdjointRange(X x) {
    return Optional.empty();
  }
}
