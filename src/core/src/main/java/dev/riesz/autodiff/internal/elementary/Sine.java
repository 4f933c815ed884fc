package dev.riesz.autodiff.internal.elementary;

import org.jspecify.annotations.Nullable;

/**
 * Sines and cosines of a block. With x = k·π/2 + r and |r| ≤ π/4, each is ± sin r or ± cos r, so
 * one reduction gives both. The JDK takes the arguments for which that reduction is not accurate
 * enough.
 */
final class Sine {
  /** Adding this rounds a number to an integer, and leaves that integer in the low bits. */
  private static final double ROUNDER = 0x1.8p52;

  // π/2 in three parts, after Cody and Waite. The first two are short, and multiples of 2⁻⁵³, so
  // their
  // multiples are subtracted exactly.
  private static final double HALF_PI_HIGH = 0x1.921fb544p0;
  private static final double HALF_PI_MIDDLE = 0x1.0b462p-34;
  private static final double HALF_PI_LOW = -0x1.cb3b399d747f2p-55;

  /** Below this the reduction errs by at most 2⁻⁸⁶, apart from its last rounding. */
  private static final double LARGEST = 0x1p20;

  /** Above this remainder, that error is negligible. */
  private static final double LEAST_REMAINDER = 0x1p-28;

  private Sine() {}

  /** Writes f(x), and f′(x) if there is an array for it, where f is SIN or COS. */
  static void evaluate(
      Univariate f,
      double[] x,
      double[] values,
      double @Nullable [] slopes,
      int count,
      Workspace work) {
    double[] r = work.array(0), sines = work.array(1), cosines = work.array(2);
    reduce(x, r, count);
    sines(r, sines, count);
    cosines(r, cosines, count);
    double[] turns = r; // the remainders are not needed again
    int phase = f == Univariate.COS ? 1 : 0;
    quarterTurns(x, phase, turns, count);
    turn(turns, sines, cosines, values, count);
    if (slopes != null) {
      quarterTurns(x, phase + 1, turns, count);
      turn(turns, sines, cosines, slopes, count);
    }
    for (int i = 0; i < count; i++) {
      if (!(Math.abs(x[i]) < LARGEST && Math.abs(sines[i]) > LEAST_REMAINDER)) {
        values[i] = f.value(x[i]);
        if (slopes != null) {
          slopes[i] = f.slope(x[i], values[i]);
        }
      }
    }
  }

  private static void reduce(double[] x, double[] r, int count) {
    for (int i = 0; i < count; i++) {
      double k = (x[i] * (2 / Math.PI) + ROUNDER) - ROUNDER;
      r[i] = x[i] - k * HALF_PI_HIGH - k * HALF_PI_MIDDLE - k * HALF_PI_LOW;
    }
  }

  /** The polynomial interpolates (sin r − r)/r³ as a function of r². */
  private static void sines(double[] r, double[] sines, int count) {
    for (int i = 0; i < count; i++) {
      double z = r[i] * r[i];
      double p = -7.586691094197958e-13 * z + 1.6058531516797758e-10;
      p = p * z - 2.5052106231802837e-8;
      p = p * z + 2.7557319219337312e-6;
      p = p * z - 0.00019841269841265063;
      p = p * z + 0.008333333333333331;
      p = p * z - 0.16666666666666666;
      sines[i] = r[i] + r[i] * z * p;
    }
  }

  /** The polynomial interpolates (cos r − 1 + r²/2)/r⁴ as a function of r². */
  private static void cosines(double[] r, double[] cosines, int count) {
    for (int i = 0; i < count; i++) {
      double z = r[i] * r[i];
      double p = -1.1382623647474604e-11 * z + 2.087614614655861e-9;
      p = p * z - 2.7557317271145144e-7;
      p = p * z + 2.480158729876456e-5;
      p = p * z - 0.0013888888888887398;
      p = p * z + 0.041666666666666664;
      cosines[i] = 1 + (z * z * p - 0.5 * z);
    }
  }

  /** Writes k + phase, less the nearest multiple of 4. */
  private static void quarterTurns(double[] x, double phase, double[] turns, int count) {
    for (int i = 0; i < count; i++) {
      double k = (x[i] * (2 / Math.PI) + ROUNDER) - ROUNDER + phase;
      turns[i] = k - ((k + 4 * ROUNDER) - 4 * ROUNDER);
    }
  }

  /**
   * Writes sin(r + q·π/2). For q from −2 to 2, cos(q·π/2) = 1 − |q| and sin(q·π/2) = q(2 − |q|).
   */
  private static void turn(
      double[] turns, double[] sines, double[] cosines, double[] values, int count) {
    for (int i = 0; i < count; i++) {
      double q = turns[i], size = Math.abs(q);
      values[i] = sines[i] * (1 - size) + cosines[i] * (q * (2 - size));
    }
  }
}
