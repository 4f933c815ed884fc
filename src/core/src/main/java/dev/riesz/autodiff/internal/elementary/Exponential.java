package dev.riesz.autodiff.internal.elementary;

/**
 * The exponential as eᶜ·eʳ, where the node c is the multiple of ¼ nearest to x. So r = x − c is
 * exact. The table of eᶜ covers the whole range of doubles, so overflow, underflow and NaN need no
 * branch.
 */
final class Exponential {
  /** Adding this rounds a number to a multiple of ¼, and leaves that multiple in the low bits. */
  static final double ROUNDER = 0x1.8p50;

  /** The exponential of this rounds to 0. */
  private static final double LEAST = -746;

  /** The exponential of this overflows, but that of its node does not. */
  private static final double MOST = 709.8;

  /** A power of two, so that the low bits of a rounded number are an index, whatever its sign. */
  private static final int SIZE = 8192;

  /** So many terms of Taylor's series give the exponential of ±¼ to 30 digits. */
  private static final int TERMS = 20;

  private static final double[] AT_NODES = new double[SIZE];

  /** What rounding took from each entry of the table. */
  private static final double[] ROUNDINGS = new double[SIZE];

  static {
    fill(0.25);
    fill(-0.25);
  }

  private Exponential() {}

  /**
   * Fills the table on one side of 0 by repeated multiplication, with the power of two kept apart.
   */
  private static void fill(double step) {
    DoubleDouble factor = DoubleDouble.of(1), power = DoubleDouble.of(1);
    for (int k = TERMS; k > 0; k--) {
      factor = factor.times(DoubleDouble.of(step)).div(DoubleDouble.of(k)).plus(1);
    }
    int exponent = 0;
    for (double c = 0; c >= LEAST && c < MOST; c += step) {
      AT_NODES[index(c + ROUNDER)] = Math.scalb(power.high(), exponent);
      ROUNDINGS[index(c + ROUNDER)] = Math.scalb(power.low(), exponent);
      power = power.times(factor);
      int excess = Math.getExponent(power.high());
      power = new DoubleDouble(Math.scalb(power.high(), -excess), Math.scalb(power.low(), -excess));
      exponent += excess;
    }
  }

  private static int index(double shiftedNode) {
    return (int) Double.doubleToRawLongBits(shiftedNode) & (SIZE - 1);
  }

  /** exp(high + low) without rounding the sum, which must not be large enough to overflow. */
  static double ofSum(double high, double low) {
    double sum = high + low;
    if (sum < LEAST) {
      return 0;
    }
    double shifted = sum + ROUNDER;
    int j = index(shifted);
    return AT_NODES[j] + (ROUNDINGS[j] + AT_NODES[j] * expm1((high - (shifted - ROUNDER)) + low));
  }

  /** The output may be x itself. Uses scratch array 0. */
  static void values(double[] x, double[] values, int count, Workspace work) {
    double[] scales = work.array(0);
    reduce(x, scales, values, count);
    lookUp(scales, count);
    expand(scales, values, count);
  }

  private static void reduce(double[] x, double[] shiftedNodes, double[] r, int count) {
    for (int i = 0; i < count; i++) {
      double clamped = Math.min(MOST, Math.max(LEAST, x[i])), shifted = clamped + ROUNDER;
      shiftedNodes[i] = shifted;
      r[i] = clamped - (shifted - ROUNDER);
    }
  }

  /** Replaces each c + ROUNDER by eᶜ. Beyond the table the result means nothing. */
  static void lookUp(double[] shiftedNodes, int count) {
    for (int i = 0; i < count; i++) {
      shiftedNodes[i] = AT_NODES[index(shiftedNodes[i])];
    }
  }

  /** Replaces each r by scale·eʳ. */
  static void expand(double[] scales, double[] values, int count) {
    for (int i = 0; i < count; i++) {
      values[i] = scales[i] + scales[i] * expm1(values[i]);
    }
  }

  /** eʳ − 1 for |r| ≤ ⅛. The polynomial interpolates (eʳ − 1 − r)/r². */
  private static double expm1(double r) {
    double p = 2.756514908613403e-6 * r + 2.4810200365624755e-5;
    p = p * r + 0.00019841269076602318;
    p = p * r + 0.001388888804772704;
    p = p * r + 0.008333333333357229;
    p = p * r + 0.04166666666692954;
    p = p * r + 0.16666666666666666;
    p = p * r + 0.4999999999999999;
    return r + r * r * p;
  }
}
