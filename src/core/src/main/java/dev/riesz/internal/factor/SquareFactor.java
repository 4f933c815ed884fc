package dev.riesz.internal.factor;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A square matrix, scaled and ordered, and then factored: by Cholesky's method if it or its
 * negative allows that, and by LU otherwise.
 */
final class SquareFactor implements Factorisation {
  /** The factored matrix has row order[i] of diag(rows)·A·diag(columns) as its row i. */
  private final double[] rows;

  private final double[] columns;
  private final int[] order;
  private final Factorisation inner;

  private SquareFactor(double[] rows, double[] columns, int[] order, Factorisation inner) {
    this.rows = rows;
    this.columns = columns;
    this.order = order;
    this.inner = inner;
  }

  static boolean admits(Factoriser factoriser, Sparse a) {
    int diagonal = 0;
    for (int i = 0; i < a.rows; i++) {
      for (int k = a.starts[i]; k < a.starts[i + 1]; k++) {
        diagonal += a.indices[k] == i && a.values[k] != 0 ? 1 : 0;
      }
    }
    if (a.rows - diagonal <= 16) {
      return factoriser.plan(none(a), a) != null;
    }
    int[] order = Transversal.of(a.scaled(reciprocals(a.rowMaxima()), null));
    return order == null || factoriser.plan(none(a), SparseAlgebra.rows(a, order)) != null;
  }

  private static Sparse none(Sparse a) {
    return Sparse.zero(0, a.columns);
  }

  private static double[] reciprocals(double[] sizes) {
    return Vectors.map(sizes, size -> size >= Double.MIN_NORMAL ? 1 / size : 1);
  }

  static @Nullable SquareFactor of(Factoriser factoriser, Sparse a, double @Nullable [] units) {
    SquareFactor definite = definite(factoriser, a);
    return definite != null ? definite : byLu(factoriser, a, units, true);
  }

  static @Nullable SquareFactor inOrder(Factoriser factoriser, Sparse a) {
    return byLu(factoriser, a, null, false);
  }

  private static @Nullable SquareFactor byLu(
      Factoriser factoriser, Sparse a, double @Nullable [] units, boolean reorder) {
    double[] rows = reciprocals((units == null ? a : a.scaled(null, units)).rowMaxima());
    double[] columns =
        units != null ? units : reciprocals(a.scaled(rows, null).transpose().rowMaxima());
    Sparse balanced = a.scaled(rows, columns);
    int[] order = reorder ? Transversal.of(balanced) : IntStream.range(0, a.rows).toArray();
    if (order == null) {
      return null;
    }
    double[] sums = reciprocals(balanced.absoluteTimes(Vectors.filled(a.rows, 1)));
    Vectors.product(rows, sums, rows);
    Sparse ordered = SparseAlgebra.rows(balanced.scaled(sums, null), order);
    FrontTree tree = factoriser.plan(none(a), ordered);
    Factorisation lu = tree != null && tree.fitsInMemory(2) ? SparseLu.of(tree, ordered) : null;
    return lu == null ? null : new SquareFactor(rows, columns, order, lu);
  }

  private static @Nullable SquareFactor definite(Factoriser factoriser, Sparse a) {
    double sign = Math.signum(a.get(0, 0));
    double[] columns = new double[a.rows];
    int[] mirror = a.starts.clone(), order = new int[a.rows];
    for (int i = 0; i < a.rows; i++) {
      order[i] = i;
      for (int k = a.starts[i]; k < a.starts[i + 1]; k++) {
        int j = a.indices[k], twin = mirror[j]++;
        if (twin >= a.starts[j + 1]
            || a.indices[twin] != i
            || !(Math.abs(a.values[k] - a.values[twin]) <= 4 * EPS * Math.abs(a.values[k]))) {
          return null;
        }
        if (j == i) {
          columns[i] = 1 / Math.sqrt(sign * a.values[k]);
        }
      }
      if (!(columns[i] > 0 && Double.isFinite(columns[i]))) {
        return null;
      }
    }
    double[] rows = Vectors.times(sign, columns);
    Factorisation cholesky = factoriser.cholesky(none(a), a.scaled(rows, columns));
    return cholesky == null ? null : new SquareFactor(rows, columns, order, cholesky);
  }

  /**
   * Rounding leaves no pivot of a singular matrix at 0, so after a small one inverse iteration
   * looks for a null vector.
   */
  boolean isRegular() {
    if (leastPivot() > 1e-6) {
      return true;
    }
    SplittableRandom random = new SplittableRandom(1);
    double[] b = Vectors.tabulate(order.length, i -> random.nextDouble(-1, 1));
    double[] x = inner.solve(b);
    double growth = Vectors.norm(x) / Vectors.norm(b);
    return growth * Math.sqrt(b.length) < 1e11
        || Vectors.norm(inner.solveTransposed(Vectors.times(1 / Vectors.norm(x), x))) * EPS < 0.02;
  }

  @Override
  public double[] solve(double[] b) {
    double[] ordered = new double[b.length];
    for (int i = 0; i < b.length; i++) {
      ordered[i] = b[order[i]] * rows[order[i]];
    }
    double[] x = inner.solve(ordered);
    return Vectors.product(x, columns, x);
  }

  @Override
  public double[] solveTransposed(double[] c) {
    double[] z = inner.solveTransposed(Vectors.product(c, columns)), y = new double[z.length];
    for (int i = 0; i < z.length; i++) {
      y[order[i]] = z[i] * rows[order[i]];
    }
    return y;
  }

  @Override
  public double logDeterminant() {
    return inner.logDeterminant()
        - IntStream.range(0, rows.length)
            .mapToDouble(i -> Math.log(Math.abs(rows[i])) + Math.log(columns[i]))
            .sum();
  }

  @Override
  public double leastPivot() {
    return inner.leastPivot();
  }
}
