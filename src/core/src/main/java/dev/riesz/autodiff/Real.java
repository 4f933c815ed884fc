package dev.riesz.autodiff;

import dev.riesz.autodiff.internal.elementary.Bivariate;
import dev.riesz.autodiff.internal.elementary.Univariate;
import dev.riesz.internal.Vectors;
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
    return Double.isFinite(a + b)
        ? Vectors.combine(a, x, b, y, new double[x.length])
        : Vectors.combine(1, scaled(a, x), 1, scaled(b, y), new double[x.length]);
  }

  /**
   * A factor times partial derivatives. An infinite slope, as of a root at 0, must not spoil those
   * in the unknowns on which its argument does not depend.
   */
  static double[] scaled(double factor, double[] partials) {
    return Double.isFinite(factor)
        ? Vectors.times(factor, partials)
        : Vectors.map(partials, partial -> partial == 0 ? 0 : factor * partial);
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

  // Each function below names its own constant. In a helper that they shared, the call would have
  // many receivers, and the JIT could no longer be relied on to inline it and remove the result.

  /** Returns the square root. */
  public Real sqrt() {
    double result = Univariate.SQRT.value(value);
    return chain(result, factor == 0 ? 0 : Univariate.SQRT.slope(value, result));
  }

  /** Returns this to a constant power. */
  public Real pow(double exponent) {
    double result = Bivariate.POW.value(value, exponent);
    return chain(result, factor == 0 ? 0 : Bivariate.POW.slopeInFirst(value, exponent, result));
  }

  /** Returns this to a power. */
  public Real pow(Real exponent) {
    Real power = pow(exponent.value);
    return power.chain(
        power.value,
        1,
        exponent,
        exponent.factor == 0 ? 0 : Bivariate.POW.slopeInSecond(value, exponent.value, power.value));
  }

  /** Returns the exponential. */
  public Real exp() {
    double result = Univariate.EXP.value(value);
    return chain(result, Univariate.EXP.slope(value, result));
  }

  /** Returns exp(this) − 1, accurately near 0. */
  public Real expm1() {
    double result = Univariate.EXPM1.value(value);
    return chain(result, factor == 0 ? 0 : Univariate.EXPM1.slope(value, result));
  }

  /** Returns the natural logarithm. */
  public Real log() {
    double result = Univariate.LOG.value(value);
    return chain(result, factor == 0 ? 0 : Univariate.LOG.slope(value, result));
  }

  /** Returns log(1 + this), accurately near 0. */
  public Real log1p() {
    double result = Univariate.LOG1P.value(value);
    return chain(result, factor == 0 ? 0 : Univariate.LOG1P.slope(value, result));
  }

  /** Returns the sine. */
  public Real sin() {
    double result = Univariate.SIN.value(value);
    return chain(result, factor == 0 ? 0 : Univariate.SIN.slope(value, result));
  }

  /** Returns the cosine. */
  public Real cos() {
    double result = Univariate.COS.value(value);
    return chain(result, factor == 0 ? 0 : Univariate.COS.slope(value, result));
  }

  /** Returns the tangent. */
  public Real tan() {
    double result = Univariate.TAN.value(value);
    return chain(result, Univariate.TAN.slope(value, result));
  }

  /** Returns the arc sine. */
  public Real asin() {
    double result = Univariate.ASIN.value(value);
    return chain(result, factor == 0 ? 0 : Univariate.ASIN.slope(value, result));
  }

  /** Returns the arc cosine. */
  public Real acos() {
    double result = Univariate.ACOS.value(value);
    return chain(result, factor == 0 ? 0 : Univariate.ACOS.slope(value, result));
  }

  /** Returns the arc tangent. */
  public Real atan() {
    double result = Univariate.ATAN.value(value);
    return chain(result, factor == 0 ? 0 : Univariate.ATAN.slope(value, result));
  }

  /** Returns the angle of the point (x, this). */
  public Real atan2(Real x) {
    double result = Bivariate.ATAN2.value(value, x.value);
    return chain(
        result,
        Bivariate.ATAN2.slopeInFirst(value, x.value, result),
        x,
        Bivariate.ATAN2.slopeInSecond(value, x.value, result));
  }

  /** Returns the hyperbolic sine. */
  public Real sinh() {
    double result = Univariate.SINH.value(value);
    return chain(result, factor == 0 ? 0 : Univariate.SINH.slope(value, result));
  }

  /** Returns the hyperbolic cosine. */
  public Real cosh() {
    double result = Univariate.COSH.value(value);
    return chain(result, factor == 0 ? 0 : Univariate.COSH.slope(value, result));
  }

  /** Returns the hyperbolic tangent. */
  public Real tanh() {
    double result = Univariate.TANH.value(value);
    return chain(result, factor == 0 ? 0 : Univariate.TANH.slope(value, result));
  }

  /** Returns √(this² + y²), without overflow. At (0, 0) its slope is taken along this. */
  public Real hypot(Real y) {
    double result = Bivariate.HYPOT.value(value, y.value);
    return chain(
        result,
        Bivariate.HYPOT.slopeInFirst(value, y.value, result),
        y,
        Bivariate.HYPOT.slopeInSecond(value, y.value, result));
  }

  /** Returns the cube root. */
  public Real cbrt() {
    double result = Univariate.CBRT.value(value);
    return chain(result, factor == 0 ? 0 : Univariate.CBRT.slope(value, result));
  }

  /** Returns the logarithm to base 10. */
  public Real log10() {
    double result = Univariate.LOG10.value(value);
    return chain(result, factor == 0 ? 0 : Univariate.LOG10.slope(value, result));
  }

  /** Returns the error function. */
  public Real erf() {
    double result = Univariate.ERF.value(value);
    return chain(result, factor == 0 ? 0 : Univariate.ERF.slope(value, result));
  }

  /** Returns 1 − erf(this), accurately in the tail. */
  public Real erfc() {
    double result = Univariate.ERFC.value(value);
    return chain(result, factor == 0 ? 0 : Univariate.ERFC.slope(value, result));
  }

  /** Returns log Γ of a positive number. */
  public Real logGamma() {
    double result = Univariate.LOG_GAMMA.value(value);
    return chain(result, factor == 0 ? 0 : Univariate.LOG_GAMMA.slope(value, result));
  }

  /** Returns the absolute value, whose slope at 0 is taken as 1. */
  public Real abs() {
    double result = Univariate.ABS.value(value);
    return chain(result, Univariate.ABS.slope(value, result));
  }

  /** Returns the larger of this and y; this, if they are equal. */
  public Real max(Real y) {
    double result = Bivariate.MAX.value(value, y.value);
    return Bivariate.MAX.slopeInSecond(value, y.value, result) == 0 ? this : y;
  }

  /** Returns the smaller of this and y; this, if they are equal. */
  public Real min(Real y) {
    double result = Bivariate.MIN.value(value, y.value);
    return Bivariate.MIN.slopeInSecond(value, y.value, result) == 0 ? this : y;
  }

  @Override
  public String toString() {
    return Double.toString(value);
  }
}
