package dev.riesz.function.internal.basis;

/**
 * A point of a function's graph. The function is monotone from each landmark to the next.
 *
 * @param noise how far the value may be off
 */
record Landmark(double x, double value, double noise, Kind kind) {
  enum Kind {
    /** The slope changes sign here, inside a piece. */
    TURN,
    /** An end of a piece. */
    EDGE,
    /** The start of a piece, which the function reaches by a jump. */
    LANDING
  }

  /** The sign of the value, or 0 if noise could explain it. */
  double sign() {
    return Math.abs(value) <= noise ? 0 : Math.signum(value);
  }

  /** The sign of the step from here to another landmark, or 0 if noise could explain it. */
  double stepTo(Landmark other) {
    double step = other.value - value;
    return Math.abs(step) > Math.max(noise, other.noise) ? Math.signum(step) : 0;
  }
}
