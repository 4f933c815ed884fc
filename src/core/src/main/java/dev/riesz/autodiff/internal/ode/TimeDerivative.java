package dev.riesz.autodiff.internal.ode;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;

/**
 * The partial derivative of a formula by time. Formulas get the time as a plain number, so it is
 * found by differences: central ones of fourth order, at falling spacings, of which the two
 * successive ones that agree best give the result.
 */
final class TimeDerivative {
  /** The spacings then cover seven decades, among which rounding and curvature balance. */
  private static final int SPACINGS = 12;

  private static final double RATIO = 4;

  private TimeDerivative() {}

  /**
   * The derivative at (t, x). It is exactly 0 for a formula that does not depend on time.
   *
   * @param span a time over which the formula is likely to be smooth
   */
  static double[] of(Field f, double t, double[] x, double span) {
    double[] best = new double[f.size()],
        doubt = Vectors.filled(best.length, Double.POSITIVE_INFINITY);
    double[] before = Vectors.filled(best.length, Double.POSITIVE_INFINITY);
    // A power of 2 is added to t without rounding, unless the sum passes one.
    double h = Math.max(Vectors.powerOfTwoNear(span / RATIO), RATIO * RATIO * Math.ulp(t));
    for (int k = 0; k < SPACINGS && h >= Math.ulp(t); k++, h /= RATIO) {
      double[] near = difference(f, t, x, h), far = difference(f, t, x, 2 * h);
      for (int i = 0; i < best.length; i++) {
        double estimate = near[i] + (near[i] - far[i]) / 3,
            // At short spacings rounded values agree by chance, so each spacing has a handicap.
            gap = Math.pow(RATIO, k) * (Math.abs(estimate - before[i]) + EPS * Math.abs(before[i]));
        if (gap < doubt[i] && (estimate != 0 || k == 1)) {
          doubt[i] = gap;
          best[i] = estimate;
        }
        before[i] = estimate;
      }
    }
    return best;
  }

  private static double[] difference(Field f, double t, double[] x, double h) {
    double[] ahead = f.probe(t + h, x), behind = f.probe(t - h, x);
    return Vectors.tabulate(ahead.length, i -> (ahead[i] - behind[i]) / ((t + h) - (t - h)));
  }
}
