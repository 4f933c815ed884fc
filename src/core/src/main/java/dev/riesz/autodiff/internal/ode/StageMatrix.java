package dev.riesz.autodiff.internal.ode;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.Factoriser;
import dev.riesz.internal.factor.Inverse;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The matrix D ⊗ I − h·diag(J₁, J₂, …) of an implicit step, factored: densely for a few states, and
 * sparsely for more.
 */
final class StageMatrix implements Inverse {
  private static final int MOST_DENSE = 80;

  private final double[][] lu;
  private final int[] order;

  private StageMatrix(double[][] lu, int[] order) {
    this.lu = lu;
    this.order = order;
  }

  /**
   * Returns null if it is singular. Only the first columns of each J count, as many as it has rows.
   */
  static @Nullable Inverse of(double[][] d, double h, Sparse[] slopes, Factoriser factoriser) {
    int n = slopes[0].rows, size = n * slopes.length;
    Consumer<Sparse.Entries> entries =
        sink -> {
          for (int s = 0; s < slopes.length; s++) {
            Sparse j = slopes[s];
            for (int i = 0; i < n; i++) {
              for (int r = 0; r < slopes.length; r++) {
                sink.add(s * n + i, r * n + i, d[s][r]);
              }
              for (int k = j.starts[i]; k < j.starts[i + 1] && j.indices[k] < n; k++) {
                sink.add(s * n + i, s * n + j.indices[k], -h * j.values[k]);
              }
            }
          }
        };
    if (size > MOST_DENSE) {
      return factoriser.square(Sparse.of(size, size, entries));
    }
    double[][] a = new double[size][size];
    entries.accept((i, j, v) -> a[i][j] += v);
    int[] order = IntStream.range(0, size).toArray();
    for (int k = 0; k < size; k++) {
      int best = k;
      for (int i = k + 1; i < size; i++) {
        best = Math.abs(a[i][k]) > Math.abs(a[best][k]) ? i : best;
      }
      double[] pivot = a[best];
      int source = order[best];
      a[best] = a[k];
      order[best] = order[k];
      a[k] = pivot;
      order[k] = source;
      if (!(Math.abs(pivot[k]) > 0)) {
        return null;
      }
      for (int i = k + 1; i < size; i++) {
        a[i][k] /= pivot[k];
        Vectors.axpy(-a[i][k], pivot, a[i], k + 1, size);
      }
    }
    return new StageMatrix(a, order);
  }

  @Override
  public double[] solve(double[] b) {
    int n = b.length;
    double[] x = new double[n];
    for (int i = 0; i < n; i++) {
      x[i] = b[order[i]] - Vectors.dot(lu[i], x, 0, i);
    }
    for (int i = n - 1; i >= 0; i--) {
      x[i] = (x[i] - Vectors.dot(lu[i], x, i + 1, n)) / lu[i][i];
    }
    return x;
  }

  @Override
  public double[] solveTransposed(double[] b) {
    int n = b.length;
    double[] z = b.clone(), y = new double[n];
    for (int i = 0; i < n; i++) {
      z[i] /= lu[i][i];
      Vectors.axpy(-z[i], lu[i], z, i + 1, n);
    }
    for (int i = n - 1; i >= 0; i--) {
      Vectors.axpy(-z[i], lu[i], z, 0, i);
      y[order[i]] = z[i];
    }
    return y;
  }
}
