package dev.riesz.cli.internal.equations;

import dev.riesz.cli.internal.command.Json;
import dev.riesz.cli.internal.command.ModelText;
import dev.riesz.solve.SearchResult;
import dev.riesz.solve.Solution;
import dev.riesz.solve.StopReason;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The result of a local solve or of a search, worded for a user of the command line.
 *
 * @param others the other minima or roots that a search met, best first
 * @param starts the number of starts that a search tried, or 0 for a local solve
 */
public record Outcome(
    List<String> unknowns,
    Solution<double[]> best,
    List<Solution<double[]>> others,
    int starts,
    boolean timedOut) {

  static Outcome ofLocalSolve(List<String> unknowns, Solution<double[]> solution) {
    return new Outcome(unknowns, reworded(solution, unknowns), List.of(), 0, false);
  }

  static Outcome ofSearch(List<String> unknowns, SearchResult<double[]> result) {
    Solution<double[]> best = result.best();
    return new Outcome(
        unknowns,
        result.timedOut() && best.stopReason() == StopReason.LIMIT_REACHED
            ? withVerdict(best, best.stopReason(), "the time limit was reached")
            : reworded(best, unknowns),
        result.others(),
        result.starts(),
        result.timedOut());
  }

  private static Solution<double[]> reworded(Solution<double[]> solution, List<String> unknowns) {
    return withVerdict(
        solution,
        solution.stopReason(),
        Wording.of(solution.stopReason(), solution.message(), unknowns));
  }

  private static Solution<double[]> withVerdict(
      Solution<double[]> s, StopReason reason, String message) {
    return Solution.of(s.point(), s.residualNorm(), reason, message, s.history(), s.evaluations());
  }

  /** Returns this outcome for one who needs a root, to whom a minimum above zero is a failure. */
  public Outcome requiringRoot() {
    boolean minimum = best.converged() && best.stopReason() != StopReason.ROOT;
    String message =
        "no root was found, only a point where the sum of squares is stationary, at %s. There may be none: try another --start, or give --least-squares to accept such a point"
            .formatted(ModelText.number(best.residualNorm() * best.residualNorm()));
    return new Outcome(
        unknowns,
        minimum ? withVerdict(best, StopReason.UNREACHABLE, message) : best,
        others.stream().filter(s -> s.stopReason() == StopReason.ROOT).toList(),
        starts,
        timedOut);
  }

  public double[] point() {
    return best.point();
  }

  /** Says where the result came from. */
  public String origin() {
    return starts == 0
        ? "from the given start"
        : "from a search of " + ModelText.count(starts, "start");
  }

  public List<String> warnings() {
    return timedOut
        ? List.of(
            "the search ran out of time, so it may have missed a better result and may not repeat;"
                + " raise --time-limit")
        : List.of();
  }

  /** Lists some unknowns, given by their positions. */
  public String names(List<Integer> positions) {
    return positions.stream().map(unknowns::get).collect(Collectors.joining(", "));
  }

  /** Returns a point as "a = 1, b = 2". */
  public String describe(double[] point, int digits) {
    return IntStream.range(0, point.length)
        .mapToObj(j -> unknowns.get(j) + " = " + ModelText.number(point[j], digits))
        .collect(Collectors.joining(", "));
  }

  /** Returns an object with the name and the value of each unknown. */
  public List<Json> estimates(double[] point) {
    return IntStream.range(0, point.length)
        .mapToObj(j -> new Json().put("name", unknowns.get(j)).put("value", point[j]))
        .toList();
  }

  /** Starts the JSON object with the verdict, and with how the search went. */
  public Json json() {
    return ModelText.putVerdict(new Json(), best)
        .put(
            "search",
            starts == 0 ? null : new Json().put("starts", starts).put("timedOut", timedOut));
  }
}
