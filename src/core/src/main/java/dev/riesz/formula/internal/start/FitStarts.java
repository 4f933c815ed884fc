package dev.riesz.formula.internal.start;

import dev.riesz.formula.internal.model.Series;
import dev.riesz.solve.Loss;
import dev.riesz.solve.internal.search.Candidate;
import dev.riesz.solve.internal.search.Effort;
import dev.riesz.solve.internal.search.Exploration;
import dev.riesz.solve.internal.search.Search;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds starts for a fit to a table. It explores a small sample of the rows. For a large table it
 * then goes on from the best minima on a larger sample, which shows narrow or faint features.
 */
final class FitStarts {
  /** The rows of each equation in the first sample, unless there are many unknowns. */
  private static final int FIRST_ROWS = 500;

  private static final int ROWS_PER_UNKNOWN = 40;

  /** The second sample is this many times as large. */
  private static final int GROWTH = 24;

  /** The minima of the first sample from which the second starts. */
  private static final int CARRIED_OVER = 4;

  /** The draws and descents for each nonlinear unknown. */
  private static final int DRAWS = 300, DESCENTS = 12;

  /** Whole draws seldom succeed with more nonlinear unknowns than this, so they get no more. */
  private static final int MOST_AT_ONCE = 6;

  private static final Effort ON_LARGER_SAMPLE = new Effort(0, 0, 60, 2, 1);

  private FitStarts() {}

  /** The effort on the first sample. */
  private static Effort effort(int nonlinear) {
    int size = nonlinear == 0 ? 0 : 1 + Math.min(MOST_AT_ONCE, nonlinear);
    return new Effort(DRAWS * size, DESCENTS * size, DRAWS / 2, DESCENTS / 2, 4);
  }

  /** The distinct minima, the lowest first, and the test that has told them apart. */
  record Found(List<Candidate> minima, Symmetry symmetry) {}

  /**
   * Explores.
   *
   * @param given the user's starts, with NaN where there is none
   * @param share the search's progress when this ends
   */
  static Found find(
      List<Series> series, double[] given, Search<?, ?> search, @Nullable Loss loss, double share) {
    int rows = Math.max(FIRST_ROWS, ROWS_PER_UNKNOWN * given.length);
    boolean large = series.stream().anyMatch(s -> s.table().rows() > rows);
    FitLandscape small = new FitLandscape(series, rows, search, loss);
    List<Candidate> minima =
        small.distinct(
            Exploration.of(
                search,
                small,
                effort(small.nonlinearCount()),
                Starts.hints(given, search),
                large ? (search.progress() + share) / 2 : share),
            given);
    if (large) {
      FitLandscape larger = new FitLandscape(series, GROWTH * rows, search, loss);
      List<double[]> best = minima.stream().limit(CARRIED_OVER).map(Candidate::point).toList();
      List<Candidate> refined = Exploration.of(search, larger, ON_LARGER_SAMPLE, best, share);
      minima = refined.isEmpty() ? minima : larger.distinct(refined, given);
    }
    return new Found(minima, small.symmetry());
  }
}
