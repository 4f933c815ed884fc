package dev.riesz.signal.internal;

import dev.riesz.internal.PolynomialZeros;
import dev.riesz.internal.Polynomials;
import dev.riesz.internal.Vectors;
import org.apache.commons.math3.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * A denominator N(s) = Σ aₖsᵏ = 1 + τ₁s(1 + τ₂s(1 + …)), described by the ratios τₖ = aₖ/aₖ₋₁ of
 * its coefficients. These ratios, the lags, have the unit of time. If the poles are real and far
 * apart, they are close to the time constants.
 *
 * <p>A model with this denominator is written Σ cₖξₖ, with the filters ξₖ = aₖsᵏ/N. Neither the
 * weights cₖ nor the outputs of the filters depend on the unit of time, so a fit in the cₖ and the
 * log τₖ is equally well scaled in any unit.
 */
public final class Lags {
  /**
   * The least damping ratio given to a complex pair. An undamped pair would be unstable, and its
   * lags would be 0 and infinite.
   */
  private static final double LEAST_DAMPING = 1e-6;

  private final double[] times;

  public Lags(double... times) {
    this.times = times;
  }

  /** Returns the lags of a stable polynomial, whose coefficients are in descending powers. */
  public static Lags of(double[] denominator) {
    int n = denominator.length - 1;
    return new Lags(Vectors.tabulate(n, k -> denominator[n - k - 1] / denominator[n - k]));
  }

  /**
   * Returns the lags of a polynomial after its zeros have been mirrored into the left half-plane,
   * or null if that gives no stable polynomial of the same degree.
   */
  public static @Nullable Lags stabilised(double[] polynomial) {
    if (polynomial[0] == 0 || Vectors.firstNonFinite(polynomial) >= 0) {
      return null;
    }
    Lags lags = new Lags();
    for (Complex zero : PolynomialZeros.of(polynomial)) {
      lags = zero.getImaginary() < 0 ? lags : lags.times(mode(zero));
    }
    return lags.order() == polynomial.length - 1 && lags.isStable() ? lags : null;
  }

  /**
   * Returns the denominator of one real pole, or of a complex pole and its conjugate. An unstable
   * pole is mirrored into the left half-plane.
   */
  public static Lags mode(Complex pole) {
    return pole.getImaginary() == 0
        ? new Lags(1 / pole.abs())
        : pair(pole.abs(), Math.max(LEAST_DAMPING, Math.abs(pole.getReal()) / pole.abs()));
  }

  /**
   * Returns the denominator 1 + 2ζs/ω + s²/ω², for the natural frequency ω and the damping ratio ζ.
   */
  public static Lags pair(double frequency, double damping) {
    return new Lags(2 * damping / frequency, 1 / (2 * damping * frequency));
  }

  /** Returns the product of the two denominators. */
  public Lags times(Lags other) {
    return of(Polynomials.multiply(denominator(), other.denominator()));
  }

  public int order() {
    return times.length;
  }

  /** Returns τₖ₊₁, so that k counts from 0. */
  public double time(int k) {
    return times[k];
  }

  /** The coefficients of N, in descending powers. */
  public double[] denominator() {
    return polynomial(Vectors.filled(times.length + 1, 1));
  }

  /**
   * Returns the coefficients of Σ cₖaₖsᵏ, in descending powers. Beyond the order n of N, aₖ is
   * taken as aₙ.
   */
  public double[] polynomial(double[] c) {
    double[] p = new double[c.length];
    double a = 1;
    for (int k = 0; k < c.length; k++) {
      a *= k == 0 || k > times.length ? 1 : times[k - 1];
      p[c.length - 1 - k] = c[k] * a;
    }
    return p;
  }

  /** Returns the cₖ of the model top/bottom, whose coefficients are in descending powers. */
  public static double[] weights(double[] top, double[] bottom) {
    return Vectors.tabulate(
        top.length, k -> top[top.length - 1 - k] / bottom[bottom.length - 1 - k]);
  }

  public boolean isStable() {
    double[] p = denominator();
    return p[0] > 0 && Polynomials.isHurwitz(p);
  }
}
