package dev.riesz.autodiff;

import dev.riesz.internal.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * The search for the finite-difference step h of one column of a Jacobian. {@link
 * DifferenceJacobian} evaluates F, and this class decides which step to try next.
 *
 * <p>The truncation error of a central difference grows as h², and its rounding error as 1/h. The
 * first step is proportional to |x|, and is accepted if both errors are plainly small. Otherwise
 * the estimates at h and h/2 are compared, their difference measures the truncation error, and h
 * moves so as to reduce the larger error. Steps that proved too short or too long bracket the
 * search. The result is Richardson's extrapolation of the best pair.
 */
final class DifferenceColumn {
  /**
   * The first step, relative to |x|. It is about the cube root of the machine epsilon, which
   * balances rounding and truncation if F varies on the scale of x.
   */
  private static final double RELATIVE_STEP = 6e-6;

  /** The relative error at which the search for a step ends. */
  static final double GOAL = 1e-8;

  /** The limit on comparisons, each of which costs about four evaluations of F. */
  private static final int MOST_PASSES = 12;

  /**
   * A smaller |x| is treated as 0, since a step in proportion to it would be close to underflow.
   */
  private static final double TINY = 1e-290;

  /**
   * The lower end of the first bracket, in units in the last place of x. Half of a much shorter
   * step would be lost in rounding x + h.
   */
  private static final double LEAST_ULPS = 4;

  /**
   * The nonlinearity below which the truncation error, which is about its square, meets the goal.
   */
  private static final double NEARLY_LINEAR = 1e-4;

  /** An estimate with a larger relative error than this never replaces the first. */
  private static final double USELESS_ERROR = 0.1;

  /**
   * The search ends once the ends of the bracket are within this ratio, as little is left to gain.
   */
  private static final double NARROWEST_BRACKET = 4;

  /**
   * A difference is put down to F itself only if it is this many times the estimated rounding
   * error.
   */
  private static final double NOISE_MARGIN = 16;

  /**
   * Halving a step should halve the second-order term, but doubles it if the step jumps over a
   * feature of F. Growth by more than this factor is taken for such a jump.
   */
  private static final double JUMP_GROWTH = 1.5;

  /** The factor on a step that jumps over a feature, whose width is unknown. */
  private static final double JUMP_FACTOR = 1e-2;

  /**
   * Above this nonlinearity the step is not lengthened, whatever the rounding error. The slope is
   * nearly 0, and a longer step would measure the higher derivatives.
   */
  private static final double MOST_NONLINEARITY = 4;

  /** A shorter step aims at this fraction of the goal, so that it is likely to meet it. */
  private static final double SHORTENING_MARGIN = 0.1;

  /** A longer step aims this many times below the goal, for the same reason. */
  private static final double LENGTHENING_MARGIN = 10;

  /** The largest factor that shortens a step, so that each pass makes real progress. */
  private static final double MILDEST_SHORTENING = 0.25;

  /** The smallest factor that lengthens a step, for the same reason. */
  private static final double MILDEST_LENGTHENING = 4;

  /**
   * The smallest factor on a step, since the model of the error is unreliable far from the goal. It
   * also applies where F has no value at the step.
   */
  private static final double STRONGEST_SHORTENING = 1e-4;

  /** The largest factor that the model of the error may put on a step, for the same reason. */
  private static final double STRONGEST_LENGTHENING = 1e6;

  /** The least factor on a step that shows no slope at all, and so no error to go by. */
  private static final double BLIND_LENGTHENING = 1e4;

  /**
   * The result of fitting a parabola through three values of F.
   *
   * @param slope its derivative at x, which estimates the column
   * @param slopeNorm the norm of that
   * @param secondOrder the norm of the difference between a one-sided quotient and the slope, about
   *     h‖F″‖/2 for the step h
   */
  @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
  record Estimate(double[] slope, double slopeNorm, double secondOrder) {
    /** The size of the quadratic term over one step, relative to the linear term. */
    double nonlinearity() {
      return secondOrder / slopeNorm;
    }

    boolean isNearlyLinear() {
      return nonlinearity() < NEARLY_LINEAR;
    }

    /** Whether F had the same value at all three points. */
    boolean isConstant() {
      return slopeNorm + secondOrder == 0;
    }
  }

  final int index;
  final double x;

