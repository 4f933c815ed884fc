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
 * The normal equations of T = A·diag(s), at a fraction of the cost of QR. Their error is about κε
 * for κ = cond(TᵀT), and a step of refinement squares that, so they are used only up to κ = 10⁷.
 */
final class NormalSolver implements TallSolver {
  private static final double MOST_CONDITION = 1e7;
  private static final double REFINE_ABOVE = 100;
  private static final long LEAST_WORK = 100_000;

  private final Matrix a;
  private final double[] scale;
  private final double[][] gram;
  private final double[][] undamped;
  private final boolean refine;
  private volatile Factor latest;

  @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
  private record Factor(double damping, double[][] r) {}

  private NormalSolver(
      Matrix a, double[] scale, double[][] gram, double[][] undamped, boolean refine) {
    this.a = a;
    this.scale = scale;
    this.gram = gram;
    this.undamped = undamped;
    this.refine = refine;
    this.latest = new Factor(0, undamped);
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
    double condition = r == null ? Double.NaN : condition(gram, r);
    DoubleSummaryStatistics diagonal =
        IntStream.range(0, n).mapToDouble(j -> gram[j][j]).summaryStatistics();
    double unbalanced = condition * diagonal.getMax() / diagonal.getMin();
    boolean safe = condition <= MOST_CONDITION && unbalanced * rankTolerance * rankTolerance < 0.01;
    return r != null && safe ? new NormalSolver(a, scale, gram, r, condition > REFINE_ABOVE) : null;
  }

  private static double @Nullable [][] cholesky(Matrix a, double[][] gram, double damping) {
    double[][] r = new double[gram.length][];
    for (int j = 0; j < r.length; j++) {
      r[j] = gram[j].clone();
      r[j][j] += damping;
    }
    return KernelChoice.forSize(a.rowCount(), a.columnCount()).cholesky(r) ? r : null;
  }

  /**
   * The condition of G scaled to a unit diagonal, which is what governs Cholesky's error: a few
   * steps of the power method on it and on its inverse, from a fixed pseudo-random vector.
   */
  private static double condition(double[][] gram, double[][] r) {
    int n = gram.length;
    SplittableRandom random = new SplittableRandom(n);
    double[] d = Vectors.tabulate(n, j -> Math.sqrt(gram[j][j]));
    double[] high = Vectors.tabulate(n, i -> random.nextDouble(-1, 1));
    double[] low = high.clone();
    for (int pass = 0; pass < 3; pass++) {
      double[] unit = Vectors.quotient(Vectors.times(1 / Vectors.norm(high), high), d);
      high = Vectors.tabulate(n, j -> Vectors.dot(gram[j], unit) / d[j]);
      low =
          Vectors.product(
              d, divide(r, Vectors.product(d, Vectors.times(1 / Vectors.norm(low), low))));
    }
    return Vectors.norm(high) * Vectors.norm(low);
  }

  private static double[] divide(double[][] r, double[] b) {
    double[] x = b.clone();
    Triangular.solveTransposed(r, r.length, x);
    Triangular.solve(r, r.length, x);
    return x;
  }

  private double[][] factor(double damping) {
    Factor known = latest;
    if (damping != 0 && known.damping() != damping) {
      known = new Factor(damping, Objects.requireNonNull(cholesky(a, gram, damping)));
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

  /** Solves (TᵀT + εI)x = c, where {@code defect} gives c − TᵀTx without forming TᵀT. */
  private double[] solve(double[] c, double damping, UnaryOperator<double[]> defect) {
    double[][] r = factor(damping);
    double[] x = divide(r, c);
    if (refine) {
      double[] rest = defect.apply(x);
      Vectors.combine(1, x, 1, divide(r, Vectors.combine(1, rest, -damping, x, rest)), x);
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

  /** Solves for a right side near 1, since the normal equations square the range of the numbers. */
  private static DoubleFunction<double[]> normalised(
      double[] b, Function<double[], DoubleFunction<double[]>> solver) {
    double unit = Vectors.powerOfTwoNear(Vectors.maxAbs(b));
    DoubleFunction<double[]> path = solver.apply(Vectors.times(1 / unit, b));
    return damping -> Vectors.times(unit, path.apply(damping));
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
