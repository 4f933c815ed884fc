package dev.riesz.solve.internal.search;

/**
 * A point, as components, and its cost. The array is never changed.
 *
 * @param cost the squared norm of the residual under the loss, or infinity where there is none
 */
@SuppressWarnings("ArrayRecordComponent") // compared by identity
public record Candidate(double[] point, double cost) {
  /** Costs closer than this share count as equal, since a search's descents end about there. */
  private static final double SAME_COST = 1e-7;

  public Candidate {
    cost = Double.isNaN(cost) ? Double.POSITIVE_INFINITY : cost;
  }

  /** Returns the candidate for a point at which there is no value. */
  public static Candidate undefined(double[] point) {
    return new Candidate(point, Double.POSITIVE_INFINITY);
  }

  public boolean isDefined() {
    return Double.isFinite(cost);
  }

  /** Whether its cost is lower by more than the accuracy of a descent. */
  public boolean beats(Candidate other) {
    return cost < other.cost * (1 - SAME_COST);
  }
}