  /** The step to try. */
  double step;

  /** Whether the search has met a value of F that is not finite. */
  @Nullable Estimate atStep;

  boolean metNonFinite;

  /** With {@link #tooLong}, the bracket in which the best step lies. */
  private double tooShort;

  private double tooLong = Double.POSITIVE_INFINITY;

  /** The estimated relative error of {@link #best}. */
  private double bestError = USELESS_ERROR;

  /** The norm of the rounding error of F in this column's rows. */
  private double noise;

  private int passes;
  private double @Nullable [] best;

  DifferenceColumn(int index, double x) {
    this.index = index;
    this.x = x;
    this.step = Math.abs(x) < TINY ? RELATIVE_STEP : RELATIVE_STEP * Math.abs(x);
    this.tooShort = LEAST_ULPS * Math.ulp(x);
  }

  /**
   * Starts the search from the first estimate. It ends at once if that has small truncation and
   * rounding errors, unless x is 0 and so gave no scale for the step.
   *
   * @param rounding the norm of the rounding error of F in this column's rows
   */
  void begin(double rounding) {
    noise = rounding;
    metNonFinite = false;
    Estimate first = atStep;
    if (first != null) {
      best = first.slope();
      if (x != 0 && first.isNearlyLinear() && noise < GOAL * first.slopeNorm() * step) {
        bestError = 0;
      }
    }
  }

  boolean isSearching() {
    return passes < MOST_PASSES && bestError > GOAL && tooLong > NARROWEST_BRACKET * tooShort;
  }

  /** Takes the estimate at half the step, and chooses the next step. */
  void compare(@Nullable Estimate half) {
    passes++;
    Estimate whole = atStep;
    double h = step,
        change = whole == null || half == null ? STRONGEST_SHORTENING : assess(whole, half);
    if (change < 1) {
      tooLong = h;
    } else {
      tooShort = h;
    }
    // A step outside the bracket gives way to the bracket's geometric mean.
    double next = h * change;
    step = next > tooShort && next < tooLong ? next : Math.sqrt(tooShort) * Math.sqrt(tooLong);
  }

  /**
   * Keeps the extrapolation of the estimates at the step and its half if it is the best so far, and
   * returns the factor by which the step should change.
   */
  private double assess(Estimate whole, Estimate half) {
    double[] coarse = whole.slope(), fine = half.slope();
    double gap = Vectors.norm(Vectors.combine(1, fine, -1, coarse, new double[fine.length]));
    double size = half.slopeNorm(), error = (gap + noise / step) / size;
    if (error < bestError || best == null) {
      bestError = error < bestError ? error : bestError;
      best = Vectors.combine(4.0 / 3, fine, -1.0 / 3, coarse, new double[fine.length]);
    }
    double significant = NOISE_MARGIN * noise / step, secondOrder = whole.secondOrder();
    if (secondOrder > size
        && secondOrder > significant
        && half.secondOrder() > JUMP_GROWTH * secondOrder) {
      // Both steps jump over a whole feature of F, such as a narrow peak far from 0.
      return JUMP_FACTOR;
    }
    if (gap > significant) {
      // Truncation dominates, and falls with the square of the step.
      double factor = Math.sqrt(SHORTENING_MARGIN * GOAL * size / gap);
      return Math.max(STRONGEST_SHORTENING, Math.min(MILDEST_SHORTENING, factor));
    }
    if (whole.nonlinearity() > MOST_NONLINEARITY) {
      passes = MOST_PASSES; // ends the search, so the factor has no effect
      return STRONGEST_SHORTENING;
    }
    if (size > 0) {
      // Rounding dominates, and falls in inverse proportion to the step.
      double factor = LENGTHENING_MARGIN * error / GOAL;
      return Math.max(MILDEST_LENGTHENING, Math.min(STRONGEST_LENGTHENING, factor));
    }
    // No slope shows. The next step is at least the one that x = 0 would have had.
    return Math.max(BLIND_LENGTHENING, RELATIVE_STEP / step);
  }

  /**
   * Returns the best estimate of the column. If there is none, it is NaN where F was not finite,
   * and otherwise 0: the unknown had no room to move, as between equal bounds.
   */
  double[] result(int length) {
    return best != null ? best : Vectors.filled(length, metNonFinite ? Double.NaN : 0);
  }
}
