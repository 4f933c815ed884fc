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
 *     lies on a bound or was not estimated from data
 */
public record Estimate(String name, double value, double standardError) {
  /**
   * A quantity counts as depending on an unknown if that partial derivative exceeds this share of
   * the largest. With a much smaller share, one undetermined unknown would leave no quantity with a
   * standard error.
   */
  private static final double SIGNIFICANT_PARTIAL = 0.1;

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
   * Describes the model Σ cₖξₖ, in the filters of {@link Lags}.
   *
   * @param period the T of an integrator 1/(Ts) in front of the model, or 0 for none
   * @param standardErrorOf gives a quantity's standard error from its gradient by the logarithms of
   *     the lags and then the cₖ
   */
  static List<Estimate> describe(
      Lags lags, double[] c, double period, ToDoubleFunction<double[]> standardErrorOf) {
    double unit = period > 0 ? 1 / period : 1;
    List<Estimate> list = new ArrayList<>();
    list.add(
        new Estimate(
            period > 0 ? "integrator gain" : "gain",
            unit * c[0],
            unit
                * standardErrorOf.applyAsDouble(
                    Vectors.unit(lags.order() + c.length, lags.order()))));
    // The poles are the zeros of the polynomial whose cₖ are all 1, and depend on the lags alone.
    list.addAll(
        describeZeros(
            "",
            lags,
            0,
            Vectors.filled(lags.order() + 1, 1),
            gradient -> standardErrorOf.applyAsDouble(Arrays.copyOf(gradient, lags.order()))));
    list.addAll(describeZeros("zero ", lags, period, c, standardErrorOf));
    return List.copyOf(list);
  }

  /**
   * Describes the zeros of P = Σ cₖaₖsᵏ: a real one by its time constant, and a pair by its
   * frequency and damping ratio. A change dP moves log p, for a zero p, by −dP(p)/(p·P′(p)). The
   * real part of that is the relative change of the modulus, and the imaginary part is the change
   * of the angle.
   */
  private static List<Estimate> describeZeros(
      String prefix,
      Lags lags,
      double period,
      double[] c,
      ToDoubleFunction<double[]> standardErrorOf) {
    int n = lags.order(), real = 0, pairs = 0;
    List<Estimate> list = new ArrayList<>();
    for (Complex p :
        PolynomialZeros.of(
            lags.polynomial(Vectors.tabulate(c.length, k -> k > n ? period * c[k] : c[k])))) {
      // The partials are those of P(p) by the log lags and the cₖ, and the slope is p·P′(p).
      Complex[] partials = new Complex[n + c.length];
      Arrays.fill(partials, Complex.ZERO);
      Complex slope = Complex.ZERO, power = Complex.ONE;
      for (int k = 0; k < c.length; k++) {
        power = k == 0 ? power : power.multiply(p).multiply(k > n ? period : lags.time(k - 1));
        partials[n + k] = power;
        slope = slope.add(power.multiply(k * c[k]));
        for (int j = 0; j < Math.min(k, n); j++) {
          partials[j] = partials[j].add(power.multiply(c[k]));
        }
      }
      Complex divisor = slope;
      double modulusError =
          standardErrorOf.applyAsDouble(
              Vectors.tabulate(partials.length, j -> partials[j].divide(divisor).getReal()));
      if (p.getImaginary() == 0) {
        list.add(
            new Estimate(
                prefix + "time constant " + ++real, -1 / p.getReal(), modulusError / p.abs()));
      } else if (p.getImaginary() > 0) {
        double angleError =
            standardErrorOf.applyAsDouble(
                Vectors.tabulate(partials.length, j -> partials[j].divide(divisor).getImaginary()));
        list.add(new Estimate(prefix + "frequency " + ++pairs, p.abs(), modulusError * p.abs()));
        list.add(
            new Estimate(
                prefix + "damping " + pairs,
                -p.getReal() / p.abs(),
                angleError * p.getImaginary() / p.abs()));
      }
    }
    return list;
  }

  /**
   * Returns √(gᵀCg), the first-order standard error of a quantity with the gradient g, for unknowns
   * with the covariance C. An unknown has an infinite variance if it is undetermined, and NaN if it
   * is on a bound. A quantity that depends much on such an unknown inherits that value; otherwise
   * the unknown is treated as fixed.
   */
  static double deltaMethod(double[][] covariance, double[] gradient) {
    double variance = 0, largest = Vectors.maxAbs(gradient);
    for (int i = 0; i < gradient.length; i++) {
      if (Math.abs(gradient[i]) > SIGNIFICANT_PARTIAL * largest
          && !Double.isFinite(covariance[i][i])) {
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
