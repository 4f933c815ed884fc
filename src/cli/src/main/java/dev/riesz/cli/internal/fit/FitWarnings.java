package dev.riesz.cli.internal.fit;

import static dev.riesz.cli.internal.command.ModelText.count;
import static dev.riesz.cli.internal.command.ModelText.number;

import dev.riesz.cli.internal.equations.Outcome;
import dev.riesz.cli.internal.fit.Statistics.Standing;
import dev.riesz.solve.StopReason;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Says where a fit's estimates or standard errors would mislead if they were taken as they stand.
 */
final class FitWarnings {
  /**
   * A chi-square is far from its expectation beyond this many standard deviations, where a right
   * model with the right sigma lies in 3 fits of 1,000.
   */
  private static final double FAR = 3;

  private FitWarnings() {}

  static List<String> of(Model model, Outcome outcome, Statistics statistics) {
    var warnings = new ArrayList<>(outcome.warnings());
    if (!outcome.best().converged()) {
      double[] residuals = statistics.residuals;
      int[] faulty =
          IntStream.range(0, residuals.length)
              .filter(i -> !Double.isFinite(residuals[i]))
              .toArray();
      if (faulty.length > 0 && faulty.length < residuals.length) {
        warnings.add(
            "at these values the formula is not finite in %s, starting with line %d"
                .formatted(count(faulty.length, "row"), model.line(faulty[0])));
      }
      return warnings;
    }
    if (outcome.best().stopReason() == StopReason.ROOT
        && statistics.degreesOfFreedom() > 0
        && model.relations().stream().anyMatch(r -> r.measured() == null)) {
      warnings.add(
          "the implicit equation holds exactly in every row. Unless the data are exact, the"
              + " unknowns have cancelled them, as a = b = 0 does in a*y = b*x; fix one with"
              + " --let");
    }
    if (statistics.uncertainty == null) {
      warnings.add(
          "the formula has no finite derivative at the estimates, so they have no standard errors");
    }
    if (!statistics.flat.isEmpty()) {
      warnings.add(
          ("the derivative by %s is zero at the estimates, as that by a change point is. It cannot"
               + " show whether the data determine such an unknown, or whether another value fits"
               + " better; compare other starts. The other standard errors take it as exact")
              .formatted(outcome.names(statistics.flat)));
    }
    List<Integer> dependent =
        statistics.undetermined().stream().filter(j -> !statistics.flat.contains(j)).toList();
    if (!dependent.isEmpty()) {
      warnings.add(
          ("to first order and within the accuracy of the derivative, the data do not determine %s:"
                  + " they can make up for each other. Fix one with --let, simplify the formula, or"
                  + " subtract a far origin from the data")
              .formatted(outcome.names(dependent)));
    }
    if (!statistics.onBounds().isEmpty()) {
      warnings.add(
          "%s ended on a bound, and the other standard errors take that as exact"
              .formatted(outcome.names(statistics.onBounds())));
    }
    int freedom = statistics.degreesOfFreedom();
    // Under a robust loss, outliers are expected to inflate chi-square.
    if (statistics.hasSigma() && freedom > 0 && !statistics.isRobust()) {
      double score = normalScore(statistics.sumOfSquares, freedom);
      if (Math.abs(score) > FAR) {
        warnings.add(
            "chi-square is %s, far %s the %d expected: %s"
                .formatted(
                    number(statistics.sumOfSquares, 4),
                    score > 0 ? "above" : "below",
                    freedom,
                    score > 0
                        ? "the model does not fit or --sigma is too small, and the standard errors"
                            + " are too small"
                        : "--sigma is probably too large, and so are the standard errors"));
      }
    }
    for (Standing standing : List.of(Standing.ABOUT_AS_GOOD, Standing.SAME_VALUES)) {
      statistics.others.stream()
          .filter(other -> other.standing() == standing)
          // Along an undetermined direction, all points give the same values.
          .filter(other -> standing != Standing.SAME_VALUES || statistics.undetermined().isEmpty())
          .findFirst()
          .ifPresent(
              other ->
                  warnings.add(
                      "another minimum fits %s: %s. The standard errors do not cover it; choose with --where or --start"
                          .formatted(
                              standing == Standing.SAME_VALUES
                                  ? "as well, with the same values at the data"
                                  : "about as well",
                              outcome.describe(other.solution().point(), 6))));
    }
    return warnings;
  }

  /**
   * Returns how many standard deviations chi-square is from typical, by Wilson and Hilferty's cube
   * root.
   */
  private static double normalScore(double chiSquare, int freedom) {
    double variance = 2.0 / 9 / freedom;
    return (Math.cbrt(chiSquare / freedom) - 1 + variance) / Math.sqrt(variance);
  }
}
