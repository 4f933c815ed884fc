package dev.riesz.internal;

import java.util.Arrays;

/**
 * Computes AᵀA for {@link JavaKernels}, where A is an array of columns. The lower triangle is built
 * from tiles of 4×2 dot products, whose sums stay in registers, so that each entry loaded is used
 * several times.
 */
final class Gram {
  /**
   * The number of rows taken at a time, so that the pieces of the columns stay in cache from one
   * tile to the next. Far fewer would make the dot products too short to be efficient.
   */
  private static final int BLOCK_ROWS = 512;

  /**
   * A matrix with at most this many columns has few tiles, so parallel tasks take slabs of its
   * rows, and each needs an n×n partial result. For a wider matrix they take stripes of tiles, and
   * share one result.
   */
  private static final int MAX_THIN_COLUMNS = 64;

  /** The most parallel tasks. It is fixed, so that the rounding does not depend on the machine. */
  private static final int TASKS = 8;

  private Gram() {}

  static double[][] of(double[][] a) {
    int n = a.length;
    int m = n == 0 ? 0 : a[0].length;
    boolean thin = n <= MAX_THIN_COLUMNS;
    int slabs = thin ? Math.max(1, Math.min(TASKS, m / BLOCK_ROWS)) : 1;
    int stripes = thin ? 1 : TASKS;
    // The three extra rows and columns take the overhang of the tiles at the edge.
    double[][][] parts = new double[slabs][n + 3][n + 3];
    Parallel.each(
        slabs * stripes,
        (long) m * n * n / 2,
        task -> {
          int slab = task / stripes;
          int end = Parallel.edge(m, slab + 1, slabs);
          for (int from = Parallel.edge(m, slab, slabs); from < end; from += BLOCK_ROWS) {
            for (int i = 4 * (task % stripes); i < n; i += 4 * stripes) {
              addTiles(a, i, from, Math.min(end, from + BLOCK_ROWS), parts[slab]);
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

  /**
   * Adds to rows i to i + 3 of g, up to the diagonal, the dot products over a range of rows of A. A
   * tile that overhangs the edge repeats the last column of A, and its surplus sums land in the
   * padding of g.
   */
  private static void addTiles(double[][] a, int i, int from, int to, double[][] g) {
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
