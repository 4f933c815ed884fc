package dev.riesz.autodiff.internal.elementary;

/**
 * A number of about 30 digits, as an unevaluated sum in Dekker's manner. It serves to fill tables,
 * so it knows nothing of overflow or cancellation.
 *
 * @param high the nearest double
 * @param low what remains
 */
record DoubleDouble(double high, double low) {
  /** Veltkamp's constant, which splits off the leading 26 bits of a number. */
  private static final double SPLITTER = 0x1p27 + 1;

  static DoubleDouble of(double x) {
    return new DoubleDouble(x, 0);
  }

  /** The leading 26 bits of x. The product of two such numbers is exact. */
  static double head(double x) {
    double spread = x * SPLITTER;
    return spread - (spread - x);
  }

  private static DoubleDouble sum(double large, double small) {
    double sum = large + small;
    return new DoubleDouble(sum, (large - sum) + small);
  }

  DoubleDouble plus(double x) {
    double sum = high + x, part = sum - high;
    return sum(sum, (high - (sum - part)) + (x - part) + low);
  }

  DoubleDouble times(DoubleDouble y) {
    double product = high * y.high;
    return sum(product, productError(high, y.high) + high * y.low + low * y.high);
  }

  DoubleDouble div(DoubleDouble y) {
    double q = high / y.high;
    return sum(q, (high - q * y.high - productError(q, y.high) + low - q * y.low) / y.high);
  }

  /** The exact product less the rounded one. */
  private static double productError(double x, double y) {
    double a = head(x), b = head(y);
    return a * b - x * y + a * (y - b) + (x - a) * b + (x - a) * (y - b);
  }
}
