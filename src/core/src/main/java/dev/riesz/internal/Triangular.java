package dev.riesz.internal;

/** Solves with the upper triangle of the first n columns of a matrix, in place. */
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
