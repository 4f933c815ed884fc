package dev.riesz.autodiff.internal.ode;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import java.util.BitSet;

/**
 * The partial derivative of a formula by time. Formulas get the time as a plain number, so it is
 * found by central differences of fourth order. Their spacing is raised from a tiny one for as long
 * as that lowers their error, and so never reaches a period of the formula.
 */
final class TimeDerivative {
  /** The spacings cover nine decades below the span, among which rounding and curvature balance. */
  private static final int SPACINGS = 15;

  /**
   * The search ends when the error has risen this far above its least value, which is no chance.
   */
  private static final double PAST_THE_BEST = 16;

  /** An estimate whose error is more than this share of it may still be all rounding. */
  private static final double SETTLED = 1e-3;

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
    BitSet open = new BitSet();
    open.set(0, best.length);
    double[] value = f.probe(t, x);
    // A power of 2 is added to t without rounding, unless the sum passes one.
    double h = Math.max(Vectors.powerOfTwoNear(span) / Math.pow(RATIO, SPACINGS), Math.ulp(t));
    for (int k = 0; !open.isEmpty() && (k < 2 || RATIO * h <= span); k++, h *= RATIO) {
      double[] near = difference(f, t, x, h), far = difference(f, t, x, 2 * h);
      for (int i : open.stream().toArray()) {
        double estimate = near[i] + (near[i] - far[i]) / 3,
            error =
                Math.abs(estimate - before[i])
                    + EPS * (Math.abs(value[i]) + Math.abs(t * estimate)) / h;
        if (estimate != 0 && error < doubt[i]) {
          doubt[i] = error;
          best[i] = estimate;
        }
        open.set(
            i,
            !(doubt[i] < SETTLED * Math.abs(best[i]) && error > PAST_THE_BEST * doubt[i])
                && !(estimate == 0 && best[i] != 0));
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
