package dev.riesz.identify.internal;

import dev.riesz.signal.internal.Lags;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/**
 * A trial model offset + e^(−delay·s)·Σ cₖξₖ in a search, with the filters ξₖ of {@link Lags}.
 *
 * @param c the weights cₖ, followed by those of the initial state if the model has one
 * @param error the norm of the residual on the data that the model was tried on; NaN if there is
 *     none, as for an unstable model
 */
@SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
public record Candidate(Lags lags, double[] c, double delay, double offset, double error) {
  /**
   * Candidates whose errors agree to this relative tolerance are taken to have reached the same
   * minimum. With a much smaller one, copies of one roughly converged model would crowd out the
   * others.
   */
  private static final double SAME_ERROR = 1e-4;

  /** Returns the model with no poles, to which a search adds poles one or two at a time. */
  public static Candidate empty(double delay) {
    return new Candidate(new Lags(), new double[0], delay, 0, Double.NaN);
  }

  /**
   * Returns at most {@code count} candidates of least finite error, best first, without duplicates.
   */
  public static List<Candidate> best(Stream<Candidate> candidates, int count) {
    List<Candidate> kept = new ArrayList<>();
    for (Candidate next :
        candidates
            .filter(c -> Double.isFinite(c.error))
            .sorted(Comparator.comparingDouble(Candidate::error))
            .toList()) {
      if (kept.size() < count
          && (kept.isEmpty() || next.error > (1 + SAME_ERROR) * kept.get(kept.size() - 1).error)) {
        kept.add(next);
      }
    }
    return kept;
  }

  /**
   * Runs a few iterations from every start, and then continues only the best.
   *
   * @param improve continues the fit of a candidate for a given number of iterations
   * @param finalists the most candidates that are continued
   */
  public static List<Candidate> race(
      Stream<Candidate> starts,
      BiFunction<Candidate, Integer, Candidate> improve,
      int trialIterations,
      int finalists,
      int finalIterations) {
    return best(starts.map(c -> improve.apply(c, trialIterations)), finalists).stream()
        .map(c -> improve.apply(c, finalIterations))
        .toList();
  }
}
