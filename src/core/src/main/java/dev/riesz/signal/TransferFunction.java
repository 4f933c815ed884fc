package dev.riesz.signal;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.PolynomialZeros;
import dev.riesz.internal.Polynomials;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.internal.Lags;
import dev.riesz.signal.internal.Simulation;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * A real rational function of s. Coefficients are in descending powers, as in MATLAB and SciPy.
 * Immutable.
 */
public final class TransferFunction {
  /**
   * The relative size that is put down to rounding, both in the real part of a computed pole and in
   * the numerator's value there. A much larger one would cancel poles that are really present.
   */
  private static final double CANCELLATION_TOLERANCE = 1e-12;

  private final double[] numerator;
  private final double[] denominator;

  private TransferFunction(double[] numerator, double[] denominator) {
    this.numerator = numerator;
    this.denominator = denominator;
  }

  /**
   * Returns numerator(s)/denominator(s). Leading zeros are dropped.
   *
   * @throws IllegalArgumentException if a coefficient is not finite, the denominator is zero, or
   *     the function is improper
   */
  public static TransferFunction of(double[] numerator, double[] denominator) {
    require(numerator.length > 0, "the numerator has no coefficients");
    require(
        Vectors.maxAbs(Checks.finite(denominator, "denominator")) > 0, "the denominator is zero");
    double[] top = Polynomials.trim(Checks.finite(numerator, "numerator"));
    double[] bottom = Polynomials.trim(denominator);
    require(
        top.length <= bottom.length,
        "the transfer function is improper: its numerator has degree %d, above the denominator's"
            + " %d",
        top.length - 1,
        bottom.length - 1);
    return new TransferFunction(top, bottom);
  }

  /** Returns the numerator's coefficients. */
  public double[] numerator() {
    return numerator.clone();
  }

  /** Returns the denominator's coefficients. */
  public double[] denominator() {
    return denominator.clone();
  }

  /** Returns the number of poles. */
  public int order() {
    return denominator.length - 1;
  }

  /** Returns the value at s. */
  public Complex at(Complex s) {
    return Polynomials.evaluate(numerator, order(), s)
        .divide(Polynomials.evaluate(denominator, order(), s));
  }

  /** Returns the value at s = 0, where a stable system's step response ends. */
  public double gain() {
    return numerator[numerator.length - 1] / denominator[order()];
  }

  /** Returns the poles, slowest first. */
  public List<Complex> poles() {
    return List.copyOf(PolynomialZeros.of(denominator));
  }

  /** Returns the zeros, slowest first. */
  public List<Complex> zeros() {
    return List.copyOf(PolynomialZeros.of(numerator));
  }

  /** Returns whether every pole has a negative real part. */
  public boolean isStable() {
    return Polynomials.isHurwitz(denominator);
  }

  /** Returns a stable system's response to a unit step, at rising times from 0 on. */
  public double[] stepResponse(double... times) {
    return response(times, /* slope= */ false);
  }

  /**
   * Returns a stable system's impulse response, at rising times from 0 on. The Dirac impulse that a
   * direct feedthrough adds at t = 0 is left out.
   */
  public double[] impulseResponse(double... times) {
    return response(times, /* slope= */ true);
  }

  /**
   * Simulates a unit step at t = 0, and returns the output or its slope, which is the impulse
   * response.
   */
  private double[] response(double[] times, boolean slope) {
    requireStable("the system");
    double[] t = Vectors.concat(new double[1], Checks.finite(times, "times"));
    require(
        IntStream.range(1, t.length).allMatch(k -> t[k] >= t[k - 1]),
        "the times must rise from 0 on");
    Lags lags = Lags.of(denominator);
    Simulation simulation =
        new Simulation(
            lags,
            Arrays.copyOf(Lags.weights(numerator, denominator), order() + 1),
            /* sensitivities= */ false);
    return Arrays.copyOfRange(
        simulation
            .run(
                t,
                Vectors.filled(t.length, 1),
                0,
                0,
                slope ? simulation.slope() : simulation.output())[0],
        1,
        t.length);
  }

  /** Returns the same function with a leading denominator coefficient of 1. */
  public TransferFunction monic() {
    return of(
        Vectors.map(numerator, c -> c / denominator[0]),
        Vectors.map(denominator, c -> c / denominator[0]));
  }

  /**
   * Returns the same function without the poles on or right of the imaginary axis that a zero
   * cancels, to within rounding.
   */
  public TransferFunction cancelUnstablePoles() {
    for (Complex pole : poles()) {
      double[] factor = PolynomialZeros.factor(pole);
      int degree = numerator.length - 1;
      if (pole.getReal() >= -CANCELLATION_TOLERANCE * pole.abs()
          && factor.length <= numerator.length
          && Polynomials.evaluate(numerator, degree, pole).abs()
              <= CANCELLATION_TOLERANCE
                  * Polynomials.evaluate(Vectors.abs(numerator), degree, new Complex(pole.abs()))
                      .abs()) {
        return of(
                Polynomials.quotient(numerator, factor), Polynomials.quotient(denominator, factor))
            .cancelUnstablePoles();
      }
    }
    return this;
  }

  void requireStable(String name) {
    if (!isStable()) {
      Complex pole = Collections.max(poles(), Comparator.comparingDouble(Complex::getReal));
      throw new IllegalArgumentException(
          format(
              "%s is unstable: %s has a pole at %.6g%+.6gi, and all must have a negative real part",
              name, this, pole.getReal(), pole.getImaginary()));
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TransferFunction that
        && Arrays.equals(numerator, that.numerator)
        && Arrays.equals(denominator, that.denominator);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(numerator) + Arrays.hashCode(denominator);
  }

  /** Returns the formula, to six digits. */
  @Override
  public String toString() {
    return text(numerator) + " / " + text(denominator);
  }

  private static String text(double[] p) {
    StringBuilder text = new StringBuilder();
    for (int k = 0; k < p.length; k++) {
      int power = p.length - 1 - k;
      if (p[k] != 0 || p.length == 1) {
        String size =
            format("%.6g", Math.abs(p[k]))
                .replaceFirst("(\\.\\d*?)0*(e|$)", "$1$2")
                .replaceFirst("\\.(e|$)", "$1");
        String variable = power == 0 ? "" : power == 1 ? "s" : "s^" + power;
        text.append(k == 0 ? (p[k] < 0 ? "-" : "") : p[k] < 0 ? " - " : " + ");
        text.append(size.equals("1") && power > 0 ? variable : (size + " " + variable).strip());
      }
    }
    return p.length == 1 ? text.toString() : "(" + text + ")";
  }
}
