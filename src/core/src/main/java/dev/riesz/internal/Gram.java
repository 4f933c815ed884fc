package dev.riesz.internal;

import java.util.Arrays;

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
              tiles(a, i, from, Math.min(end, from + BLOCK), parts[slab]);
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
  private static void tiles(double[][] a, int i, int from, int to, double[][] g) {
    int last = a.length - 1;
    double[][] x = new double[4][], y = new double[2][];
    Arrays.setAll(x, p -> a[Math.min(i + p, last)]);
    double[] sums = new double[8];
    for (int j = 0; j < Math.min(i + 4, a.length); j += 2) {
      y[0] = a[j];
      y[1] = a[Math.min(j + 1, last)];
      Loops.CHOSEN.tile(x, y, from, to, sums);
      for (int k = 0; k < 8; k++) {
        g[i + k / 2][j + k % 2] += sums[k];
      }
    }
  }
}
