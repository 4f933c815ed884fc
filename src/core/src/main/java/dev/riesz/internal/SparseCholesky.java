package dev.riesz.internal;

/** G = RᵀR, where R is upper triangular once its columns are put in a given order. */
public final class SparseCholesky {
  public final Sparse r;
  private final int[] order;
  private final double[] diagonal;

  SparseCholesky(Sparse r, int[] order) {
    this.r = r;
    this.order = order;
    this.diagonal = Vectors.tabulate(order.length, k -> r.get(k, order[k]));
  }

  /** R⁻¹c. */
  public double[] solve(double[] c) {
    double[] x = new double[c.length];
    for (int k = c.length - 1; k >= 0; k--) {
      x[order[k]] = (c[k] - r.rowTimes(k, x)) / diagonal[k];
    }
    return x;
  }

  /** R⁻ᵀg. */
  public double[] solveTransposed(double[] g) {
    double[] rest = g.clone();
    double[] c = new double[g.length];
    for (int k = 0; k < c.length; k++) {
      c[k] = rest[order[k]] / diagonal[k];
      r.addRow(k, -c[k], rest);
    }
    return c;
  }
}
