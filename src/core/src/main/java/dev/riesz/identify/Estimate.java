package dev.riesz.identify;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.PolynomialZeros;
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
  /**
   * Returns a stable model's gain, its modes from the slowest, and then its zeros in the same
   * terms. A zero in the right half-plane has a negative time constant or damping.
   */
  public static List<Estimate> describe(TransferFunction model) {
    require(model.isStable(), "the model must be stable, but is %s", model);
    return describe(
        Lags.of(model.denominator()),
        Lags.weights(model.numerator(), model.denominator()),
        0,
        gradient -> Double.NaN);
  }

  /**
   * The function turns a gradient by the log lags and the cₖ into a standard error. The period is
   * the T of an integrator 1/(Ts), or 0.
   */
  static List<Estimate> describe(
      Lags lags, double[] c, double period, ToDoubleFunction<double[]> error) {
    double unit = period > 0 ? 1 / period : 1;
    List<Estimate> list = new ArrayList<>();
    list.add(
        new Estimate(
            period > 0 ? "integrator gain" : "gain",
            unit * c[0],
            unit * error.applyAsDouble(Vectors.unit(lags.order() + c.length, lags.order()))));
    list.addAll(
        modes(
            "",
            lags,
            0,
            Vectors.filled(lags.order() + 1, 1),
            gradient -> error.applyAsDouble(Arrays.copyOf(gradient, lags.order()))));
    list.addAll(modes("zero ", lags, period, c, error));
    return List.copyOf(list);
  }

  /** The zeros of P = Σ cₖaₖsᵏ. A change dP at a zero p moves log p by −dP/(p·P′(p)). */
  private static List<Estimate> modes(
      String prefix, Lags lags, double period, double[] c, ToDoubleFunction<double[]> error) {
    int n = lags.order(), real = 0, pairs = 0;
    List<Estimate> list = new ArrayList<>();
    for (Complex p :
        PolynomialZeros.of(
            lags.polynomial(Vectors.tabulate(c.length, k -> k > n ? period * c[k] : c[k])))) {
      Complex[] changes = new Complex[n + c.length];
      Arrays.fill(changes, Complex.ZERO);
      Complex slope = Complex.ZERO, power = Complex.ONE;
      for (int k = 0; k < c.length; k++) {
        power = k == 0 ? power : power.multiply(p).multiply(k > n ? period : lags.time(k - 1));
        changes[n + k] = power;
        slope = slope.add(power.multiply(k * c[k]));
        for (int j = 0; j < Math.min(k, n); j++) {
          changes[j] = changes[j].add(power.multiply(c[k]));
        }
      }
      Complex divisor = slope;
      double radial =
          error.applyAsDouble(
              Vectors.tabulate(changes.length, j -> changes[j].divide(divisor).getReal()));
      if (p.getImaginary() == 0) {
        list.add(
            new Estimate(prefix + "time constant " + ++real, -1 / p.getReal(), radial / p.abs()));
      } else if (p.getImaginary() > 0) {
        double angular =
            error.applyAsDouble(
                Vectors.tabulate(changes.length, j -> changes[j].divide(divisor).getImaginary()));
        list.add(new Estimate(prefix + "frequency " + ++pairs, p.abs(), radial * p.abs()));
        list.add(
            new Estimate(
                prefix + "damping " + pairs,
                -p.getReal() / p.abs(),
                angular * p.getImaginary() / p.abs()));
      }
    }
    return list;
  }

  /** The standard error of a function with this gradient. An unknown on a bound is held there. */
  static double deltaMethod(double[][] covariance, double[] gradient) {
    double variance = 0, largest = Vectors.maxAbs(gradient);
    for (int i = 0; i < gradient.length; i++) {
      if (Math.abs(gradient[i]) > 0.1 * largest && !Double.isFinite(covariance[i][i])) {
        return covariance[i][i];
      }
      for (int j = 0; j < gradient.length; j++) {
        variance +=
            Double.isFinite(covariance[i][j]) ? gradient[i] * covariance[i][j] * gradient[j] : 0;
      }
    }
    return Math.sqrt(Math.max(0, variance));
  }
}
