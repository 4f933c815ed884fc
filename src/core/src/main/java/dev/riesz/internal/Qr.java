package dev.riesz.internal;

import java.util.Arrays;

/**
 * A Householder factorisation AP = QR, where P permutes the columns. It is stored as in LAPACK, in
 * an array of columns: R is on and above the diagonal, and below it are the vectors v of the
 * reflectors I − τvvᵀ, without their leading 1. Both the Java and the native kernels return this
 * form.
 */
public final class Qr {
  /**
   * A downdated column norm is recomputed once it falls below this fraction of its last exact
   * value. Its square has then fallen by about √ε, so cancellation has taken half of its digits.
   */
  private static final double RECOMPUTE_RATIO = 1e-4;

  private final double[][] columns;
  private final double[] tau;
  private final int[] order;
  private final int reflectors;

  /** Column j of the factors belongs to column {@code order[j]} of A. */
  public Qr(double[][] columns, double[] tau, int[] order, int reflectors) {
    this.columns = columns;
    this.tau = tau;
    this.order = order;
    this.reflectors = reflectors;
  }

  /**
   * Factors the columns in place, without pivoting. A column may be shorter than those after it:
   * its missing entries count as zeros, and cost no work.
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

  /**
   * As {@link Kernels#pivotedQr}, by the method of Businger and Golub: each step takes the column
   * with the largest remaining norm.
   */
  static Qr pivoted(double[][] columns, double tolerance) {
    int n = columns.length;
    double[] tau = new double[n];
    int[] order = new int[n];
    Arrays.setAll(order, j -> j);
    // norms[j] is the norm of what remains of column j, downdated at each step, and exact[j] is
    // its value when it was last computed from the entries.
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
        if (norms[j] < RECOMPUTE_RATIO * exact[j]) {
          exact[j] = Vectors.norm(columns[j], k + 1, column.length);
          norms[j] = exact[j];
        }
      }
    }
    return new Qr(columns, tau, order, n);
  }

  /**
   * Builds the reflector that clears column k below the diagonal, applies it to the later columns,
   * and returns its τ. The norm is that of the column from the diagonal down.
   */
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
    // Each later column takes a dot product and an update, both from row k down.
    long multiplyAdds = 2L * rest * (v.length - k);
    Parallel.ranges(
        rest,
        multiplyAdds,
        (from, to) -> {
          for (int j = from; j < to; j++) {
            reflect(v, k, tau, columns[k + 1 + j]);
          }
        });
    return tau;
  }

  /** x ← (I − τvvᵀ)x, where v is taken to be 0 before index k and 1 at it. */
  private static void reflect(double[] v, int k, double tau, double[] x) {
    double s = tau * (x[k] + Vectors.dot(v, x, k + 1, v.length));
    x[k] -= s;
    Vectors.axpy(-s, v, x, k + 1, v.length);
  }

  /**
   * The numerical rank, for a pivoted factorisation only. One without pivoting does not look for
   * the rank, and gives the number of columns even if they are dependent.
   */
  public int rank() {
    return reflectors;
  }

  /**
   * The number of reflectors, and of rows of R: the rank with pivoting, and the number of columns
   * without.
   */
  int reflectorCount() {
    return reflectors;
  }

  /** The column of A that stands at position j. */
  public int source(int j) {
    return order[j];
  }

  /**
   * The factored columns, for reading: column j holds R's entries 0 to min(j, k − 1), for k
   * reflectors.
   */
  public double[][] r() {
    return columns;
  }

  /** The first entries of Qᵀb, one for each row of R. */
  public double[] reduce(double[] b) {
    return Arrays.copyOf(apply(/* transposed= */ true, b.clone()), reflectors);
  }

  /** x ← Qx, or Qᵀx. */
  double[] apply(boolean transposed, double[] x) {
    for (int i = 0; i < reflectors; i++) {
      int k = transposed ? i : reflectors - 1 - i;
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
    return apply(/* transposed= */ false, Arrays.copyOf(c, length));
  }
}
