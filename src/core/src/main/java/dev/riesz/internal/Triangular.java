package dev.riesz.internal;

/**
 * Solves triangular systems in place. R is the leading n×n upper triangle of a matrix stored as an
 * array of columns, so {@code r[j][i]} is its entry (i, j).
 */
public final class Triangular {
  private Triangular() {}

  /** x ← R⁻¹x. */
  public static void solve(double[][] r, int n, double[] x) {
    for (int j = n - 1; j >= 0; j--) {
      x[j] /= r[j][j];
      Vectors.axpy(-x[j], r[j], x, 0, j);
    }
  }

  /** x ← R⁻ᵀx. */
  public static void solveTransposed(double[][] r, int n, double[] x) {
    for (int j = 0; j < n; j++) {
      x[j] = (x[j] - Vectors.dot(r[j], x, 0, j)) / r[j][j];
    }
  }
}
