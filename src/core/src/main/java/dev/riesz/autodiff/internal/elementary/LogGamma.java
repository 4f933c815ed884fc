package dev.riesz.autodiff.internal.elementary;

import org.apache.commons.math3.special.Gamma;

/** log Γ and its derivative, for positive arguments. */
final class LogGamma {
  private LogGamma() {}

  static double value(double x) {
    return x == Double.POSITIVE_INFINITY ? x : Gamma.logGamma(x);
  }

  /** By its asymptotic series from 16 on. Commons Math's has only eight digits. */
  static double digamma(double x) {
    double sum = 0, z = x > 0 ? x : Double.NaN;
    for (; z < 16; z++) {
      sum -= 1 / z;
    }
    double w = 1 / (z * z);
    return sum
        + Math.log(z)
        - 0.5 / z
        - w * (1.0 / 12 - w * (1.0 / 120 - w * (1.0 / 252 - w * (1.0 / 240 - w / 132))));
  }
}
