package dev.riesz.solve;

import dev.riesz.internal.Checks;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.solve.internal.model.Bounds;
import dev.riesz.solve.internal.search.BlindLandscape;
import dev.riesz.solve.internal.search.Guided;
import dev.riesz.solve.internal.search.Search;
import dev.riesz.space.Components;
import java.time.Duration;
import java.util.List;
import java.util.function.DoubleConsumer;

/**
 * Solves a problem from many starts, by {@link LevenbergMarquardt}, and reports the distinct minima
 * and roots that it meets. It cannot know that the lowest is global. Immutable.
 *
 * <p>The domain must have components. Starts are drawn within the bounds, or over several decades
 * around the problem's own start, which is tried first. Equations as text choose their starts from
 * the formula and the data. If a square system has shown no root, {@link Continuation#towardsRoot}
 * is tried too. A problem's listener sees each run on that problem, and can cancel the search.
 */
public final class StartSearch {
  /** The iterations for the most promising start, which are the solver's default. */
  private static final int FULL_RUN = 1000;

  /** The iterations for the others. They begin at a minimum, unless they are drifting. */
  private static final int SHORT_RUN = 40;

  private final long seed;
  private final Duration timeLimit;
  private final DoubleConsumer progress;

  /** Makes the search with its default settings. */
  public StartSearch() {
    this(1, Duration.ofMinutes(1), share -> {});
  }

  private StartSearch(long seed, Duration timeLimit, DoubleConsumer progress) {
    this.seed = seed;
    this.timeLimit = timeLimit;
    this.progress = progress;
  }

  /** Sets the seed of the draws. The same seed gives the same result, unless time runs out. */
  public StartSearch withSeed(long value) {
    return new StartSearch(value, timeLimit, progress);
  }

  /** Limits the running time, to a minute by default. Most searches end far sooner. */
  public StartSearch withTimeLimit(Duration limit) {
    return new StartSearch(seed, Checks.timeLimit(limit), progress);
  }

  /** Sets what is told, on the calling thread, of the share that is done. It rises to 1. */
  public StartSearch withProgress(DoubleConsumer listener) {
    return new StartSearch(seed, timeLimit, listener);
  }

  /**
   * Searches. F need not be defined at the problem's own start.
   *
   * @throws IllegalArgumentException if the solver refuses a part of the problem, or if F is
   *     defined at no start that was tried
   */
  public <X, Y> SearchResult<X> search(Problem<X, Y> problem) {
    Search<X, Y> search = new Search<>(problem, StartSearch::solve, seed, timeLimit, progress);
    List<double[]> starts = List.of();
    if (problem.function() instanceof Guided guided) {
      starts = guided.findStarts(search);
    } else {
      BlindLandscape.explore(search, List.of(search.start()), null);
    }
    List<double[]> finalists = starts;
    search.finish(() -> finish(problem, search, finalists));
    search.report(1);
    return new SearchResult<>(
        best(problem, search, finalists),
        search.findings().others(),
        Math.max(1, search.starts()),
        search.timedOut());
  }

  private static <X, Y> Solution<X> solve(Problem<X, Y> problem, X start, int iterations) {
    return new LevenbergMarquardt().withMaxIterations(iterations).solve(problem.withStart(start));
  }

  private static <X, Y> void finish(
      Problem<X, Y> problem, Search<X, Y> search, List<double[]> finalists) {
    Components<X> entries = problem.function().domain().components().orElseThrow();
    for (int k = 0; k < finalists.size(); k++) {
      search.checkLimits();
      search.solve(finalists.get(k), k == 0 ? FULL_RUN : SHORT_RUN);
      search.report(Search.EXPLORED + (1 - Search.EXPLORED) * (k + 1) / (finalists.size() + 1));
    }
    search
        .findings()
        .best()
        .filter(best -> best.stopReason() == StopReason.LIMIT_REACHED)
        .filter(best -> best.iterations() < FULL_RUN)
        .ifPresent(best -> search.solve(entries.toComponents(best.point()), FULL_RUN));
    boolean square =
        problem.function().codomain().components().map(Components::dimension).orElse(0)
            == entries.dimension();
    if (square) {
      followHomotopy(problem, search, problem.start());
      search.findings().best().ifPresent(best -> followHomotopy(problem, search, best.point()));
    }
  }

  /** A homotopy costs as much as hundreds of solves, so it is tried only while there is no root. */
  private static <X, Y> void followHomotopy(Problem<X, Y> problem, Search<X, Y> search, X from) {
    search.checkLimits();
    if (search.findings().best().map(Solution::stopReason).orElse(null) == StopReason.ROOT) {
      return;
    }
    FrechetDifferentiable<X, Y> f = Bounds.restrict(problem.function(), Bounds.of(problem));
    Branch<X> path;
    try {
      path = new Continuation().towardsRoot(f, from);
    } catch (IllegalArgumentException | ArithmeticException e) {
      return; // F has no value at the start of the path, or refuses a point on it
    }
    search.countStart();
    if (path.complete()) {
      search.solve(f.domain().components().orElseThrow().toComponents(path.end().x()), FULL_RUN);
    }
  }

  /** Where no run has a result, one more gives the reason. It takes no step if time is over. */
  private static <X, Y> Solution<X> best(
      Problem<X, Y> problem, Search<X, Y> search, List<double[]> finalists) {
    Components<X> entries = problem.function().domain().components().orElseThrow();
    X from = finalists.isEmpty() ? problem.start() : entries.fromComponents(finalists.get(0));
    Solution<X> best =
        search
            .findings()
            .best()
            .orElseGet(
                () ->
                    solve(problem, from, search.timedOut() || search.isCancelled() ? 0 : FULL_RUN));
    return search.isCancelled()
        ? Solution.of(
            best.point(),
            best.residualNorm(),
            StopReason.CANCELLED,
            "the search was cancelled, and this is the lowest point that it had met",
            best.history(),
            best.evaluations())
        : best;
  }
}
