package dev.riesz.identify;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Polynomials;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.TransferFunction;
import dev.riesz.signal.internal.Lags;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.complex.Complex;

/**
 * A quantity of a model, as an engineer reads it.
 *
 * @param name such as "gain" or "time constant 1"; frequencies are in radians per unit of time
 * @param value the estimate
 * @param standardError 0 if it was fixed, infinite if the data cannot determine it, and NaN if it
 *     lies on a bound or has none
 */
public record Estimate(String name, double value, double standardError) {
  /** Returns a stable model's gain, its modes from the slowest, and its numerator's other terms. */
  public static List<Estimate> describe(TransferFunction model) {
    require(model.isStable(), "the model must be stable, but is %s", model);
    return describe(Lags.of(model.denominator()), Lags.weights(model), gradient -> Double.NaN);
  }

  /** The function turns a gradient by the log lags and the cₖ into a standard error. */
  static List<Estimate> describe(Lags lags, double[] c, ToDoubleFunction<double[]> error) {
    int n = lags.order(), size = n + c.length;
    double[] a = lags.denominator(), b = lags.polynomial(c);
    List<Estimate> list =
        new ArrayList<>(
            List.of(new Estimate("gain", c[0], error.applyAsDouble(Vectors.unit(size, n)))));
    int real = 0, pairs = 0;
    for (Complex p : Polynomials.roots(a)) {
      // Scaling the terms of N above degree j moves log p by minus their sum over p·N′(p).
      Complex[] tails = new Complex[n + 1];
      Complex slope = Complex.ZERO, power = Complex.ONE;
      Arrays.fill(tails, Complex.ZERO);
      for (int k = 1; k <= n; k++) {
        power = power.multiply(p).multiply(lags.time(k - 1));
        slope = slope.add(power.multiply(k));
        for (int j = 0; j < k; j++) {
          tails[j] = tails[j].subtract(power);
        }
      }
      Complex divisor = slope;
      double radial =
          error.applyAsDouble(
              Vectors.tabulate(size, j -> j < n ? tails[j].divide(divisor).getReal() : 0));
      if (p.getImaginary() == 0) {
        list.add(new Estimate("time constant " + ++real, 1 / p.abs(), radial / p.abs()));
      } else if (p.getImaginary() > 0) {
        double angular =
            error.applyAsDouble(
                Vectors.tabulate(size, j -> j < n ? tails[j].divide(divisor).getImaginary() : 0));
        list.add(new Estimate("frequency " + ++pairs, p.abs(), radial * p.abs()));
        list.add(
            new Estimate(
                "damping " + pairs, -p.getReal() / p.abs(), angular * p.getImaginary() / p.abs()));
      }
    }
    for (int k = 1; k < c.length; k++) {
      int degree = k;
      double value = b[c.length - 1 - k];
      list.add(
          new Estimate(
              k == 1 ? "numerator s" : "numerator s^" + k,
              value,
              error.applyAsDouble(
                  Vectors.tabulate(
                      size, j -> j < degree ? value : j == n + degree ? a[n - degree] : 0))));
    }
    return List.copyOf(list);
  }
}
