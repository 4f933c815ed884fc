package dev.riesz.autodiff.internal.elementary;

/** sinh and cosh. The JDK's err by 2.5 ulp where eˣ overflows and they do not. */
final class Hyperbolic {
  // That range lies between these.
  private static final double FROM = 709;
  private static final double TO = 711;

  // log 4 in two parts, of which the first is subtracted exactly.
  private static final double LOG_4_HIGH = 1.375;
  private static final double LOG_4_LOW = 0.01129436111989062;

  private Hyperbolic() {}

  static double sinh(double x) {
    return nearlyOverflows(x) ? Math.copySign(halfExp(x), x) : Math.sinh(x);
  }

  static double cosh(double x) {
    return nearlyOverflows(x) ? halfExp(x) : Math.cosh(x);
  }

  private static boolean nearlyOverflows(double x) {
    return Math.abs(x) > FROM && Math.abs(x) < TO;
  }

  private static double halfExp(double x) {
    return 2 * Exponential.ofSum(Math.abs(x) - LOG_4_HIGH, -LOG_4_LOW);
  }
}
