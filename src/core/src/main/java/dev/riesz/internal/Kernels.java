package dev.riesz.internal;

/**
 * The dense operations that cost more than a pass over a matrix. A matrix is an array of its
 * columns, with at least as many rows as columns. {@link KernelChoice} finds the native
 * implementation by its name.
 */
public interface Kernels {
  String name();

  /** AᵀA, both triangles. */
  double[][] gram(double[][] columns);

  /**
   * Overwrites the upper triangle of a symmetric G with the R of G = RᵀR. Returns false if G is not
   * positive definite.
   */
  boolean cholesky(double[][] columns);

  /**
   * Factors A with column pivoting, in place, until the diagonal falls to {@code tolerance} times
   * its first entry.
   */
  Qr pivotedQr(double[][] columns, double tolerance);

  /** Factors independent columns in place, in their order. */
  Qr plainQr(double[][] columns);

  /** Multiplies full-length columns by Q, in place. */
  void applyQ(Qr qr, double[][] columns);

  /** The thin singular value decomposition. */
  Svd svd(double[][] columns);

  /** A = Σ values[i]·left[i]·right[i]ᵀ, values descending. */
  @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
  record Svd(double[][] left, double[] values, double[][] right) {}
}
