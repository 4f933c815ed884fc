package dev.riesz.autodiff.internal.elementary;

/**
 * The powers aᵇ of a block, as exp(b log a) with the exponent in two parts. The JDK takes the rest:
 * bases that are not positive, results near the ends of the range, and whole exponents, for which
 * it is exact where it can be.
 */
final class Power {
  /** Up to this |b|, the error of the logarithm adds less than a twentieth of an ulp. */
  private static final double LARGEST_EXPONENT = 256;

  /** Up to this |b log a|, the result is far from overflow and underflow. */
  private static final double LARGEST_PRODUCT = 700;

  /** Adding this rounds to a multiple of 2⁻¹⁶, which leaves a logarithm at most 26 bits. */
  private static final double LOG_ROUNDER = 0x1.8p36;

  private Power() {}

  private static boolean isRegular(double a, double b) {
    return b != Math.rint(b) && Math.abs(b) <= LARGEST_EXPONENT && Logarithm.isRegular(a);
  }

  static void values(double[] a, double[] b, double[] values, int count, Workspace work) {
    int first = 0;
    for (; first < count && !isRegular(a[first], b[first]); first++) {
      values[first] = Math.pow(a[first], b[first]);
    }
    if (first == count) {
      return;
    }
    double[] high = work.array(1), low = work.array(2), scales = work.array(0);
    Logarithm.parts(a, high, values, low, count, work);
    shorten(high, values, low, count);
    multiply(b, high, low, count);
    reduce(high, low, scales, values, count);
    Exponential.lookUp(scales, count);
    Exponential.expand(scales, values, count);
    for (int i = 0; i < count; i++) {
      if (!(isRegular(a[i], b[i]) && Math.abs(high[i]) <= LARGEST_PRODUCT)) {
        values[i] = Math.pow(a[i], b[i]);
      }
    }
  }

  /** Rewrites high + r + low as a short high part and a small rest. */
  private static void shorten(double[] high, double[] r, double[] low, int count) {
    for (int i = 0; i < count; i++) {
      double before = high[i],
          rest = low[i],
          head = (before + r[i] + rest + LOG_ROUNDER) - LOG_ROUNDER;
      low[i] = ((before - head) + r[i]) + rest;
      high[i] = head;
    }
  }

  /** Multiplies high + low by b. The new high part is exact. */
  private static void multiply(double[] b, double[] high, double[] low, int count) {
    for (int i = 0; i < count; i++) {
      double factor = b[i], log = high[i], head = DoubleDouble.head(factor);
      low[i] = (factor - head) * log + factor * low[i];
      high[i] = head * log;
    }
  }

  /** Splits high + low into a node of the exponential and what remains. */
  private static void reduce(
      double[] high, double[] low, double[] shiftedNodes, double[] r, int count) {
    for (int i = 0; i < count; i++) {
      double head = high[i], rest = low[i], shifted = head + rest + Exponential.ROUNDER;
      shiftedNodes[i] = shifted;
      r[i] = (head - (shifted - Exponential.ROUNDER)) + rest;
    }
  }
}
