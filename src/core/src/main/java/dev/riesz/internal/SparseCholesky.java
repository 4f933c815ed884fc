package dev.riesz.internal;

import java.util.stream.IntStream;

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

  /**
   * Factors the form Σ massᵢxᵢ² + Σ springᵢ(xᵢ₊₁ − xᵢ)² without a subtraction, so that the masses
   * count even where they would vanish from the matrix's diagonal beside the springs.
   */
  public static SparseCholesky ofChain(double[] masses, double[] springs) {
    int n = masses.length;
    return new SparseCholesky(
        Sparse.of(
            n,
            n,
            sink -> {
              double carried = 0;
              for (int i = 0; i < n; i++) {
                double mass = masses[i] + carried, spring = i < n - 1 ? springs[i] : 0;
                double root = Math.sqrt(mass + spring);
                sink.add(i, i, root);
                if (i < n - 1) {
                  sink.add(i, i + 1, -spring / root);
                }
                carried = mass * (spring / (mass + spring));
              }
            }),
        IntStream.range(0, n).toArray());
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
