package dev.riesz.autodiff;

import dev.riesz.internal.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * The search for one column's step. It compares each step with its half, and moves it away from
 * whichever error is the larger.
 */
final class DifferenceColumn {
  /** About ε^⅓, which balances rounding and truncation if F varies on the scale of x. */
  private static final double STEP = 6e-6;

  /** The relative error at which the search for a step ends. */
  static final double GOAL = 1e-8;

  private static final int MOST_PASSES = 12;

  /** The parabola through three values: its slope, and the share of that which its bend adds. */
  @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
  record Estimate(double[] slope, double size, double curve) {
    double bend() {
      return curve / size;
    }
  }

  final int index;
  final double x;

  /** The step to try, and what it gave. */
  double step;

  @Nullable Estimate whole;
  boolean metNonFinite;
  private double low;
  private double high = Double.POSITIVE_INFINITY;
  private double least = 0.1;
  private double noise;
  private int passes;
  private double @Nullable [] best;

  DifferenceColumn(int index, double x) {
    this.index = index;
    this.x = x;
    this.step = Math.abs(x) < 1e-290 ? STEP : STEP * Math.abs(x);
    this.low = 4 * Math.ulp(x);
  }

  /**
   * Takes the rounding error of the column's rows, and keeps the first estimate if that is safe.
   */
  void begin(double rounding) {
    noise = rounding;
    metNonFinite = false;
    if (whole != null) {
      best = whole.slope();
      least = x != 0 && whole.bend() < 1e-4 && noise < GOAL * whole.size() * step ? 0 : least;
    }
  }

  boolean isSearching() {
    return passes < MOST_PASSES && least > GOAL && high > 4 * low;
  }

  /** Takes the estimate at half the step, and chooses the next step. */
  void compare(@Nullable Estimate half) {
    double h = step, change = 1e-4;
    passes++;
    if (whole != null && half != null) {
      double[] coarse = whole.slope(), fine = half.slope();
      double gap = Vectors.norm(Vectors.combine(1, fine, -1, coarse, new double[fine.length])),
          size = half.size(),
          error = (gap + noise / h) / size,
          curve = whole.curve();
      if (error < least || best == null) {
        least = error < least ? error : least;
        best =
            Vectors.combine(4.0 / 3, fine, -1.0 / 3, coarse, new double[fine.length]); // Richardson
      }
      if (curve > size && curve > 16 * noise / h && half.curve() > 1.5 * curve) {
        change = 1e-2; // both steps clear the whole feature, as for a narrow peak far from 0
      } else if (gap > 16 * noise / h) {
        change = Math.max(1e-4, Math.min(0.25, Math.sqrt(0.1 * GOAL * size / gap)));
      } else if (whole.bend() > 4) {
        passes = MOST_PASSES; // F bends far more than it slopes, so a longer step would measure
        // something else
      } else if (size > 0) {
        change = Math.max(4, Math.min(1e6, 10 * error / GOAL));
      } else {
        change = Math.max(1e4, STEP / h);
      }
    }
    if (change < 1) {
      high = h;
    } else {
      low = h;
    }
    step = h * change > low && h * change < high ? h * change : Math.sqrt(low) * Math.sqrt(high);
  }

  /** A component with no room to move, as between equal bounds, has no effect. */
  double[] result(int length) {
    return best != null ? best : Vectors.filled(length, metNonFinite ? Double.NaN : 0);
  }
}
