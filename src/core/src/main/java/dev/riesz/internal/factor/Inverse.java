package dev.riesz.internal.factor;

/**
 * Solves linear systems with a square matrix A or its transpose. Each method returns a new array.
 */
public interface Inverse {
  /** A⁻¹b. */
  double[] solve(double[] b);

  /** A⁻ᵀb. */
  double[] solveTransposed(double[] b);
}
