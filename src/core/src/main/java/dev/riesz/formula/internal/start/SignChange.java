package dev.riesz.formula.internal.start;

import java.util.function.DoubleUnaryOperator;

/** Finds where a function of one unknown changes its sign, when even the decade is not known. */
final class SignChange {
  /** The decades that are tried on each side of the guess. */
  private static final int DECADES = 24;

  /** The halvings of a decade. They stop short of the exact zero, which may be a pole's place. */
  private static final int HALVINGS = 30;

  private SignChange() {}

  /** Returns the nearest such point of the guess's sign, or the guess if there is none. */
  static double near(double guess, DoubleUnaryOperator f) {
    double sign = Math.signum(f.applyAsDouble(guess));
    for (int k = 1; k <= 2 * DECADES; k++) {
      double factor = k % 2 == 0 ? 10 : 0.1, far = guess * Math.pow(factor, Math.ceil(k / 2.0));
      if (sign * f.applyAsDouble(far) < 0) {
        double near = far / factor;
        for (int halving = 0; halving < HALVINGS; halving++) {
          double middle = (near + far) / 2;
          if (sign * f.applyAsDouble(middle) < 0) {
            far = middle;
          } else {
            near = middle;
          }
        }
        return far;
      }
    }
    return guess;
  }
}
