package dev.riesz.internal;

/** AᵀA in register tiles of 4×2 dot products, over blocks of rows that stay in cache. */
final class Gram {
  private static final int BLOCK = 512;

  private Gram() {}

  static double[][] of(double[][] a) {
    int n = a.length;
    int m = n == 0 ? 0 : a[0].length;
    // Thin matrices are shared out by rows, wide ones by tiles, which needs no partial results.
    int slabs = n <= 64 ? Math.max(1, Math.min(8, m / BLOCK)) : 1;
    int stripes = n <= 64 ? 1 : 8;
    double[][][] parts = new double[slabs][n + 3][n + 3];
    Parallel.each(
        slabs * stripes,
        (long) m * n * n / 2,
        task -> {
          int slab = task / stripes;
          int end = Parallel.edge(m, slab + 1, slabs);
          for (int from = Parallel.edge(m, slab, slabs); from < end; from += BLOCK) {
            for (int i = 4 * (task % stripes); i < n; i += 4 * stripes) {
              for (int j = 0; j < Math.min(i + 4, n); j += 2) {
                tile(a, i, j, from, Math.min(end, from + BLOCK), parts[slab]);
              }
            }
          }
        });
    double[][] gram = new double[n][n];
    for (double[][] part : parts) {
      for (int i = 0; i < n; i++) {
        for (int j = 0; j <= i; j++) {
          gram[i][j] += part[i][j];
          gram[j][i] = gram[i][j];
        }
      }
    }
    return gram;
  }

  /** Tiles at the edge repeat the last column, and their surplus lands in the padding of g. */
  private static void tile(double[][] a, int i, int j, int from, int to, double[][] g) {
    int last = a.length - 1;
    double[] x0 = a[i], x1 = a[Math.min(i + 1, last)];
    double[] x2 = a[Math.min(i + 2, last)], x3 = a[Math.min(i + 3, last)];
    double[] y0 = a[j], y1 = a[Math.min(j + 1, last)];
    double s00 = 0, s01 = 0, s10 = 0, s11 = 0, s20 = 0, s21 = 0, s30 = 0, s31 = 0;
    for (int k = from; k < to; k++) {
      double u = y0[k], v = y1[k];
      s00 += x0[k] * u;
      s01 += x0[k] * v;
      s10 += x1[k] * u;
      s11 += x1[k] * v;
      s20 += x2[k] * u;
      s21 += x2[k] * v;
      s30 += x3[k] * u;
      s31 += x3[k] * v;
    }
    add(g[i], j, s00, s01);
    add(g[i + 1], j, s10, s11);
    add(g[i + 2], j, s20, s21);
    add(g[i + 3], j, s30, s31);
  }

  private static void add(double[] row, int j, double first, double second) {
    row[j] += first;
    row[j + 1] += second;
  }
}
