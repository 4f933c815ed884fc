package dev.riesz.autodiff.internal.elementary;

/**
 * The hyperbolic tangent, by tanh(c + d) = T + t(1 − T²)/(1 + Tt), where T = tanh c at a node and t
 * = tanh d. The JDK's can err by more than 2 ulp.
 */
final class HyperbolicTangent {
  /** From here on the hyperbolic tangent rounds to 1. */
  private static final double FLAT = 20;

  /** Lambert's continued fraction has converged at this depth, up to where tanh is flat. */
  private static final int DEPTH = 40;

  private static final OddTable TABLE = new OddTable(HyperbolicTangent::continuedFraction);

  private HyperbolicTangent() {}

  private static double continuedFraction(double x) {
    DoubleDouble a = DoubleDouble.of(Math.min(x, FLAT)),
        square = a.times(a),
        denominator = DoubleDouble.of(2 * DEPTH + 1);
    for (int k = DEPTH; k > 0; k--) {
      denominator = square.div(denominator).plus(2 * k - 1);
    }
    return a.div(denominator).high();
  }

  static double value(double x) {
    double size = Math.abs(x),
        a = size > FLAT ? FLAT : size,
        c = OddTable.node(a),
        d = a - c,
        z = d * d;
    // Taylor's series serves, since d grows only where 1 − T² has become tiny.
    double t = d - d * z * (1.0 / 3 - z * (2.0 / 15 - z * (17.0 / 315 - z * (62.0 / 2835))));
    double atNode = TABLE.at(c);
    return Math.copySign(atNode + t * (1 - atNode * atNode) / (1 + atNode * t), x);
  }

  /** 1 − tanh² would cancel to 0 in the tails. */
  static double slope(double x) {
    return slopeFromDecay(Math.exp(-2 * Math.abs(x)));
  }

  static void slopes(double[] x, double[] slopes, int count, Workspace work) {
    for (int i = 0; i < count; i++) {
      slopes[i] = -2 * Math.abs(x[i]);
    }
    Exponential.values(slopes, slopes, count, work);
    for (int i = 0; i < count; i++) {
      slopes[i] = slopeFromDecay(slopes[i]);
    }
  }

  private static double slopeFromDecay(double e) {
    return 4 * e / ((1 + e) * (1 + e));
  }
}
