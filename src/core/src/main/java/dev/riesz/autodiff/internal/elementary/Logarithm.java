package dev.riesz.autodiff.internal.elementary;

/**
 * The logarithm of a block, to well beyond double precision, as {@link Power} needs it. It follows
 * Tang's method: x = 2ᵏz, and a short number u near 1/z makes r = zu − 1 small and exact. Then log
 * x = k log 2 − log u + log(1 + r).
 */
final class Logarithm {
  private static final int FRACTION_BITS = 52;

  /** The leading bits of z that choose u. They keep |r| below 2⁻⁷. */
  private static final int INDEX_BITS = 7;

  private static final int SIZE = 1 << INDEX_BITS;

  /** Each u is a multiple of the reciprocal of this, so that r has at most 53 bits. */
  private static final int DENOMINATOR = 2 * SIZE;

  /**
   * Adding this rounds to a multiple of 2⁻⁴⁰. The high parts are such multiples, and add exactly.
   */
  private static final double HIGH_ROUNDER = 0x1.8p12;

  /** Adding this rounds z to 32 bits, so that both its parts have exact products with u. */
  private static final double SPLITTER = 0x1.8p21;

  private static final double LOG_2_HIGH = 0x1.62e42fefa4p-1;
  private static final double LOG_2_LOW = -0x1.8432a1b0e2634p-43;

  /**
   * Subtracting these bits leaves k and the index. The half step puts 1 in the middle of its
   * interval.
   */
  private static final long ORIGIN =
      Double.doubleToRawLongBits(1) - (1L << (FRACTION_BITS - INDEX_BITS - 1));

  private static final double[] RECIPROCALS = new double[SIZE];

  // The two parts of −log u.
  private static final double[] HIGH = new double[SIZE];
  private static final double[] LOW = new double[SIZE];

  static {
    // Sums log(n/(n − 1)) = 2 artanh(1/m), with m = 2n − 1, from u = 1 downwards.
    double high = 0, low = 0;
    int n = DENOMINATOR;
    for (int j = 0; j < SIZE; j++) {
      for (; n > Math.rint(DENOMINATOR / (1 + (double) j / SIZE)); n--) {
        double m = 2 * n - 1, w = 1 / (m * m), step = highPart(2 / m);
        low += (2 - step * m) / m + 2 / m * w * (1.0 / 3 + w * (1.0 / 5 + w * (1.0 / 7 + w / 9)));
        high += step + highPart(low);
        low -= highPart(low);
      }
      RECIPROCALS[j] = (double) n / DENOMINATOR;
      HIGH[j] = high;
      LOW[j] = low;
    }
  }

  private Logarithm() {}

  private static double highPart(double x) {
    return (x + HIGH_ROUNDER) - HIGH_ROUNDER;
  }

  /** Whether x is positive, finite and not subnormal. */
  static boolean isRegular(double x) {
    return x >= Double.MIN_NORMAL && x <= Double.MAX_VALUE;
  }

  static void values(double[] x, double[] values, int count, Workspace work) {
    double[] r = work.array(1), low = work.array(2);
    parts(x, values, r, low, count, work);
    add(values, r, low, count);
    for (int i = 0; i < count; i++) {
      if (!isRegular(x[i])) {
        values[i] = Math.log(x[i]);
      }
    }
  }

  /**
   * Writes the logarithm of each regular x as high + r + low, with an error of about 2⁻⁶⁷. The high
   * part is a multiple of 2⁻⁴⁰, and is 0 near x = 1. Uses scratch array 0.
   */
  static void parts(
      double[] x, double[] high, double[] r, double[] low, int count, Workspace work) {
    double[] reciprocals = work.array(0);
    lookUp(x, r, reciprocals, high, low, count);
    reduce(r, reciprocals, count);
    addSeries(r, low, count);
  }

  private static void lookUp(
      double[] x, double[] z, double[] reciprocals, double[] high, double[] low, int count) {
    for (int i = 0; i < count; i++) {
      long bits = Double.doubleToRawLongBits(x[i]), k = (bits - ORIGIN) >> FRACTION_BITS;
      int j = (int) ((bits - ORIGIN) >> (FRACTION_BITS - INDEX_BITS)) & (SIZE - 1);
      double exponent = (int) k;
      z[i] = Double.longBitsToDouble(bits - (k << FRACTION_BITS));
      reciprocals[i] = RECIPROCALS[j];
      high[i] = exponent * LOG_2_HIGH + HIGH[j];
      low[i] = exponent * LOG_2_LOW + LOW[j];
    }
  }

  /** Replaces z by zu − 1, and overwrites u. As one loop this is not vectorised. */
  private static void reduce(double[] z, double[] reciprocals, int count) {
    for (int i = 0; i < count; i++) {
      double whole = z[i], u = reciprocals[i], head = (whole + SPLITTER) - SPLITTER;
      reciprocals[i] = head * u - 1;
      z[i] = (whole - head) * u;
    }
    for (int i = 0; i < count; i++) {
      z[i] += reciprocals[i];
    }
  }

  /** Adds log(1 + r) − r. The polynomial interpolates (log(1 + r) − r + r²/2)/r³. */
  private static void addSeries(double[] remainders, double[] low, int count) {
    for (int i = 0; i < count; i++) {
      double r = remainders[i], square = r * r;
      double p = -0.12500915579733438 * r + 0.14286731595470797;
      p = p * r - 0.16666666645710368;
      p = p * r + 0.19999999976715255;
      p = p * r - 0.2500000000000007;
      p = p * r + 0.33333333333333415;
      low[i] = (low[i] + square * r * p) - 0.5 * square;
    }
  }

  private static void add(double[] high, double[] r, double[] low, int count) {
    for (int i = 0; i < count; i++) {
      high[i] += r[i] + low[i];
    }
  }
}
