package dev.riesz.solve.internal.search;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.Solution;
import dev.riesz.solve.StopReason;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The runs of a search on the problem itself: the best of them, and the distinct solutions. */
public final class Findings<X> {
  /** The most other roots that are reported. Where roots are not isolated, there is no end. */
  private static final int MOST_ROOTS = 64;

  /** The most other minima that are reported. */
  private static final int MOST_MINIMA = 8;

  /** Two solutions are one if they lie within this multiple of their estimated errors. */
  private static final double ERROR_MARGIN = 10;

  /** Or if their components agree to this share, which covers a missing estimate. */
  private static final double SAME_POINT = 1e-11;

  /**
   * Where a ridge is looked for between two solutions. Roots often lie evenly spaced, so this is
   * the golden section and not the middle.
   */
  private static final double BETWEEN = 0.381966;

  /** A run, and its end. A root has the cost 0, so that rounding does not rank roots. */
  private record Run<X>(Solution<X> solution, Candidate end) {
    double error() {
      return solution.errorEstimate().orElse(0);
    }
  }

  private final Function<double[], Candidate> evaluation;
  private final List<Run<X>> converged = new ArrayList<>();
  private @Nullable Run<X> lowestUnconverged;
  private BiPredicate<Candidate, Candidate> symmetric = (a, b) -> false;

  Findings(Function<double[], Candidate> evaluation) {
    this.evaluation = evaluation;
  }

  /** From now on, solutions of equal cost that pass this test are one solution. */
  public void countAsOne(BiPredicate<Candidate, Candidate> test) {
    symmetric = test;
  }

  void add(Solution<X> solution, Candidate end) {
    Run<X> run = new Run<>(solution, end);
    if (!solution.converged()) {
      // A later run at the same cost is the continuation of the earlier one, and says more.
      if (lowestUnconverged == null || !lowestUnconverged.end.beats(end)) {
        lowestUnconverged = run;
      }
    } else if (converged.stream().noneMatch(known -> !end.beats(known.end) && areOne(known, run))) {
      converged.removeIf(known -> areOne(known, run));
      int place = 0;
      while (place < converged.size() && !end.beats(converged.get(place).end)) {
        place++;
      }
      converged.add(place, run);
    }
  }

  /** Two solutions of equal cost are one if they are close, or if no ridge lies between them. */
  private boolean areOne(Run<X> a, Run<X> b) {
    double[] x = a.end.point(), y = b.end.point();
    if (agree(x, y, SAME_POINT, ERROR_MARGIN * (a.error() + b.error()))) {
      return true;
    } else if (a.end.beats(b.end) || b.end.beats(a.end)) {
      return false;
    }
    double[] between = Vectors.tabulate(x.length, j -> x[j] + BETWEEN * (y[j] - x[j]));
    return symmetric.test(a.end, b.end) || !a.end.beats(evaluation.apply(between));
  }

  /** Whether each pair of components agrees to a share of their size, plus a distance. */
  public static boolean agree(double[] x, double[] y, double share, double distance) {
    return IntStream.range(0, x.length)
        .allMatch(
            j ->
                Math.abs(x[j] - y[j])
                    <= share * Math.max(Math.abs(x[j]), Math.abs(y[j])) + distance);
  }

  /**
   * Returns the run that ended lowest, if there was any. One that did not converge wins only if it
   * is clearly lower, and then shows that the converged ones are not the least.
   */
  public Optional<Solution<X>> best() {
    Run<X> open = lowestUnconverged;
    boolean openWins =
        open != null && (converged.isEmpty() || open.end.beats(converged.get(0).end));
    return Optional.ofNullable(openWins ? open : converged.isEmpty() ? null : converged.get(0))
        .map(Run::solution);
  }

  /** Returns the other roots, and then the other minima, the lowest first. */
  public List<Solution<X>> others() {
    Solution<X> best = best().orElse(null);
    List<Solution<X>> rest =
        converged.stream().map(Run::solution).filter(s -> !s.equals(best)).toList();
    return Stream.concat(
            rest.stream().filter(s -> s.stopReason() == StopReason.ROOT).limit(MOST_ROOTS),
            rest.stream()
                .filter(s -> s.stopReason() != StopReason.ROOT && !isShelf(s, best))
                .limit(MOST_MINIMA))
        .toList();
  }

  /**
   * Whether a fit is level only because it has ceased to depend on an unknown, as when a peak has
   * left the data. A minimum beside a root is kept, since in a square system J is singular at each.
   */
  private boolean isShelf(Solution<X> run, @Nullable Solution<X> best) {
    return best != null && best.stopReason() != StopReason.ROOT && rank(run) < rank(best);
  }

  private static int rank(Solution<?> run) {
    return run.history().get(run.iterations()).rank().orElse(0);
  }
}
