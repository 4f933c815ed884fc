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
 * The truncated singular value decomposition of the triangular factor from a pivoted QR. The pivots
 * usually show the numerical rank, but can all be large while a singular value is tiny, as in
 * Kahan's matrix. An SVD costs several QRs, so it is computed only where an estimate of the
 * condition number calls for it.
 */
final class TruncatedTriangle {
  /** The factor by which the estimate of the condition number is allowed to be too low. */
  private static final double MARGIN = 10;

  /**
   * The solves, with Rᵀ and R in turn, of the inverse iteration. A few bring it within the margin,
   * and each costs only O(n²).
   */
  private static final int TRIANGULAR_SOLVES = 6;

  private final Kernels.Svd svd;

  /** The power of two by which the triangle was divided before its SVD, to avoid overflow. */
  private final double unit;

  private final int rank;

  private TruncatedTriangle(Kernels.Svd svd, double unit, double tolerance) {
    this.svd = svd;
    this.unit = unit;
    this.rank =
        (int) Arrays.stream(svd.values()).filter(s -> s > tolerance * svd.values()[0]).count();
  }

  /**
   * Returns the truncated SVD of the n × n triangle R, or null if it has no singular value to cut
   * off.
   *
   * @param tolerance the cut-off, as a fraction of the largest singular value
   */
  static @Nullable TruncatedTriangle ifNeeded(double[][] r, int n, double tolerance) {
    if (n == 0 || tolerance == 0) {
      return null;
    }
    double frobeniusNorm = Vectors.norm(Vectors.tabulate(n, j -> Vectors.norm(r[j], 0, j + 1))),
        unit = Vectors.powerOfTwoNear(frobeniusNorm);
    double[] v = new SplittableRandom(1).doubles(n, -1, 1).toArray();
    for (int pass = 0; pass < TRIANGULAR_SOLVES; pass++) {
      v = Vectors.times(frobeniusNorm, Vectors.times(1 / Vectors.norm(v), v));
      if (pass % 2 == 0) {
        Triangular.solveTransposed(r, n, v);
      } else {
        Triangular.solve(r, n, v);
      }
    }
    // ‖v‖ estimates the Frobenius norm of R over its least singular value.
    if (MARGIN * Vectors.norm(v) * tolerance < 1) {
      return null;
    }
    double[][] columns = new double[n][];
    Arrays.setAll(columns, j -> Vectors.tabulate(n, i -> i <= j ? r[j][i] / unit : 0));
    TruncatedTriangle truncated =
        new TruncatedTriangle(KernelChoice.forSize(n, n).svd(columns), unit, tolerance);
    return truncated.rank == n ? null : truncated;
  }

  int rank() {
    return rank;
  }

  /** Returns (RᵀR + εI)⁻¹Rᵀb for the truncated R, or the same with Rᵀ in place of R. */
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

  /** Returns the projection of z on the span of the left or the right singular vectors kept. */
  double[] project(double[] z, boolean left) {
    double[][] basis = left ? svd.left() : svd.right();
    return expand(basis, z, basis, k -> 1);
  }

  /** Returns Σ (pₖ·b)qₖ/divisor(k), with pₖ from {@code fromBasis} and qₖ from {@code toBasis}. */
  private double[] expand(
      double[][] fromBasis, double[] b, double[][] toBasis, IntToDoubleFunction divisor) {
    double[] x = new double[b.length];
    for (int k = 0; k < rank; k++) {
      Vectors.axpy(
          Vectors.dot(fromBasis[k], b) / divisor.applyAsDouble(k), toBasis[k], x, 0, x.length);
    }
    return x;
  }
}
