package dev.riesz.autodiff.internal.elementary;

import org.apache.commons.math3.special.Erf;

/** The error function and its complement. */
final class ErrorFunction {
  private ErrorFunction() {}

  static double erf(double x) {
    return Math.abs(x) < 1e-9 ? slope(x) * x : Erf.erf(x);
  }

  static double erfc(double x) {
    return Erf.erfc(x);
  }

  static double slope(double x) {
    return 2 / Math.sqrt(Math.PI) * Math.exp(-x * x);
  }
}
