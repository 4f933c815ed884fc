package dev.riesz.internal;

/**
 * The dense operations that cost more than a pass over a matrix. A matrix is an array of its
 * columns, with at least as many rows as columns. {@link KernelChoice} finds the native
 * implementation by its name.
 */
public interface Kernels {
  /** The name by which messages refer to this implementation. */
  String name();

  /** AᵀA, both triangles. */
  double[][] gram(double[][] columns);

  /**
   * Overwrites the upper triangle of a symmetric G with the R of G = RᵀR. Returns false if G is not
   * positive definite.
   */
  boolean cholesky(double[][] columns);

  /**
   * Factors A by QR with column pivoting, in place. It stops where the diagonal of R falls to
   * {@code tolerance} times its first entry in magnitude, and the number of columns done is the
   * numerical rank.
   */
  Qr pivotedQr(double[][] columns, double tolerance);

  /** Factors A by QR without pivoting, in place. The columns must be linearly independent. */
  Qr plainQr(double[][] columns);

  /**
   * Replaces each column x by Qx. Each must have as many entries as the factored matrix has rows.
   */
  void applyQ(Qr qr, double[][] columns);

  /** The thin singular value decomposition. */
  Svd svd(double[][] columns);

  /** A = Σ values[i]·left[i]·right[i]ᵀ, values descending. */
  @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
  record Svd(double[][] left, double[] values, double[][] right) {}
}
