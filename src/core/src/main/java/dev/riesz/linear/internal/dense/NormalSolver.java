package dev.riesz.linear.internal.dense;

import dev.riesz.internal.KernelChoice;
import dev.riesz.internal.Triangular;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.Matrix;
import java.util.DoubleSummaryStatistics;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Solves least-squares problems with T = A·diag(s) by Cholesky's factorisation of the normal
 * equations, at a fraction of the cost of QR.
 *
 * <p>The relative error is about κ·EPS, where κ is the condition number of TᵀT. One step of
 * iterative refinement, with the residual computed from T itself, squares that error. The method is
 * therefore used only where κ is moderate, and T then has full rank.
 */
final class NormalSolver implements TallSolver {
  /** The largest κ that is accepted. Up to it, (κ·EPS)² is below rounding level. */
  private static final double MOST_CONDITION = 1e7;

  /** Up to this κ the solution loses at most two digits, and is not refined. */
  private static final double REFINE_ABOVE = 100;

  /** Below this value of mn², for m rows and n columns, QR is too cheap to be worth avoiding. */
  private static final long LEAST_WORK = 100_000;

  /**
   * The most that (rank tolerance · σ_max/σ_min)² may be. The least singular value is then ten
   * times the tolerance, so QR too would find full rank even if the estimate of κ is somewhat low.
   */
  private static final double RANK_MARGIN = 0.01;

  /**
   * The steps of the power method in the estimate of κ, of which only the order of magnitude
   * matters.
   */
  private static final int POWER_STEPS = 3;

  private final Matrix a;
  private final double[] scale;

  /** TᵀT. */
  private final double[][] gram;

  /** The Cholesky factor of TᵀT. */
  private final double[][] undamped;

  private final boolean refine;

  /** The factor for the last damping, which often serves several right sides. */
  private volatile DampedCholesky latest;

  @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
  private record DampedCholesky(double damping, double[][] r) {}

  private NormalSolver(
      Matrix a, double[] scale, double[][] gram, double[][] undamped, boolean refine) {
    this.a = a;
    this.scale = scale;
    this.gram = gram;
    this.undamped = undamped;
    this.refine = refine;
    this.latest = new DampedCholesky(0, undamped);
  }

  /** Returns null where the matrix is too small to gain, or too ill-conditioned to be safe. */
  static @Nullable NormalSolver tryFor(Matrix a, double[] scale, double rankTolerance) {
    int n = a.columnCount();
    if ((long) a.rowCount() * n * n < LEAST_WORK) {
      return null;
    }
    double[][] gram = a.gram();
    for (int j = 0; j < n; j++) {
      if (!Vectors.isSafeSquare(gram[j][j])) {
        return null;
      }
      for (int i = 0; i < n; i++) {
        gram[j][i] = gram[j][i] * scale[i] * scale[j];
      }
    }
    double[][] r = cholesky(a, gram, 0);
    if (r == null) {
      return null;
    }
    double condition = condition(gram, r);
    DoubleSummaryStatistics diagonal =
        IntStream.range(0, n).mapToDouble(j -> gram[j][j]).summaryStatistics();
    // Scaling to a unit diagonal governs the accuracy, but the rank is that of T as it stands.
    double unscaledCondition = condition * diagonal.getMax() / diagonal.getMin();
    boolean hasFullRank = unscaledCondition * rankTolerance * rankTolerance < RANK_MARGIN;
    return condition <= MOST_CONDITION && hasFullRank
        ? new NormalSolver(a, scale, gram, r, condition > REFINE_ABOVE)
        : null;
  }

  /** Returns R with RᵀR = TᵀT + εI, or null if a pivot is not positive. */
  private static double @Nullable [][] cholesky(Matrix a, double[][] gram, double damping) {
    double[][] r = new double[gram.length][];
    for (int j = 0; j < r.length; j++) {
      r[j] = gram[j].clone();
      r[j][j] += damping;
    }
    return KernelChoice.forSize(a.rowCount(), a.columnCount()).cholesky(r) ? r : null;
  }

