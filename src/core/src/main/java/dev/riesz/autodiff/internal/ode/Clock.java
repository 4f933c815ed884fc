package dev.riesz.autodiff.internal.ode;

/**
 * The time within an integration from one stop to the next. It is kept as a sum of two numbers, so
 * that steps can be shorter than the spacing of floating-point times: a transient at t = 1 is then
 * resolved as well as one at t = 0.
 */
final class Clock {
  /** This is below the tightest limit that an error estimate can have. */
  private static final double NEGLIGIBLE_ROUNDING = 1e-12;

  private double time;

  /** What the rounding of {@link #time} has left out. */
  private double remainder;

  private double from;
  private double to;

  Clock(double start) {
    this.time = start;
    this.from = start;
    this.to = start;
  }

  /** Begins the stretch from the last stop to this one. */
  void headFor(double stop) {
    from = to;
    time = to;
    remainder = 0;
    to = stop;
  }

  double now() {
    return time;
  }

  double remaining() {
    return (to - time) - remainder;
  }

  /**
   * The time at which to evaluate a formula so long after the present. It lies strictly between the
   * two stops, where it can, so that a formula which jumps at a stop is read on the inner side.
   */
  double after(double offset) {
    return from == to
        ? to
        : Math.min(Math.nextDown(to), Math.max(Math.nextUp(from), time + (remainder + offset)));
  }

  void advance(double h) {
    if (h >= remaining()) {
      time = to;
      remainder = 0;
    } else {
      double step = remainder + h, next = time + step;
      remainder = step - (next - time);
      time = next;
    }
  }

  /**
   * The share of a step that the rounding of the time amounts to, or 0 if it is too small to show
   * in an error estimate. A formula of time is a staircase, which at Unix times has steps of 2·10⁻⁷
   * s.
   */
  double roundingIn(double h) {
    double share = Math.min(1, Math.ulp(time) / h);
    return share > NEGLIGIBLE_ROUNDING ? share : 0;
  }
}
