package dev.riesz.linear.internal.dense;

import dev.riesz.internal.KernelChoice;
import dev.riesz.internal.Triangular;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.Matrix;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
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

  /** A solution is refined if its error could exceed that of QR by this factor, or two digits. */
  private static final double REFINE_ABOVE = 100;

  /** With this many rows for each column, the normal equations are the cheaper at any size. */
  private static final int THIN_ASPECT_RATIO = 4;

  /** A right side whose norm is within this factor of 1 needs no scaling. */
  private static final double SAFE_MAGNITUDE = 0x1p64;

  /**
   * For a matrix nearer to square, QR is too cheap to be worth avoiding below this value of mn².
   */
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

  /** Whether κ may exceed {@link #REFINE_ABOVE}. */
  private final boolean illConditioned;

  /** The factor for the last damping, which often serves several right sides. */
  private volatile @Nullable DampedCholesky latest;

  @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
  private record DampedCholesky(double damping, double[][] r) {}

  private NormalSolver(
      Matrix a, double[] scale, double[][] gram, double[][] undamped, boolean illConditioned) {
    this.a = a;
    this.scale = scale;
    this.gram = gram;
    this.undamped = undamped;
    this.illConditioned = illConditioned;
  }

  /** Returns whether the matrix is tall, and thin or large enough to gain from this method. */
  static boolean suits(Matrix a) {
    long m = a.rowCount(), n = a.columnCount();
    return m >= THIN_ASPECT_RATIO * n || (m >= n && m * n * n >= LEAST_WORK);
  }

  /** Returns the norms of the columns of A from AᵀA, or null if squaring may have spoiled one. */
  static double @Nullable [] columnNorms(double[][] gram) {
    double[] norms = new double[gram.length];
    for (int j = 0; j < norms.length; j++) {
      if (!Vectors.isSafeSquare(gram[j][j])) {
        return null;
      }
      norms[j] = Math.sqrt(gram[j][j]);
    }
    return norms;
  }

  /**
   * Returns null where the matrix is too ill-conditioned to be safe.
   *
   * @param unscaled AᵀA
   */
  static @Nullable NormalSolver tryFor(
      Matrix a, double[][] unscaled, double[] scale, double rankTolerance) {
    int n = unscaled.length;
    double[][] gram = Vectors.zeros(n, n);
    double least = Double.POSITIVE_INFINITY, most = 0;
    for (int j = 0; j < n; j++) {
      for (int i = 0; i < n; i++) {
        gram[j][i] = unscaled[j][i] * scale[i] * scale[j];
      }
      if (!Vectors.isSafeSquare(unscaled[j][j]) || !Vectors.isSafeSquare(gram[j][j])) {
        return null;
      }
      least = Math.min(least, gram[j][j]);
      most = Math.max(most, gram[j][j]);
    }
    double[][] r = cholesky(a, gram, 0);
    if (r == null) {
      return null;
    }
    double bound = conditionBound(gram, r),
        condition = bound <= MOST_CONDITION ? bound : condition(gram, r);
    // Scaling to a unit diagonal governs the accuracy, but the rank is that of T as it stands.
    boolean hasFullRank = condition * most / least * rankTolerance * rankTolerance < RANK_MARGIN;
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

  /**
   * An upper bound on that condition number, which is close for a few columns. The eigenvalues sum
   * to n, so the largest is below n, and the product of all but the least is below e. The least
   * thus exceeds the determinant over e.
   */
  private static double conditionBound(double[][] gram, double[][] r) {
    double determinant = 1;
    for (int j = 0; j < r.length; j++) {
      determinant *= r[j][j] * r[j][j] / gram[j][j];
    }
    return Math.E * r.length / determinant;
  }

  /** Returns (RᵀR)⁻¹b. */
  private static double[] choleskySolve(double[][] r, double[] b) {
    double[] x = b.clone();
    Triangular.solveTransposed(r, r.length, x);
    Triangular.solve(r, r.length, x);
    return x;
  }

  private double[][] factor(double damping) {
    if (damping == 0) {
      return undamped;
    }
    DampedCholesky known = latest;
    if (known == null || known.damping() != damping) {
      known = new DampedCholesky(damping, Objects.requireNonNull(cholesky(a, gram, damping)));
      latest = known;
    }
    return known.r();
  }

  private double[] times(double[] x) {
    return a.times(Vectors.product(x, scale));
  }

  private double[] transposeTimes(double[] y) {
    return Vectors.product(a.transpose().times(y), scale);
  }

  /**
   * Improves the solution x of (TᵀT + εI)x = c in place.
   *
   * @param residual c − TᵀTx by products with T, free of the rounding errors in TᵀT
   */
  private void refine(double[] x, double damping, double[] residual) {
    Vectors.combine(
        1,
        x,
        1,
        choleskySolve(factor(damping), Vectors.combine(1, residual, -damping, x, residual)),
        x);
  }

  @Override
  public DoubleFunction<double[]> solutions(double[] given) {
    return normalised(
        given,
        (b, norm) -> {
          double[] c = transposeTimes(b);
          return damping -> {
            double[] x = choleskySolve(factor(damping), c);
            if (illConditioned && outweighsResidual(x, norm * norm - Vectors.dot(x, c))) {
              refine(x, damping, transposeTimes(minus(b, times(x))));
            }
            return x;
          };
        });
  }

  /**
   * Whether the terms of Tx are far larger than the residual, whose square is given. The rounding
   * of TᵀT causes an error in x of κ·EPS times those terms, and any method has one of κ·EPS times
   * the residual. So in a fit to noisy data, refinement seldom has anything to gain.
   */
  private boolean outweighsResidual(double[] x, double squaredResidual) {
    double squaredTerms = 0;
    for (int j = 0; j < x.length; j++) {
      squaredTerms += gram[j][j] * x[j] * x[j];
    }
    return squaredTerms > REFINE_ABOVE * REFINE_ABOVE * squaredResidual;
  }

  /**
   * Scales the right side by a power of two to a size near 1, and the solution back. The normal
   * equations square the magnitudes in T, so a very large or small right side could otherwise
   * overflow or underflow.
   */
  private static DoubleFunction<double[]> normalised(double[] b, Solver solver) {
    double norm = Vectors.norm(b);
    if (norm < SAFE_MAGNITUDE && norm > 1 / SAFE_MAGNITUDE) {
      return solver.solutions(b, norm);
    }
    double magnitude = Vectors.powerOfTwoNear(Vectors.maxAbs(b));
    double[] scaled = Vectors.times(1 / magnitude, b);
    DoubleFunction<double[]> byDamping = solver.solutions(scaled, Vectors.norm(scaled));
    return damping -> Vectors.times(magnitude, byDamping.apply(damping));
  }

  private interface Solver {
    DoubleFunction<double[]> solutions(double[] b, double norm);
  }

  @Override
  public DoubleFunction<double[]> transposedSolutions(double[] given) {
    return normalised(
        given,
        (c, norm) ->
            damping -> {
              double[] x = choleskySolve(factor(damping), c);
              if (illConditioned) {
                refine(x, damping, minus(c, transposeTimes(times(x))));
              }
              return times(x);
            });
  }

  private static double[] minus(double[] x, double[] scratch) {
    return Vectors.combine(1, x, -1, scratch, scratch);
  }

  @Override
  public int rank() {
    return gram.length;
  }
}
