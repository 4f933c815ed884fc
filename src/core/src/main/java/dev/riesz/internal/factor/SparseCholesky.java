package dev.riesz.internal.factor;

import dev.riesz.internal.Sparse;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The sparse Cholesky factorisation AᵀA + S = RᵀR, for normal equations and Gram matrices. R is
 * upper triangular once its rows and columns are put in the order of elimination; all vectors keep
 * the original order. {@link CholeskyFronts} computes R without forming AᵀA as a whole, and this
 * class solves with it.
 */
public final class SparseCholesky implements Factorisation, GramFactor {
  private final FrontTree tree;

  /**
   * The factor, front by front, as {@link CholeskyFronts#columns} describes. Its diagonal is stored
   * as reciprocals.
   */
  private final double[][] columns;

  private SparseCholesky(FrontTree tree, double[][] columns) {
    this.tree = tree;
    this.columns = columns;
  }

  /**
   * Factors AᵀA + S, or returns null if a pivot is not positive and finite. S must be symmetric,
   * and the tree must cover the pattern of the sum.
   */
  public static @Nullable SparseCholesky of(FrontTree tree, Sparse a, Sparse s) {
    CholeskyFronts fronts = new CholeskyFronts(tree, a, s);
    return fronts.run() ? new SparseCholesky(tree, fronts.columns) : null;
  }

  @Override
  public double[] solve(double[] b) {
    return divide(divideTransposed(b));
  }

  @Override
  public double[] solveTransposed(double[] b) {
    return solve(b);
  }

  @Override
  public double[] divideTransposed(double[] g) {
    double[] x = g.clone(), local = new double[tree.maxFrontSize()];
    for (int f = 0; f < columns.length; f++) {
      int[] unknowns = tree.unknowns[f];
      double[] r = columns[f];
      for (int i = 0; i < unknowns.length; i++) {
        local[i] = x[unknowns[i]];
      }
      for (int k = unknowns.length - 1, at = 0; at < r.length; at += k + 1, k--) {
        double value = local[k] * r[at + k];
        local[k] = value;
        for (int i = 0; i < k; i++) {
          local[i] -= value * r[at + i];
        }
      }
      for (int i = 0; i < unknowns.length; i++) {
        x[unknowns[i]] = local[i];
      }
    }
    return x;
  }

  @Override
  public double[] divide(double[] c) {
    double[] x = c.clone(), local = new double[tree.maxFrontSize()];
    for (int f = columns.length - 1; f >= 0; f--) {
      int[] unknowns = tree.unknowns[f];
      double[] r = columns[f];
      for (int i = 0; i < unknowns.length; i++) {
        local[i] = x[unknowns[i]];
      }
      for (int k = unknowns.length - tree.pivots[f], at = r.length; k < unknowns.length; k++) {
        at -= k + 1;
        local[k] = (local[k] - Columns.dot(r, at, local, k)) * r[at + k];
        x[unknowns[k]] = local[k];
      }
    }
    return x;
  }

  /** Passes each stored entry of R to the sink. */
  private void forEach(Sparse.Entries sink) {
    for (int f = 0; f < columns.length; f++) {
      int[] unknowns = tree.unknowns[f];
      for (int k = unknowns.length - 1, at = 0; at < columns[f].length; at += k + 1, k--) {
        for (int i = 0; i <= k; i++) {
          sink.add(unknowns[k], unknowns[i], i == k ? 1 / columns[f][at + i] : columns[f][at + i]);
        }
      }
    }
  }

  @Override
  public double[] times(double[] x) {
    double[] y = new double[x.length];
    forEach((i, j, v) -> y[i] += v * x[j]);
    return y;
  }

  @Override
  public Sparse toSparse() {
    return Sparse.of(tree.position.length, tree.position.length, this::forEach);
  }

  /** The diagonal of R. */
  private double[] diagonal() {
    double[] d = new double[tree.position.length];
    for (int f = 0; f < columns.length; f++) {
      for (int k = tree.unknowns[f].length - 1, at = 0; at < columns[f].length; at += k + 1, k--) {
        d[tree.unknowns[f][k]] = 1 / columns[f][at + k];
      }
    }
    return d;
  }

  @Override
  public int determinantSign() {
    return 1;
  }

  @Override
  public double logDeterminant() {
    return 2 * Arrays.stream(diagonal()).map(Math::log).sum();
  }

  @Override
  public double leastPivot() {
    double least = Double.POSITIVE_INFINITY;
    for (double pivot : diagonal()) {
      least = Math.min(least, pivot * pivot);
    }
    return least;
  }
}
