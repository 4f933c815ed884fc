package dev.riesz.cli.internal.solve;

import static dev.riesz.cli.internal.command.ModelText.count;
import static dev.riesz.cli.internal.command.ModelText.number;
import static dev.riesz.cli.internal.command.ModelText.row;

import dev.riesz.cli.internal.command.Json;
import dev.riesz.cli.internal.command.Output;
import dev.riesz.cli.internal.equations.Outcome;
import dev.riesz.cli.plot.Figure;
import dev.riesz.formula.Residuals;
import dev.riesz.solve.Solution;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.Uncertainty;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** The result of {@code riesz solve}. */
final class SolveReport implements Output.SolverReport {
  /** The digits of a solution. A simple root has about 15, of which the last may be rounding. */
  private static final int DIGITS = 12;

  /** The most other solutions in the text. The JSON has them all. */
  private static final int MAX_OTHERS = 10;

  private final List<String> texts;
  private final Residuals system;
  private final Outcome outcome;

  /** The unknowns that can change together with no change in the equations, to first order. */
  private final List<Integer> free;

  SolveReport(List<String> texts, Residuals system, Outcome outcome) {
    this.texts = texts;
    this.system = system;
    this.outcome = outcome;
    free = freeUnknowns();
  }

  private List<Integer> freeUnknowns() {
    // A minimum of a square system that is not a root always has a singular derivative.
    if (!isRoot(solution())
        && !(solution().converged() && texts.size() != outcome.unknowns().size())) {
      return List.of();
    }
    try {
      return Uncertainty.of(system.problem(), outcome.point()).undetermined();
    } catch (IllegalArgumentException | ArithmeticException e) {
      // The root of sqrt(x) = 0 has no finite derivative, from which to tell.
      return List.of();
    }
  }

  private static boolean isRoot(Solution<?> solution) {
    return solution.stopReason() == StopReason.ROOT;
  }

  private static double sumOfSquares(Solution<?> solution) {
    return solution.residualNorm() * solution.residualNorm();
  }

  @Override
  public Solution<?> solution() {
    return outcome.best();
  }

  @Override
  public List<String> warnings() {
    var warnings = new ArrayList<>(outcome.warnings());
    if (!free.isEmpty()) {
      warnings.add(
          (texts.size() < outcome.unknowns().size()
                  ? "there are fewer equations than unknowns, so the solutions are in general not"
                      + " isolated: the equations leave %s free to change"
                  : "the derivative is singular here, so this solution is multiple or not isolated:"
                      + " to first order, the equations leave %s free to change")
              .formatted(outcome.names(free)));
    }
    return warnings;
  }

  @Override
  public String text() {
    var text =
        new StringBuilder(
            "%s in the unknown%s %s%n%n"
                .formatted(
                    count(texts.size(), "equation"),
                    outcome.unknowns().size() == 1 ? "" : "s",
                    String.join(", ", outcome.unknowns())));
    String result =
        isRoot(solution())
            ? "A root"
            : solution().converged()
                ? "A least-squares solution, not a root"
                : "No solution was found. The best point";
    text.append("%s, %s%n".formatted(result, outcome.origin()));
    double[] point = outcome.point();
    for (int j = 0; j < point.length; j++) {
      text.append(row(outcome.unknowns().get(j), number(point[j], DIGITS)));
    }
    text.append(row("sum of squares", number(sumOfSquares(solution()))));
    List<Solution<double[]>> others = outcome.others();
    if (!others.isEmpty()) {
      text.append(
          "%nOther %s that the search met; there may be more%n"
              .formatted(others.stream().allMatch(SolveReport::isRoot) ? "roots" : "solutions"));
      Comparator<Solution<double[]>> order =
          Comparator.<Solution<double[]>>comparingDouble(s -> isRoot(s) ? 0 : s.residualNorm())
              .thenComparing(Solution::point, Arrays::compare);
      for (Solution<double[]> other : others.stream().limit(MAX_OTHERS).sorted(order).toList()) {
        text.append(
            "  %s%s%n"
                .formatted(
                    outcome.describe(other.point(), DIGITS),
                    isRoot(other) ? "" : "  (sum of squares " + number(sumOfSquares(other)) + ")"));
      }
      if (others.size() > MAX_OTHERS) {
        text.append("  and %d more, which --json lists".formatted(others.size() - MAX_OTHERS));
      }
    }
    return text.toString().stripTrailing();
  }

  @Override
  public Json json() {
    return outcome
        .json()
        .put("estimates", outcome.estimates(outcome.point()))
        .put("sumOfSquares", sumOfSquares(solution()))
        .put(
            "residuals", system.isDefinedAt(outcome.point()) ? system.apply(outcome.point()) : null)
        .put("undetermined", free.stream().map(outcome.unknowns()::get).toList())
        .put(
            "others",
            outcome.others().stream()
                .map(
                    other ->
                        new Json()
                            .put("estimates", outcome.estimates(other.point()))
                            .put("sumOfSquares", sumOfSquares(other)))
                .toList())
        .put("warnings", warnings());
  }

  @Override
  public Figure figure() {
    return SolvePlot.of(texts, system, outcome);
  }
}
