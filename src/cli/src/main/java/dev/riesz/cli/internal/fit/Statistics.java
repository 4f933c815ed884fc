package dev.riesz.cli.internal.fit;

import dev.riesz.cli.internal.equations.Outcome;
import dev.riesz.solve.Problem;
import dev.riesz.solve.Solution;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.Uncertainty;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The figures by which a fit is judged, from its residuals and the library's {@link Uncertainty}.
 */
final class Statistics {
  /**
   * Fitted values count as the same if they differ by less than this share of the residuals. That
   * is far above what a converged fit leaves open, and far below what the data could show.
   */
  private static final double SAME_VALUES = 1e-4;

  /**
   * Another minimum fits about as well if its chi-square is higher by less than this, which leaves
   * it a twentieth as likely.
   */
  private static final double CLOSE_CHI_SQUARE = 6;

  /** The most other minima that are reported, each of which costs a pass over the data. */
  private static final int MAX_OTHERS = 5;

  /** How another minimum compares with the best. */
  enum Standing {
    SAME_VALUES,
    ABOUT_AS_GOOD,
    WORSE
  }

  record Other(Solution<double[]> solution, double sumOfSquares, double cost, Standing standing) {}

  private final Model model;
  private final Problem<double[], double[]> problem;
  private final double[] point;

  /** Left − right, divided by any sigma. All are NaN if the formula has no value at the point. */
  final double[] residuals;

  final double sumOfSquares;

  /** Null if the point is far from a minimum, or the derivative is not finite there. */
  final @Nullable Uncertainty uncertainty;

  /** The undetermined unknowns by which the derivative is zero in every row. */
  final List<Integer> flat;

  final List<Other> others = new ArrayList<>();

  Statistics(Model model, Problem<double[], double[]> problem, Outcome outcome) {
    this.model = model;
    this.problem = problem;
    point = outcome.point();
    residuals = residualsAt(point);
    sumOfSquares = sumOfSquares(residuals);
    // A run that has stalled may be as near its minimum as rounding allows, but no other that
    // failed.
    boolean settled =
        outcome.best().converged() || outcome.best().stopReason() == StopReason.STALLED;
    uncertainty = settled ? findUncertainty() : null;
    flat = findFlat();
    outcome.others().stream().limit(MAX_OTHERS).map(this::compare).forEach(others::add);
  }

  private double[] residualsAt(double[] x) {
    if (model.residuals().isDefinedAt(x)) {
      return model.residuals().apply(x);
    }
    int count = model.relations().stream().mapToInt(r -> r.rows.length).sum();
    return IntStream.range(0, count).mapToDouble(i -> Double.NaN).toArray();
  }

  private @Nullable Uncertainty findUncertainty() {
    try {
      Uncertainty found = Uncertainty.of(problem, point);
      return hasSigma() ? found.withKnownDeviation(1) : found;
    } catch (IllegalArgumentException | ArithmeticException e) {
      // The estimates are still worth printing, and the report says that they have no errors.
      return null;
    }
  }

  private Other compare(Solution<double[]> other) {
    double[] theirs = residualsAt(other.point());
    double[] change =
        IntStream.range(0, theirs.length).mapToDouble(i -> theirs[i] - residuals[i]).toArray();
    // With a sigma that is too small, the scatter is what tells two fits apart.
    double variance =
        Math.max(hasSigma() ? 1 : 0, cost(residuals) / Math.max(1, degreesOfFreedom()));
    Standing standing =
        other.stopReason() == StopReason.ROOT
                || sumOfSquares(change) <= SAME_VALUES * SAME_VALUES * sumOfSquares
            ? Standing.SAME_VALUES
            : cost(theirs) - cost(residuals) < CLOSE_CHI_SQUARE * variance
                ? Standing.ABOUT_AS_GOOD
                : Standing.WORSE;
    return new Other(other, sumOfSquares(theirs), cost(theirs), standing);
  }

  /** Returns what the fit minimises: the sum of squares, or of the loss. */
  double cost() {
    return cost(residuals);
  }

  private double cost(double[] values) {
    return sumOfSquares(
        problem.loss().map(loss -> Arrays.stream(values).map(loss::root).toArray()).orElse(values));
  }

  private static double sumOfSquares(double[] values) {
    return Arrays.stream(values).map(r -> r * r).sum();
  }

  boolean hasSigma() {
    return model.data.sigma != null;
  }

  boolean isRobust() {
    return problem.loss().isPresent();
  }

  int degreesOfFreedom() {
    return uncertainty == null
        ? Math.max(0, residuals.length - point.length)
        : uncertainty.degreesOfFreedom();
  }

  /** Returns the root mean square of some relations' residuals, in the data's units. */
  double rms(List<Relation> relations) {
    return Math.sqrt(
        relations.stream().mapToDouble(r -> sumOfSquares(model.unweighted(r, residuals))).sum()
            / relations.stream().mapToInt(r -> r.rows.length).sum());
  }

  /**
   * Returns Akaike's criterion without the terms that all models of the data share. It is NaN under
   * a robust loss, which is no likelihood.
   */
  double aic() {
    int n = residuals.length;
    double misfit = hasSigma() ? sumOfSquares : n * Math.log(sumOfSquares / n);
    return isRobust() ? Double.NaN : misfit + 2.0 * (n - degreesOfFreedom());
  }

  double[] standardErrors() {
    return uncertainty == null
        ? Arrays.stream(point).map(x -> Double.NaN).toArray()
        : uncertainty.standardErrors();
  }

  /**
   * Returns the correlations of the estimates, with NaN for one without a positive, finite error.
   */
  double[][] correlations() {
    double[][] rows = new double[point.length][point.length];
    // Correlations do not depend on the scatter, which is 0 in an exact fit.
    double[][] c = uncertainty == null ? rows : uncertainty.withKnownDeviation(1).covariance();
    double[] errors = IntStream.range(0, c.length).mapToDouble(j -> Math.sqrt(c[j][j])).toArray();
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < rows.length; j++) {
        rows[i][j] = Math.max(-1, Math.min(1, c[i][j] / errors[i] / errors[j]));
      }
    }
    return rows;
  }

  List<Integer> undetermined() {
    return uncertainty == null ? List.of() : uncertainty.undetermined();
  }

  private List<Integer> findFlat() {
    if (undetermined().isEmpty()) {
      return List.of();
    }
    var derivative = model.residuals().linearize(point).derivative().get();
    return undetermined().stream()
        .filter(
            j -> {
              double[] unit = new double[point.length];
              unit[j] = 1;
              return Arrays.stream(derivative.apply(unit)).allMatch(slope -> slope == 0);
            })
        .toList();
  }

  boolean isFixed(int j) {
    return isAt(problem.lowerBounds(), j) && isAt(problem.upperBounds(), j);
  }

  /** Returns the unknowns that have ended on a bound, but for those that equal bounds fix. */
  List<Integer> onBounds() {
    return IntStream.range(0, point.length)
        .filter(j -> isAt(problem.lowerBounds(), j) != isAt(problem.upperBounds(), j))
        .boxed()
        .toList();
  }

  private boolean isAt(Optional<double[]> bounds, int j) {
    return bounds.filter(b -> b[j] == point[j]).isPresent();
  }
}
