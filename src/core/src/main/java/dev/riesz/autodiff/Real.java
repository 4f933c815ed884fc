package dev.riesz.autodiff;

import dev.riesz.internal.Vectors;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.special.Gamma;
import org.jspecify.annotations.Nullable;

/**
 * A number that carries its derivative. Write a formula with these, and {@link Autodiff} runs it in
 * either mode. Loops and branches on {@link #value()} are fine; arithmetic on it is not tracked. A
 * number that depends on the unknowns must not be kept from one evaluation to the next.
 */
public final class Real {
  /** The node of a number that depends on the unknowns, in an evaluation for the value alone. */
  static final int UNTRACKED = -1;

  private final double value;

  // The differential is `factor` times that of a base: a node of a tape, a vector of partial
  // derivatives, or the single variable of a scalar function. Functions of one number change only
  // the factor, so they record and allocate nothing. A constant has the factor 0. With partial
  // derivatives, the node numbers the evaluation.
  final double factor;
  final @Nullable Tape tape;
  final int node;
  final double @Nullable [] partials;

  Real(double value, double factor, @Nullable Tape tape, int node, double @Nullable [] partials) {
    this.value = value;
    this.factor = factor;
    this.tape = tape;
    this.node = node;
    this.partials = partials;
  }

  /** Returns a constant. */
  public static Real of(double constant) {
    return new Real(constant, 0, null, 0, null);
  }

  /** The variable of a function of one number, whose result then holds the slope as its factor. */
  static Real variable(double value) {
    return new Real(value, 1, null, 0, null);
  }

  /** Returns the plain number. */
  public double value() {
    return value;
  }

  /** Returns f(this) for a function of your own, given its value and its slope here. */
  public Real chain(double result, double slope) {
    return new Real(result, through(slope), tape, node, partials);
  }

  /** The factor times a slope. */
  private double through(double slope) {
    double product = factor * slope;
    return Double.isNaN(product) ? limit(value, factor, slope) : product;
  }

  /**
   * A constant stays one. A slope that is 0 because the number has overflowed, or nearly, wins over
   * a factor that has too, as in 1/(1 + eˣ).
   */
  private static double limit(double value, double factor, double slope) {
    return factor == 0 || (slope == 0 && Math.abs(value) > 1e150) ? 0 : Double.NaN;
  }

  @SuppressWarnings("ReferenceEquality")
  private Real chain(double result, double slope, Real other, double otherSlope) {
    double a = through(slope), b = other.through(otherSlope), sum = 1;
    Tape on = tape;
    int at = node;
    double[] base = partials;
    if (on != null && on == other.tape && at != other.node) {
      at = on.push(at, a, other.node, b);
    } else if ((at | other.node) < 0) {
      at = UNTRACKED;
      on = null;
      sum = 0;
    } else if (a == 0) {
      on = other.tape;
      at = other.node;
      base = other.partials;
      sum = b;
    } else if (b == 0 || (on == other.tape && at == other.node && base == other.partials)) {
      sum = a + b;
    } else {
      base = mix(a, at == other.node ? base : null, b, other.partials);
    }
    return new Real(result, sum, on, at, base); // one allocation site, which the JIT can remove
  }

  private static double[] mix(double a, double @Nullable [] x, double b, double @Nullable [] y) {
    if (x == null || y == null || x.length != y.length) {
      throw foreign();
    }
    return Vectors.combine(a, x, b, y, new double[x.length]);
  }

  static IllegalArgumentException foreign() {
    return new IllegalArgumentException(
        "the formula uses a Real that was kept from another evaluation");
  }

  /** Returns this + y. */
  public Real plus(Real y) {
    return chain(value + y.value, 1, y, 1);
  }

  /** Returns this + c. */
  public Real plus(double c) {
    return chain(value + c, 1);
  }

  /** Returns this − y. */
  public Real minus(Real y) {
    return chain(value - y.value, 1, y, -1);
  }

  /** Returns this − c. */
  public Real minus(double c) {
    return chain(value - c, 1);
  }

  /** Returns this·y. */
  public Real times(Real y) {
    return chain(value * y.value, y.value, y, value);
  }

  /** Returns this·c. */
  public Real times(double c) {
    return chain(value * c, c);
  }

  /** Returns this/y. */
  public Real div(Real y) {
    double quotient = value / y.value;
    return chain(quotient, 1 / y.value, y, -quotient / y.value);
  }

  /** Returns this/c. */
  public Real div(double c) {
    return chain(value / c, 1 / c);
  }

  /** Returns −this. */
  public Real negate() {
    return times(-1);
  }

  /** Returns 1/this. */
  public Real reciprocal() {
    return chain(1 / value, -1 / value / value);
  }

  /** Returns this·this. */
  public Real square() {
    return chain(value * value, 2 * value);
  }

