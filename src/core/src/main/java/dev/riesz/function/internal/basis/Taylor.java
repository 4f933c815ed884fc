package dev.riesz.function.internal.basis;

import dev.riesz.internal.Vectors;

/** Polynomials Σaₖ·sᵏ on [0, ∞], which continue a function beyond its last piece. */
public final class Taylor {
  private Taylor() {}

  /** Returns the value, which at s = ∞ is the limit. */
  public static double value(double[] powers, double s) {
    double value = 0;
    for (int k = powers.length - 1; k >= 0; k--) {
      value = (value == 0 ? 0 : value * s) + powers[k];
    }
    return value;
  }

  /** Returns the derivative. It has one term at least, unless the polynomial has none. */
  public static double[] derivative(double[] powers) {
    return powers.length <= 1
        ? new double[powers.length]
        : Vectors.tabulate(powers.length - 1, k -> (k + 1) * powers[k + 1]);
  }

  /** Returns the antiderivative with a given value at 0. */
  public static double[] antiderivative(double[] powers, double start) {
    return Vectors.tabulate(powers.length + 1, k -> k == 0 ? start : powers[k - 1] / k);
  }

  /** Returns the integral over an interval of positive length, which may be infinite. */
  public static double integral(double[] powers, double from, double length) {
    if (Double.isInfinite(length)) {
      double limit = value(powers, length);
      return limit == 0 ? 0 : limit * length;
    }
    // A difference of antiderivatives would cancel on a short interval far out.
    GaussRule rule = GaussRule.of(powers.length / 2 + 1);
    double[] values = Vectors.map(rule.nodes, t -> value(powers, from + (1 + t) / 2 * length));
    return Vectors.dot(rule.weights, values) / 2 * length;
  }
}
