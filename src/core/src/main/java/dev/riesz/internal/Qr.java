package dev.riesz.internal;

import java.util.Arrays;

/**
 * A Householder factorisation AP = QR in LAPACK's form: R on and above the diagonal, and below it
 * the reflectors I − τvvᵀ without their leading 1.
 */
public final class Qr {
  private final double[][] columns;
  private final double[] tau;
  private final int[] order;
  private final int rank;

  /** Column j of the factors belongs to column {@code order[j]} of A. */
  public Qr(double[][] columns, double[] tau, int[] order, int rank) {
    this.columns = columns;
    this.tau = tau;
    this.order = order;
    this.rank = rank;
  }

  /**
   * Factors columns in place, in their order. Columns may grow in length; the entries that a short
   * one lacks are zeros, and cost nothing.
   */
  public static Qr plain(double[][] columns) {
    int n = columns.length;
    double[] tau = new double[n];
    int[] order = new int[n];
    for (int k = 0; k < n; k++) {
      order[k] = k;
      double norm = Vectors.norm(columns[k], k, columns[k].length);
      tau[k] = norm < Double.MIN_NORMAL ? 0 : eliminate(columns, k, norm);
    }
    return new Qr(columns, tau, order, n);
  }

  /** As {@link Kernels#pivotedQr}. */
  static Qr pivoted(double[][] columns, double tolerance) {
    int n = columns.length;
    double[] tau = new double[n];
    int[] order = new int[n];
    Arrays.setAll(order, j -> j);
    double[] norms = Vectors.tabulate(n, j -> Vectors.norm(columns[j]));
    double[] exact = norms.clone();
    double threshold = tolerance * Vectors.maxAbs(norms);
    for (int k = 0; k < n; k++) {
      int pivot = k;
      for (int j = k + 1; j < n; j++) {
        pivot = norms[j] > norms[pivot] ? j : pivot;
      }
      double[] column = columns[pivot];
      double norm = Vectors.norm(column, k, column.length);
      if (!(norm > threshold)) {
        return new Qr(columns, tau, order, k);
      }
      int index = order[pivot];
      columns[pivot] = columns[k];
      order[pivot] = order[k];
      norms[pivot] = norms[k];
      exact[pivot] = exact[k];
      columns[k] = column;
      order[k] = index;
      tau[k] = eliminate(columns, k, norm);
      for (int j = k + 1; j < n; j++) {
        double ratio = norms[j] == 0 ? 0 : columns[j][k] / norms[j];
        norms[j] *= Math.sqrt(Math.max(0, 1 - ratio * ratio));
        if (norms[j] < 1e-4 * exact[j]) { // cancellation has taken half the digits of the update
          exact[j] = Vectors.norm(columns[j], k + 1, column.length);
          norms[j] = exact[j];
        }
      }
    }
    return new Qr(columns, tau, order, n);
  }

  private static double eliminate(double[][] columns, int k, double norm) {
    double[] v = columns[k];
    double beta = -Math.copySign(norm, v[k]);
    double head = v[k] - beta;
    for (int i = k + 1; i < v.length; i++) {
      v[i] /= head;
    }
    v[k] = beta;
    double tau = -head / beta;
    int rest = columns.length - k - 1;
    Parallel.ranges(
        rest,
        2L * rest * (v.length - k),
        (from, to) -> {
          for (int j = from; j < to; j++) {
            reflect(v, k, tau, columns[k + 1 + j]);
          }
        });
    return tau;
  }

  private static void reflect(double[] v, int k, double tau, double[] x) {
    double s = tau * (x[k] + Vectors.dot(v, x, k + 1, v.length));
    x[k] -= s;
    Vectors.axpy(-s, v, x, k + 1, v.length);
  }

  public int rank() {
    return rank;
  }

  /** The column of A that stands at position j. */
  public int source(int j) {
    return order[j];
  }

  /** The factored columns, for reading: column j holds R's entries 0 to min(j, rank − 1). */
  public double[][] r() {
    return columns;
  }

  /** The first {@code rank} entries of Qᵀb. */
  public double[] reduce(double[] b) {
    return Arrays.copyOf(apply(true, b.clone()), rank);
  }

  /** x ← Qx, or Qᵀx. */
  double[] apply(boolean transposed, double[] x) {
    for (int i = 0; i < rank; i++) {
      int k = transposed ? i : rank - 1 - i;
      reflect(columns[k], k, tau[k], x);
    }
    return x;
  }

  /** The factors τ of the reflectors, for reading. */
  public double[] tau() {
    return tau;
  }

  /** Qc, with c padded by zeros to the length of a column. */
  public double[] expand(double[] c, int length) {
    return apply(false, Arrays.copyOf(c, length));
  }
}
