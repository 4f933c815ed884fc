package dev.riesz.autodiff;

/**
 * A complex number whose parts carry their derivatives, for formulas such as an impedance. Square
 * roots, powers and logarithms take the principal branch.
 *
 * @param re the real part
 * @param im the imaginary part
 */
public record ComplexReal(Real re, Real im) {
  /** Returns a constant. */
  public static ComplexReal of(double re, double im) {
    return new ComplexReal(Real.of(re), Real.of(im));
  }

  /** Returns a real number as a complex one. */
  public static ComplexReal of(Real re) {
    return new ComplexReal(re, Real.of(0));
  }

  /** Returns entry k of a vector of a complex space, from the components that a formula gets. */
  public static ComplexReal entry(Real[] components, int k) {
    return new ComplexReal(components[2 * k], components[2 * k + 1]);
  }

  /** Returns this + z. */
  public ComplexReal plus(ComplexReal z) {
    return new ComplexReal(re.plus(z.re), im.plus(z.im));
  }

  /** Returns this + x. */
  public ComplexReal plus(Real x) {
    return new ComplexReal(re.plus(x), im);
  }

  /** Returns this + c. */
  public ComplexReal plus(double c) {
    return new ComplexReal(re.plus(c), im);
  }

  /** Returns this − z. */
  public ComplexReal minus(ComplexReal z) {
    return new ComplexReal(re.minus(z.re), im.minus(z.im));
  }

  /** Returns this·z. */
  public ComplexReal times(ComplexReal z) {
    return new ComplexReal(
        re.times(z.re).minus(im.times(z.im)), re.times(z.im).plus(im.times(z.re)));
  }

  /** Returns this·x. */
  public ComplexReal times(Real x) {
    return new ComplexReal(re.times(x), im.times(x));
  }

  /** Returns this·c. */
  public ComplexReal times(double c) {
    return new ComplexReal(re.times(c), im.times(c));
  }

  /** Returns this/z. */
  public ComplexReal div(ComplexReal z) {
    return times(z.reciprocal());
  }

  /** Returns 1/this. */
  public ComplexReal reciprocal() {
    Real size = abs();
    return new ComplexReal(re.div(size).div(size), im.div(size).div(size).negate());
  }

  /** Returns the conjugate. */
  public ComplexReal conjugate() {
    return new ComplexReal(re, im.negate());
  }

  /** Returns the magnitude. */
  public Real abs() {
    return re.hypot(im);
  }

  /** Returns the angle, from −π to π. */
  public Real arg() {
    return im.atan2(re);
  }

  /** Returns the exponential. */
  public ComplexReal exp() {
    return new ComplexReal(im.cos(), im.sin()).times(re.exp());
  }

  /** Returns the natural logarithm. */
  public ComplexReal log() {
    return new ComplexReal(abs().log(), arg());
  }

  /** Returns this to a real power. */
  public ComplexReal pow(Real exponent) {
    Real angle = arg().times(exponent);
    return new ComplexReal(angle.cos(), angle.sin()).times(abs().pow(exponent));
  }

  /** Returns the square root. */
  public ComplexReal sqrt() {
    return pow(Real.of(0.5));
  }

  /** Returns the hyperbolic tangent. */
  public ComplexReal tanh() {
    Real real = re.tanh(), tangent = im.tan();
    return new ComplexReal(real, tangent).div(new ComplexReal(Real.of(1), real.times(tangent)));
  }
}
