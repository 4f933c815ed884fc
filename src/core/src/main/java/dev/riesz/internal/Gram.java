package dev.riesz.internal;

/**
 * Computes AᵀA and Aᵀy, where A is an array of columns. Both are built from small tiles of dot
 * products, whose sums stay in registers, so that each entry loaded is used several times.
 */
public final class Gram {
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
    double[][][] parts = new double[slabs][][];
    for (int slab = 0; slab < slabs; slab++) {
      parts[slab] = Vectors.zeros(n, n);
    }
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
    double[][] gram = parts[0];
    for (int i = 0; i < n; i++) {
      for (int j = 0; j <= i; j++) {
        for (int slab = 1; slab < slabs; slab++) {
          gram[i][j] += parts[slab][i][j];
        }
        gram[j][i] = gram[i][j];
      }
    }
    return gram;
  }

  /** Aᵀy. The columns are taken four at a time, and long ones in parallel slabs of rows. */
  public static double[] transposeTimes(double[][] a, double[] y) {
    int n = a.length, slabs = Math.max(1, Math.min(TASKS, y.length / BLOCK_ROWS));
    int stripes = n <= MAX_THIN_COLUMNS ? 1 : TASKS;
    double[][] parts = Vectors.zeros(slabs, n);
    Parallel.each(
        slabs * stripes,
        (long) n * y.length,
        task -> {
          int slab = task / stripes,
              from = Parallel.edge(y.length, slab, slabs),
              to = Parallel.edge(y.length, slab + 1, slabs);
          double[] sums = new double[4];
          for (int i = 4 * (task % stripes); i < n; i += 4 * stripes) {
            Loops.CHOSEN.dots(fourFrom(a, i), y, from, to, sums);
            for (int p = 0; p < Math.min(4, n - i); p++) {
              parts[slab][i + p] = sums[p];
            }
          }
        });
    for (int slab = 1; slab < slabs; slab++) {
      Vectors.axpy(1, parts[slab], parts[0], 0, n);
    }
    return parts[0];
  }

  /** Columns i to i + 3. Beyond the edge of A the last is repeated, and its sums are dropped. */
  private static double[][] fourFrom(double[][] a, int i) {
    int last = a.length - 1;
    return new double[][] {
      a[i], a[Math.min(i + 1, last)], a[Math.min(i + 2, last)], a[Math.min(i + 3, last)]
    };
  }

  /**
   * Adds to rows i to i + 3 of g, up to the diagonal, the dot products over a range of rows of A.
   */
  private static void addTiles(double[][] a, int i, int from, int to, double[][] g) {
    int count = Math.min(4, a.length - i);
    double[][] x = fourFrom(a, i);
    double[] sums = new double[10];
    for (int j = 0; j < i; j += 2) {
      Loops.CHOSEN.tile(x, new double[][] {a[j], a[j + 1]}, from, to, sums);
      for (int p = 0; p < count; p++) {
        g[i + p][j] += sums[2 * p];
        g[i + p][j + 1] += sums[2 * p + 1];
      }
    }
    Loops.CHOSEN.triangle(x, from, to, sums);
    for (int p = 0, k = 0; p < count; p++) {
      for (int q = 0; q <= p; q++) {
        g[i + p][i + q] += sums[k++];
      }
    }
  }
}
