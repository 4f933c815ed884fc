package dev.riesz.internal.factor;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;

/**
 * The upper bidiagonal Cholesky factor R of the tridiagonal matrix G with xᵀGx = Σ massᵢxᵢ² + Σ
 * springᵢ(xᵢ₊₁ − xᵢ)², which is the Gram matrix of an H¹ norm on a one-dimensional grid.
 *
 * <p>On a fine grid the masses are so much smaller than the springs that rounding would lose them
 * from the diagonal of G. So G is never formed, and R comes from a recurrence without subtractions,
 * which keeps their relative accuracy.
 */
public final class BidiagonalFactor implements GramFactor {
  private final double[] diagonal;

  /** The superdiagonal of R, with a final 0. */
  private final double[] above;

  /**
   * Factors G for n masses and the n − 1 springs between them. None may be negative, and G must be
   * positive definite.
   */
  public BidiagonalFactor(double[] masses, double[] springs) {
    int n = masses.length;
    diagonal = new double[n];
    above = new double[n];
    double carried = 0;
    for (int i = 0; i < n; i++) {
      double mass = masses[i] + carried, spring = i < n - 1 ? springs[i] : 0;
      diagonal[i] = Math.sqrt(mass + spring);
      above[i] = -spring / diagonal[i];
      // Eliminating xᵢ adds to the next mass the stiffness of this mass and spring in series.
      carried = mass * (spring / (mass + spring));
    }
  }

  @Override
  public double[] times(double[] x) {
    return Vectors.tabulate(
        x.length, i -> diagonal[i] * x[i] + (i + 1 < x.length ? above[i] * x[i + 1] : 0));
  }

  @Override
  public double[] divide(double[] c) {
    double[] x = new double[c.length];
    double next = 0;
    for (int i = c.length - 1; i >= 0; i--) {
      next = (c[i] - above[i] * next) / diagonal[i];
      x[i] = next;
    }
    return x;
  }

  @Override
  public double[] divideTransposed(double[] g) {
    double[] c = new double[g.length];
    for (int i = 0; i < g.length; i++) {
      c[i] = (g[i] - (i == 0 ? 0 : above[i - 1] * c[i - 1])) / diagonal[i];
    }
    return c;
  }

  @Override
  public Sparse toSparse() {
    int n = diagonal.length;
    return Sparse.of(
        n,
        n,
        sink -> {
          for (int i = 0; i < n; i++) {
            sink.add(i, i, diagonal[i]);
            if (i + 1 < n) {
              sink.add(i, i + 1, above[i]);
            }
          }
        });
  }
}
