package dev.riesz.identify;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/** A measured frequency response of one input and one output. Immutable. */
public final class FrequencyResponse {
  /** Rising. */
  final double[] omega;

  final Complex[] values;

  private FrequencyResponse(double[] omega, Complex[] values) {
    this.omega = omega;
    this.values = values;
  }

  /**
   * Returns the response with these parts at these frequencies, which are in radians per unit of
   * time and in any order.
   */
  public static FrequencyResponse of(double[] omega, double[] real, double[] imaginary) {
    int n = Checks.finite(omega, "the frequencies").length;
    Checks.length(Checks.finite(real, "the real parts"), n, "the real parts");
    Checks.length(Checks.finite(imaginary, "the imaginary parts"), n, "the imaginary parts");
    require(
        Arrays.stream(omega).distinct().count() >= 3,
        "a frequency response needs at least 3 different frequencies");
    int[] order =
        IntStream.range(0, n)
            .boxed()
            .sorted(Comparator.comparingDouble(k -> omega[k]))
            .mapToInt(k -> k)
            .toArray();
    require(omega[order[0]] >= 0, "a frequency is negative: %s", omega[order[0]]);
    return new FrequencyResponse(
        Vectors.tabulate(n, k -> omega[order[k]]),
        Arrays.stream(order)
            .mapToObj(k -> new Complex(real[k], imaginary[k]))
            .toArray(Complex[]::new));
  }

  /** Returns the response with the sign of its phase reversed. */
  public FrequencyResponse conjugate() {
    return new FrequencyResponse(
        omega, Stream.of(values).map(Complex::conjugate).toArray(Complex[]::new));
  }

  /** Returns the frequencies, in rising order. */
  public double[] frequencies() {
    return omega.clone();
  }

  /** Returns the value at each of the {@link #frequencies}. */
  public List<Complex> values() {
    return List.of(values);
  }
}
