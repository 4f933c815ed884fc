package dev.riesz.linear.internal.dense;

import dev.riesz.internal.KernelChoice;
import dev.riesz.internal.Parallel;
import dev.riesz.internal.Qr;
import dev.riesz.operator.Matrix;
import java.util.Arrays;
import java.util.function.DoubleFunction;

/**
 * Solves least-squares problems with a large, tall matrix by QR in two stages (tall-skinny QR, or
 * TSQR).
 *
 * <p>The rows are cut into slabs that fit in one core's cache, and each is factored without
 * pivoting, in parallel. Only the stack of their triangular factors needs the slower pivoted QR,
 * which finds the rank. A matrix with many columns is a single slab, factored by a blocked QR.
 */
final class SlabSolver implements TallSolver {
  /** About the number of entries in a slab: 256 KiB, to stay in the cache while it is factored. */
  private static final int SLAB_ENTRIES = 1 << 15;

  /**
   * A matrix with more columns than this is not cut. The more columns a slab has, the fewer rows
   * fit in it, and the less is gained by reducing it to a triangle.
   */
  private static final int MOST_THIN_COLUMNS = 64;

  /** With fewer rows for each column, the first stage saves too little of the second's work. */
  private static final long LEAST_ASPECT_RATIO = 3;

  /** A smaller matrix would make only a few slabs, and gains little from two stages. */
  private static final int LEAST_ENTRIES = 8 * SLAB_ENTRIES;

  private final int rows;
  private final int columns;
  private final Qr[] slabs;

  /** The factorisation of the slabs' triangles, stacked on one another. */
  private final TallSolver stack;

  /** Factors A·diag(s). */
  SlabSolver(Matrix a, double[] scale, double tolerance) {
    rows = a.rowCount();
    columns = a.columnCount();
    slabs = new Qr[columns > MOST_THIN_COLUMNS ? 1 : (int) ((long) rows * columns / SLAB_ENTRIES)];
    double[][] triangles = new double[columns][slabs.length * columns];
    Parallel.each(
        slabs.length,
        Parallel.ALWAYS,
        k -> {
          double[][] slab = new double[columns][firstRow(k + 1) - firstRow(k)];
          for (int j = 0, first = firstRow(k); j < columns; j++) {
            for (int i = 0; i < slab[j].length; i++) {
              slab[j][i] = scale[j] * a.get(first + i, j);
            }
          }
          Qr qr =
              columns > MOST_THIN_COLUMNS
                  ? KernelChoice.forSize(rows, columns).plainQr(slab)
                  : Qr.plain(slab);
          for (int j = 0; j < columns; j++) {
            System.arraycopy(qr.r()[j], 0, triangles[j], k * columns, j + 1);
          }
          slabs[k] = qr;
        });
    stack = new OrthogonalSolver(triangles, tolerance);
  }

  /** Returns whether the matrix is large and tall enough to gain from this method. */
  static boolean suits(Matrix a) {
    return a.rowCount() >= LEAST_ASPECT_RATIO * a.columnCount()
        && (long) a.rowCount() * a.columnCount() >= LEAST_ENTRIES;
  }

  /**
   * The multiply-adds in applying every slab's Q to a vector: a dot product and an update for each
   * column.
   */
  private long reflectionWork() {
    return 2L * rows * columns;
  }

  private int firstRow(int k) {
    return Parallel.edge(rows, k, slabs.length);
  }

  @Override
  public DoubleFunction<double[]> solutions(double[] b) {
    double[] reduced = new double[slabs.length * columns];
    Parallel.each(
        slabs.length,
        reflectionWork(),
        k ->
            System.arraycopy(
                slabs[k].reduce(Arrays.copyOfRange(b, firstRow(k), firstRow(k + 1))),
                0,
                reduced,
                k * columns,
                columns));
    return stack.solutions(reduced);
  }

  @Override
  public DoubleFunction<double[]> transposedSolutions(double[] c) {
    DoubleFunction<double[]> byDamping = stack.transposedSolutions(c);
    return damping -> {
      double[] reduced = byDamping.apply(damping), y = new double[rows];
      Parallel.each(
          slabs.length,
          reflectionWork(),
          k ->
              System.arraycopy(
                  slabs[k].expand(
                      Arrays.copyOfRange(reduced, k * columns, (k + 1) * columns),
                      firstRow(k + 1) - firstRow(k)),
                  0,
                  y,
                  firstRow(k),
                  firstRow(k + 1) - firstRow(k)));
      return y;
    };
  }

  @Override
  public int rank() {
    return stack.rank();
  }
}
