package dev.riesz.function.internal.basis;

import dev.riesz.internal.Vectors;
import java.util.Arrays;

/** Series Σcₖ·Pₖ(t) of Legendre polynomials on (−1, 1), where Pₖ(1) = 1 and ∫Pₖ² = 2/(2k + 1). */
public final class Legendre {
  /** The factors of the three-term recurrence are tabulated up to this degree. */
  private static final int TABULATED = 64;

  private static final double[] RATIOS = Vectors.tabulate(TABULATED, k -> k / (k + 1.0));

  private Legendre() {}

  private static double ratio(int k) {
    return k < TABULATED ? RATIOS[k] : k / (k + 1.0);
  }

  /** Fills an array with a derivative of P₀, P₁ and so on at t. */
  public static double[] basis(double t, int derivative, double[] values) {
    double before = 0, now = 1;
    for (int k = 0; k < values.length; k++) {
      values[k] = now;
      double next = t * now + ratio(k) * (t * now - before);
      before = now;
      now = next;
    }
    for (int d = 0; d < derivative; d++) {
      differentiateBasis(values);
    }
    return values;
  }

  /** Turns the values of the Pₖ into their slopes, by P′ₖ₊₁ = P′ₖ₋₁ + (2k + 1)·Pₖ. */
  private static void differentiateBasis(double[] values) {
    double before = 0, now = 0;
    for (int k = 0; k < values.length; k++) {
      double next = before + (2 * k + 1) * values[k];
      values[k] = now;
      before = now;
      now = next;
    }
  }

  /** Returns the value of a series, by Clenshaw's recurrence. */
  public static double value(double[] series, double t) {
    double next = 0, afterNext = 0;
    for (int k = series.length - 1; k >= 0; k--) {
      double now = series[k] + (1 + ratio(k)) * t * next - ratio(k + 1) * afterNext;
      afterNext = next;
      next = now;
    }
    return next;
  }

  /** Returns the series of the derivative, times a factor. It has one term at least. */
  public static double[] derivative(double[] series, double factor) {
    double[] slope = new double[Math.max(1, series.length - 1)], sums = new double[2];
    for (int k = series.length - 2; k >= 0; k--) {
      sums[k % 2] += series[k + 1];
      slope[k] = factor * (2 * k + 1) * sums[k % 2];
    }
    return slope;
  }

  /** Returns the series of the integral from −1, times a factor. */
  public static double[] antiderivative(double[] series, double factor) {
    double[] integral = new double[series.length + 1];
    for (int k = 0; k < series.length; k++) {
      // The integral of Pₖ is (Pₖ₊₁ − Pₖ₋₁)/(2k + 1), and that of P₀ is P₁ + P₀.
      double term = factor * series[k] / (2 * k + 1);
      integral[k + 1] += term;
      integral[Math.max(0, k - 1)] += k == 0 ? term : -term;
    }
    return integral;
  }

  /**
   * Returns the first terms of the same polynomial's series on the interval (from, to), which is
   * then mapped to (−1, 1). Each new coefficient is a sum over the old ones of its degree and
   * above, so small high coefficients keep their relative accuracy, as derivatives need.
   */
  public static double[] restricted(double[] series, double from, double to, int terms) {
    double centre = (from + to) / 2, radius = (to - from) / 2;
    int n = series.length;
    // Clenshaw's recurrence, run on series in the new variable s, where t = centre + radius·s.
    double[] next = new double[n + 1], afterNext = new double[n + 1];
    for (int k = n - 1; k >= 0; k--) {
      for (int j = 0; j < n - k; j++) {
        double timesS =
            (j > 0 ? next[j - 1] * j / (2 * j - 1) : 0) + next[j + 1] * (j + 1) / (2 * j + 3);
        afterNext[j] =
            (1 + ratio(k)) * (centre * next[j] + radius * timesS) - ratio(k + 1) * afterNext[j];
      }
      afterNext[0] += series[k];
      double[] spent = next;
      next = afterNext;
      afterNext = spent;
    }
    return Arrays.copyOf(next, terms);
  }
}