  /** Returns the square root. */
  public Real sqrt() {
    double root = Math.sqrt(value);
    return chain(root, 0.5 / root);
  }

  /** Returns this to a constant power. */
  public Real pow(double exponent) {
    return chain(
        Math.pow(value, exponent),
        factor == 0 || exponent == 0 ? 0 : exponent * Math.pow(value, exponent - 1));
  }

  /** Returns this to a power. */
  public Real pow(Real exponent) {
    Real power = pow(exponent.value);
    return power.chain(
        power.value,
        1,
        exponent,
        exponent.factor == 0 || power.value == 0 ? 0 : power.value * Math.log(value));
  }

  /** Returns the exponential. */
  public Real exp() {
    double exp = Math.exp(value);
    return chain(exp, exp);
  }

  /** Returns exp(this) − 1, accurately near 0. */
  public Real expm1() {
    return chain(Math.expm1(value), factor == 0 ? 0 : Math.exp(value));
  }

  /** Returns the natural logarithm. */
  public Real log() {
    return chain(Math.log(value), 1 / value);
  }

  /** Returns log(1 + this), accurately near 0. */
  public Real log1p() {
    return chain(Math.log1p(value), 1 / (1 + value));
  }

  /** Returns the sine. */
  public Real sin() {
    return chain(Math.sin(value), factor == 0 ? 0 : Math.cos(value));
  }

  /** Returns the cosine. */
  public Real cos() {
    return chain(Math.cos(value), factor == 0 ? 0 : -Math.sin(value));
  }

  /** Returns the tangent. */
  public Real tan() {
    double tan = Math.tan(value);
    return chain(tan, 1 + tan * tan);
  }

  /** Returns the arc sine. */
  public Real asin() {
    return chain(Math.asin(value), 1 / Math.sqrt((1 - value) * (1 + value)));
  }

  /** Returns the arc cosine. */
  public Real acos() {
    return chain(Math.acos(value), -1 / Math.sqrt((1 - value) * (1 + value)));
  }

  /** Returns the arc tangent. */
  public Real atan() {
    return chain(Math.atan(value), 1 / (1 + value * value));
  }

  /** Returns the angle of the point (x, this). */
  public Real atan2(Real x) {
    double r = Math.hypot(value, x.value);
    return chain(Math.atan2(value, x.value), x.value / r / r, x, -value / r / r);
  }

  /** Returns the hyperbolic sine. */
  public Real sinh() {
    return chain(Math.sinh(value), factor == 0 ? 0 : Math.cosh(value));
  }

  /** Returns the hyperbolic cosine. */
  public Real cosh() {
    return chain(Math.cosh(value), factor == 0 ? 0 : Math.sinh(value));
  }

  /** Returns the hyperbolic tangent. */
  public Real tanh() {
    // 1 − tanh² would cancel to 0 in the tails.
    double e = factor == 0 ? 0 : Math.exp(-2 * Math.abs(value));
    return chain(Math.tanh(value), 4 * e / ((1 + e) * (1 + e)));
  }

  /** Returns √(this² + y²), without overflow. At (0, 0) its slope is taken along this. */
  public Real hypot(Real y) {
    double r = Math.hypot(value, y.value);
    return chain(r, r == 0 ? 1 : value / r, y, r == 0 ? 0 : y.value / r);
  }

  /** Returns the cube root. */
  public Real cbrt() {
    double root = Math.cbrt(value);
    return chain(root, 1 / (3 * root * root));
  }

  /** Returns the logarithm to base 10. */
  public Real log10() {
    return chain(Math.log10(value), 1 / (value * Math.log(10)));
  }

  /** Returns the error function. */
  public Real erf() {
    double slope = 2 / Math.sqrt(Math.PI) * Math.exp(-value * value);
    return chain(Math.abs(value) < 1e-9 ? slope * value : Erf.erf(value), slope);
  }

  /** Returns log Γ of a positive number. */
  public Real logGamma() {
    return chain(
        value == Double.POSITIVE_INFINITY ? value : Gamma.logGamma(value),
        factor == 0 ? 0 : digamma(value));
  }

  /** By its asymptotic series from 16 on. Commons Math's has only eight digits. */
  private static double digamma(double x) {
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

  /** Returns the absolute value, whose slope at 0 is taken as 1. */
  public Real abs() {
    return chain(Math.abs(value), value < 0 ? -1 : 1);
  }

  /** Returns the larger of this and y; this, if they are equal. */
  public Real max(Real y) {
    return y.value > value || Double.isNaN(y.value) ? y : this;
  }

  /** Returns the smaller of this and y; this, if they are equal. */
  public Real min(Real y) {
    return y.value < value || Double.isNaN(y.value) ? y : this;
  }

  @Override
  public String toString() {
    return Double.toString(value);
  }
}
