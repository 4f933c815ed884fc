package dev.riesz.linear.internal.dense;

import dev.riesz.internal.KernelChoice;
import dev.riesz.internal.Kernels;
import dev.riesz.internal.Triangular;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * A triangle without its singular values below a tolerance. Pivoted QR need not show those, as
 * Kahan's matrix proves.
 */
final class TruncatedTriangle {
  /** What the estimate of the condition may be short by. */
  private static final double MARGIN = 10;

  private final Kernels.Svd svd;
  private final double unit;
  private final int rank;

  private TruncatedTriangle(Kernels.Svd svd, double unit, double tolerance) {
    this.svd = svd;
    this.unit = unit;
    this.rank =
        (int) Arrays.stream(svd.values()).filter(s -> s > tolerance * svd.values()[0]).count();
  }

  /** Returns null where inverse iteration shows that no singular value is near the tolerance. */
  static @Nullable TruncatedTriangle ifNeeded(double[][] r, int n, double tolerance) {
    if (n == 0 || tolerance == 0) {
      return null;
    }
    double size = Vectors.norm(Vectors.tabulate(n, j -> Vectors.norm(r[j], 0, j + 1))),
        unit = Vectors.powerOfTwoNear(size);
    double[] v = new SplittableRandom(1).doubles(n, -1, 1).toArray();
    for (int pass = 0; pass < 6; pass++) {
      v = Vectors.times(size, Vectors.times(1 / Vectors.norm(v), v));
      if (pass % 2 == 0) {
        Triangular.solveTransposed(r, n, v);
      } else {
        Triangular.solve(r, n, v);
      }
    }
    if (MARGIN * Vectors.norm(v) * tolerance < 1) {
      return null;
    }
    double[][] columns = new double[n][];
    Arrays.setAll(columns, j -> Vectors.tabulate(n, i -> i <= j ? r[j][i] / unit : 0));
    TruncatedTriangle cut =
        new TruncatedTriangle(KernelChoice.forSize(n, n).svd(columns), unit, tolerance);
    return cut.rank == n ? null : cut;
  }

  int rank() {
    return rank;
  }

  /** The damped inverse, or its transpose, times b. */
  double[] solve(double[] b, double damping, boolean transposed) {
    return expand(
        transposed ? svd.right() : svd.left(),
        b,
        transposed ? svd.left() : svd.right(),
        k -> {
          double sigma = unit * svd.values()[k];
          return sigma + damping / sigma;
        });
  }

  /** The projection on the left or the right singular vectors. */
  double[] project(double[] z, boolean left) {
    double[][] basis = left ? svd.left() : svd.right();
    return expand(basis, z, basis, k -> 1);
  }

  private double[] expand(
      double[][] tests, double[] b, double[][] shapes, IntToDoubleFunction divisor) {
    double[] x = new double[b.length];
    for (int k = 0; k < rank; k++) {
      Vectors.axpy(Vectors.dot(tests[k], b) / divisor.applyAsDouble(k), shapes[k], x, 0, x.length);
    }
    return x;
  }
}
