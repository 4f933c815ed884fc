package dev.riesz.signal.internal;

import dev.riesz.internal.PolynomialZeros;
import dev.riesz.internal.Polynomials;
import dev.riesz.internal.Vectors;
import org.apache.commons.math3.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * A denominator N(s) = Σ aₖsᵏ = 1 + τ₁s(1 + τ₂s(1 + …)), by its ratios τₖ = aₖ/aₖ₋₁. They are
 * times, and for real poles far apart they are the time constants. A model is Σ cₖξₖ with ξₖ =
 * aₖsᵏ/N, so that neither the cₖ nor the states ξₖ depend on the unit of time.
 */
public final class Lags {
  private final double[] times;

  public Lags(double... times) {
    this.times = times;
  }

  /** From a stable polynomial, in descending powers. */
  public static Lags of(double[] denominator) {
    int n = denominator.length - 1;
    return new Lags(Vectors.tabulate(n, k -> denominator[n - k - 1] / denominator[n - k]));
  }

  /**
   * From any polynomial, with zeros mirrored into the left half-plane. Null if it is degenerate.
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

  /** The factor of a real pole, or of a pole and its conjugate, on the stable side. */
  public static Lags mode(Complex pole) {
    return pole.getImaginary() == 0
        ? new Lags(1 / pole.abs())
        : pair(pole.abs(), Math.max(1e-6, Math.abs(pole.getReal()) / pole.abs()));
  }

  public static Lags pair(double frequency, double damping) {
    return new Lags(2 * damping / frequency, 1 / (2 * damping * frequency));
  }

  public Lags times(Lags other) {
    return of(Polynomials.multiply(denominator(), other.denominator()));
  }

  public int order() {
    return times.length;
  }

  /** τₖ₊₁. */
  public double time(int k) {
    return times[k];
  }

  /** The coefficients of N, in descending powers. */
  public double[] denominator() {
    return polynomial(Vectors.filled(times.length + 1, 1));
  }

  /** The coefficients of Σ cₖaₖsᵏ, in descending powers. */
  public double[] polynomial(double[] c) {
    double[] p = new double[c.length];
    double a = 1;
    for (int k = 0; k < c.length; k++) {
      a *= k == 0 || k > times.length ? 1 : times[k - 1];
      p[c.length - 1 - k] = c[k] * a;
    }
    return p;
  }

  /** The cₖ of the model with this numerator and this denominator. */
  public static double[] weights(double[] top, double[] bottom) {
    return Vectors.tabulate(
        top.length, k -> top[top.length - 1 - k] / bottom[bottom.length - 1 - k]);
  }

  public boolean isStable() {
    double[] p = denominator();
    return p[0] > 0 && Polynomials.isHurwitz(p);
  }
}
