package dev.riesz.internal.factor;

/** A factored square matrix. Both solves return a new array. */
public interface Factor {
  double[] solve(double[] b);

  double[] solveTransposed(double[] b);

  /** log |det|. */
  double logDeterminant();

  /** The least size of a pivot. */
  double leastPivot();
}
