package dev.riesz.identify.internal;

import dev.riesz.signal.internal.Lags;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/**
 * A model Σ cₖξₖ on the way to a fit, with the norm of its error on the data that it was tried on.
 */
@SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
public record Candidate(Lags lags, double[] c, double delay, double offset, double error) {
  /** The model with no poles, from which a search climbs. */
  public static Candidate empty(double delay) {
    return new Candidate(new Lags(), new double[0], delay, 0, Double.NaN);
  }

  /** The best few, leaving out those whose error shows them to be the same model. */
  public static List<Candidate> best(Stream<Candidate> candidates, int count) {
    List<Candidate> kept = new ArrayList<>();
    for (Candidate next :
        candidates
            .filter(c -> Double.isFinite(c.error))
            .sorted(Comparator.comparingDouble(Candidate::error))
            .toList()) {
      if (kept.size() < count
          && (kept.isEmpty() || next.error > (1 + 1e-4) * kept.get(kept.size() - 1).error)) {
        kept.add(next);
      }
    }
    return kept;
  }

  /**
   * A heat of a few iterations for the whole field, and a long run for the best of it.
   *
   * @param improve takes a candidate on by so many iterations
   */
  public static List<Candidate> race(
      Stream<Candidate> field,
      BiFunction<Candidate, Integer, Candidate> improve,
      int heat,
      int finalists,
      int run) {
    return best(field.map(c -> improve.apply(c, heat)), finalists).stream()
        .map(c -> improve.apply(c, run))
        .toList();
  }
}
