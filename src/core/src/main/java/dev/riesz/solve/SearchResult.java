package dev.riesz.solve;

import dev.riesz.internal.Checks;
import java.util.List;

/**
 * What a {@link StartSearch} met. Nothing here shows that there is no lower minimum, or no further
 * root.
 *
 * @param <X> the vectors of the domain
 */
public final class SearchResult<X> {
  private final Solution<X> best;
  private final List<Solution<X>> others;
  private final int starts;
  private final boolean timedOut;

  SearchResult(Solution<X> best, List<Solution<X>> others, int starts, boolean timedOut) {
    this.best = best;
    this.others = others;
    this.starts = starts;
    this.timedOut = timedOut;
  }

  /**
   * Returns the first root that was met, or else the run that ended lowest. That run may not have
   * converged, as where the cost falls for ever along a valley.
   */
  public Solution<X> best() {
    return best;
  }

  /**
   * Returns the other distinct solutions that converged: up to 64 roots, then up to 8 minima with
   * the lowest first.
   */
  public List<Solution<X>> others() {
    return others;
  }

  /** Returns the number of starts from which a local solver ran. */
  public int starts() {
    return starts;
  }

  /** Returns whether the time limit cut the search short. Only then can two runs differ. */
  public boolean timedOut() {
    return timedOut;
  }

  @Override
  public String toString() {
    return Checks.format(
        "the best of %d starts%s, with %d other solutions met: %s",
        starts, timedOut ? " within the time limit" : "", others.size(), best);
  }
}
