package dev.riesz.signal;

import dev.riesz.internal.Fft;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.apache.commons.math3.complex.Complex;

/**
 * The frequencies on which a {@link SignalSpace} samples Laplace transforms, with the FFTs between
 * those samples and Laguerre coefficients.
 *
 * <p>The Cayley transform w = (s − α)/(s + α) maps the imaginary axis to the unit circle. The
 * transform F of a signal with Laguerre coefficients cₖ satisfies (s + α)F(s)/√(2α) = Σ cₖwᵏ, which
 * is a Fourier series on that circle. The grid has the N points w = e^(iψ) with ψ = 2π(j + ½)/N,
 * that is s = iα·cot(ψ/2). The shift by half a step avoids s = 0 and s = ∞. Signals are real, so
 * only the N/2 positive frequencies are kept.
 */
final class CayleyGrid {
  private final double alpha;
  private final int size;
  private final double[] frequencies;

  /** The phase factors e^(iπk/N), which account in an FFT for the shift by half a step. */
  private final Complex[] shifts;

  CayleyGrid(double alpha, int size) {
    this.alpha = alpha;
    this.size = size;
    // Both branches are α·cot(ψ/2). Each keeps the tangent's argument below π/4, away from its
    // pole.
    this.frequencies =
        Vectors.tabulate(
            size / 2,
            j ->
                4 * j < size
                    ? alpha / Math.tan(Math.PI * (j + 0.5) / size)
                    : alpha * Math.tan(Math.PI * (size / 2.0 - j - 0.5) / size));
    this.shifts = new Complex[size / 2];
    Arrays.setAll(
        shifts, k -> new Complex(Math.cos(Math.PI * k / size), Math.sin(Math.PI * k / size)));
  }

  Complex point(int j) {
    return new Complex(0, frequencies[j]);
  }

  /** The coefficients of the signal whose transform at point j is {@code transform(j)}. */
  double[] signal(IntFunction<Complex> transform) {
    double scale = Math.sqrt(2 * alpha);
    return causalPart(
        j -> transform.apply(j).multiply(new Complex(alpha / scale, frequencies[j] / scale)));
  }

  /** The causal part of the product of a signal and a function given on the grid. */
  double[] multiply(double[] coefficients, IntFunction<Complex> factor) {
    double[] data = new double[2 * size];
    for (int k = 0; k < size / 2; k++) {
      data[2 * k] = coefficients[k] * shifts[k].getReal();
      data[2 * k + 1] = coefficients[k] * shifts[k].getImaginary();
    }
    Fft.complexBackward(data);
    return causalPart(j -> new Complex(data[2 * j], data[2 * j + 1]).multiply(factor.apply(j)));
  }

  /**
   * Returns the coefficients of w⁰ to w^(N/2 − 1) in a function given on the grid. The negative
   * powers, which belong to times before 0, are dropped.
   */
  private double[] causalPart(IntFunction<Complex> series) {
    // The negative frequencies add the conjugate of this sum, so its real part is doubled.
    double[] data = new double[2 * size];
    for (int j = 0; j < size / 2; j++) {
      Complex value = series.apply(j);
      data[2 * j] = value.getReal();
      data[2 * j + 1] = value.getImaginary();
    }
    Fft.complexForward(data);
    return Vectors.tabulate(
        size / 2,
        k ->
            (data[2 * k] * shifts[k].getReal() + data[2 * k + 1] * shifts[k].getImaginary())
                * 2
                / size);
  }
}
