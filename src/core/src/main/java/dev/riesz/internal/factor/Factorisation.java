package dev.riesz.internal.factor;

/** A square matrix A in factored form. */
public interface Factorisation extends Inverse {
  /** The natural logarithm of |det A|. */
  double logDeterminant();

  /**
   * The smallest magnitude of a pivot. If A was scaled before it was factored, this refers to the
   * scaled matrix.
   */
  double leastPivot();
}
