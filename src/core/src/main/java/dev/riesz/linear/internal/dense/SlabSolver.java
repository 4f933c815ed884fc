package dev.riesz.linear.internal.dense;

import dev.riesz.internal.KernelChoice;
import dev.riesz.internal.Parallel;
import dev.riesz.internal.Qr;
import dev.riesz.operator.Matrix;
import java.util.Arrays;
import java.util.function.DoubleFunction;

/**
 * A large, tall matrix is first reduced to triangles: a thin one by slabs of rows that stay in the
 * cache, and a broad one by a blocked QR. Only their stack needs the slower pivoting.
 */
final class SlabSolver implements TallSolver {
  private static final int SLAB_ENTRIES = 1 << 15;
  private static final int BROAD = 64;

  private final int rows;
  private final int columns;
  private final Qr[] slabs;
  private final TallSolver stack;

  /** Factors A·diag(s). */
  SlabSolver(Matrix a, double[] scale, double tolerance) {
    rows = a.rowCount();
    columns = a.columnCount();
    slabs = new Qr[columns > BROAD ? 1 : (int) ((long) rows * columns / SLAB_ENTRIES)];
    double[][] triangles = new double[columns][slabs.length * columns];
    Parallel.each(
        slabs.length,
        Long.MAX_VALUE,
        k -> {
          double[][] slab = new double[columns][edge(k + 1) - edge(k)];
          for (int j = 0, first = edge(k); j < columns; j++) {
            for (int i = 0; i < slab[j].length; i++) {
              slab[j][i] = scale[j] * a.get(first + i, j);
            }
          }
          Qr qr =
              columns > BROAD ? KernelChoice.forSize(rows, columns).plainQr(slab) : Qr.plain(slab);
          for (int j = 0; j < columns; j++) {
            System.arraycopy(qr.r()[j], 0, triangles[j], k * columns, j + 1);
          }
          slabs[k] = qr;
        });
    stack = new OrthogonalSolver(triangles, tolerance);
  }

  static boolean suits(Matrix a) {
    return a.rowCount() >= 3L * a.columnCount()
        && (long) a.rowCount() * a.columnCount() >= 8 * SLAB_ENTRIES;
  }

  private int edge(int k) {
    return Parallel.edge(rows, k, slabs.length);
  }

  @Override
  public DoubleFunction<double[]> solutions(double[] b) {
    double[] reduced = new double[slabs.length * columns];
    Parallel.each(
        slabs.length,
        2L * rows * columns,
        k ->
            System.arraycopy(
                slabs[k].reduce(Arrays.copyOfRange(b, edge(k), edge(k + 1))),
                0,
                reduced,
                k * columns,
                columns));
    return stack.solutions(reduced);
  }

  @Override
  public DoubleFunction<double[]> transposedSolutions(double[] c) {
    DoubleFunction<double[]> path = stack.transposedSolutions(c);
    return damping -> {
      double[] reduced = path.apply(damping), y = new double[rows];
      Parallel.each(
          slabs.length,
          2L * rows * columns,
          k ->
              System.arraycopy(
                  slabs[k].expand(
                      Arrays.copyOfRange(reduced, k * columns, (k + 1) * columns),
                      edge(k + 1) - edge(k)),
                  0,
                  y,
                  edge(k),
                  edge(k + 1) - edge(k)));
      return y;
    };
  }

  @Override
  public int rank() {
    return stack.rank();
  }
}
