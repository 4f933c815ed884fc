package dev.riesz.internal.factor;

/** A square matrix A in factored form. */
public interface Factorisation extends Inverse {
  /** The natural logarithm of |det A|. */
  double logDeterminant();

  /** The sign of det A: 1 or −1. */
  int determinantSign();

  /**
   * The smallest magnitude of a pivot. If A was scaled before it was factored, this refers to the
   * scaled matrix.
   */
  double leastPivot();
}
