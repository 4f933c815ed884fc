package dev.riesz.internal.factor;

/** A factored square matrix. */
public interface Factorisation extends Inverse {
  /** log |det|. */
  double logDeterminant();

  /** The least size of a pivot. */
  double leastPivot();
}