  /**
   * Estimates the condition number of TᵀT scaled to a unit diagonal, which is what governs the
   * error of Cholesky's method (van der Sluis). It runs the power method on that matrix and on its
   * inverse, from a fixed pseudo-random vector.
   */
  private static double condition(double[][] gram, double[][] r) {
    int n = gram.length;
    SplittableRandom random = new SplittableRandom(n);
    double[] d = Vectors.tabulate(n, j -> Math.sqrt(gram[j][j]));
    double[] top = Vectors.tabulate(n, i -> random.nextDouble(-1, 1));
    double[] bottom = top.clone();
    for (int pass = 0; pass < POWER_STEPS; pass++) {
      double[] scaledTop = Vectors.quotient(Vectors.times(1 / Vectors.norm(top), top), d);
      top = Vectors.tabulate(n, j -> Vectors.dot(gram[j], scaledTop) / d[j]);
      bottom =
          Vectors.product(
              d,
              choleskySolve(
                  r, Vectors.product(d, Vectors.times(1 / Vectors.norm(bottom), bottom))));
    }
    return Vectors.norm(top) * Vectors.norm(bottom);
  }

  /** Returns (RᵀR)⁻¹b. */
  private static double[] choleskySolve(double[][] r, double[] b) {
    double[] x = b.clone();
    Triangular.solveTransposed(r, r.length, x);
    Triangular.solve(r, r.length, x);
    return x;
  }

  private double[][] factor(double damping) {
    DampedCholesky known = latest;
    if (damping != 0 && known.damping() != damping) {
      known = new DampedCholesky(damping, Objects.requireNonNull(cholesky(a, gram, damping)));
      latest = known;
    }
    return damping == 0 ? undamped : known.r();
  }

  private double[] times(double[] x) {
    return a.times(Vectors.product(x, scale));
  }

  private double[] transposeTimes(double[] y) {
    return Vectors.product(a.transpose().times(y), scale);
  }

  /**
   * Solves (TᵀT + εI)x = c.
   *
   * @param undampedResidual gives c − TᵀTx by products with T, free of the rounding errors in TᵀT
   */
  private double[] solve(double[] c, double damping, UnaryOperator<double[]> undampedResidual) {
    double[][] r = factor(damping);
    double[] x = choleskySolve(r, c);
    if (refine) {
      double[] residual = undampedResidual.apply(x);
      Vectors.combine(
          1, x, 1, choleskySolve(r, Vectors.combine(1, residual, -damping, x, residual)), x);
    }
    return x;
  }

  @Override
  public DoubleFunction<double[]> solutions(double[] given) {
    return normalised(
        given,
        b -> {
          double[] c = transposeTimes(b);
          return damping -> solve(c, damping, x -> transposeTimes(minus(b, times(x))));
        });
  }

  /**
   * Scales the right side by a power of two to a size near 1, and the solution back. The normal
   * equations square the magnitudes in T, so a very large or small right side could otherwise
   * overflow or underflow.
   */
  private static DoubleFunction<double[]> normalised(
      double[] b, Function<double[], DoubleFunction<double[]>> solver) {
    double magnitude = Vectors.powerOfTwoNear(Vectors.maxAbs(b));
    DoubleFunction<double[]> byDamping = solver.apply(Vectors.times(1 / magnitude, b));
    return damping -> Vectors.times(magnitude, byDamping.apply(damping));
  }

  @Override
  public DoubleFunction<double[]> transposedSolutions(double[] given) {
    return normalised(
        given, c -> damping -> times(solve(c, damping, x -> minus(c, transposeTimes(times(x))))));
  }

  private static double[] minus(double[] x, double[] scratch) {
    return Vectors.combine(1, x, -1, scratch, scratch);
  }

  @Override
  public int rank() {
    return gram.length;
  }
}
