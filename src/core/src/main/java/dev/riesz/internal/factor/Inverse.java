package dev.riesz.internal.factor;

/** The inverse of a square matrix, by its products. Each returns a new array. */
public interface Inverse {
  double[] solve(double[] b);

  double[] solveTransposed(double[] b);
}
