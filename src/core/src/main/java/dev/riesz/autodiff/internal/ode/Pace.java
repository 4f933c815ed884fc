package dev.riesz.autodiff.internal.ode;

/**
 * Keeps steps from growing so fast that they pass over a feature of the rate.
 *
 * <p>A step sees the rate at seven points. Where the rate is flat, as between the humps of max(0,
 * sin t), the error estimate is 0 and would allow any length. So a step is limited to a share of
 * the time since the start, and to a smaller share of the time since a feature last took a step by
 * surprise, because features tend to come again.
 */
final class Pace {
  /** The first step is this share of the whole span. Twelve doublings then reach it. */
  private static final double FIRST_SHARE = 0x1p-12;

  /**
   * After a surprise, a step is at most this share of the time since. The nodes are up to 0.31 of a
   * step apart, so a feature is met if it lasts 8 % of that time.
   */
  private static final double SHARE_OF_QUIET = 0.25;

  /**
   * Right after a surprise, steps may be this share of the one that was surprised, so that they
   * soon recover.
   */
  private static final double SHARE_OF_SURPRISED = 1.0 / 64;

  private double share = 1;
  private double quiet;

  /** A length that is always allowed. */
  private double least;

  /** The time that is left of the first step that the last feature surprised. */
  private double surprisedWithin;

  /** Begins a run over this span of time, and returns the length of the first step. */
  double begin(double span) {
    least = FIRST_SHARE * span;
    return least;
  }

  double longest() {
    return Math.max(least, share * quiet);
  }

  void noteAccepted(double h) {
    quiet += h;
    surprisedWithin -= h;
  }

  /** Notes a step that has failed by far. Several in a row close in on one feature. */
  void noteSurprise(double h) {
    if (surprisedWithin <= 0) {
      surprisedWithin = h;
      least = SHARE_OF_SURPRISED * h;
    }
    share = SHARE_OF_QUIET;
    quiet = 0;
  }
}
