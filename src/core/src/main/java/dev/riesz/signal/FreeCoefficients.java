package dev.riesz.signal;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import dev.riesz.space.EuclideanSpace;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The map from the unknowns of a {@link ModelError} to the coefficients of a transfer function. The
 * coefficients form one array, in descending powers and with the numerator's first. Each is free,
 * fixed at its starting value, or tied to another by the gain, so the map is affine.
 *
 * <p>Either the whole numerator or the denominator's leading coefficient is fixed, since a common
 * factor would not change the model. A prescribed gain ties the numerator's constant term to the
 * denominator's. If the numerator is fixed, it determines the denominator's constant term instead.
 */
final class FreeCoefficients {
  private final double[] coefficientsAtStart;
  private final int numeratorLength;
  private final boolean fixedNumerator;

  /** The gain that all models share, if one is prescribed. */
  private final OptionalDouble gain;

  /** The indices of the free coefficients. */
  private final int[] free;

  private FreeCoefficients(
      double[] coefficients, int numeratorLength, boolean fixedNumerator, OptionalDouble gain) {
    this.coefficientsAtStart = coefficients.clone();
    this.numeratorLength = numeratorLength;
    this.fixedNumerator = fixedNumerator;
    this.gain = gain;
    int last = coefficientsAtStart.length - 1;
    // The index of the coefficient that the gain determines, or −1 if there is none.
    int tied = gain.isEmpty() ? -1 : fixedNumerator ? last : numeratorLength - 1;
    if (tied == last) {
      coefficientsAtStart[last] = coefficientsAtStart[numeratorLength - 1] / gain.getAsDouble();
      require(
          coefficientsAtStart[last] / coefficientsAtStart[numeratorLength] > 0
              && Double.isFinite(coefficientsAtStart[last]),
          "no stable model with this fixed numerator has the gain %s",
          gain.getAsDouble());
    }
    this.free =
        IntStream.rangeClosed(0, last)
            .filter(
                i -> i != tied && (fixedNumerator ? i >= numeratorLength : i != numeratorLength))
            .toArray();
  }

  static FreeCoefficients of(TransferFunction start) {
    double[] top = start.numerator();
    return new FreeCoefficients(
        DoubleStream.concat(Arrays.stream(top), Arrays.stream(start.denominator())).toArray(),
        top.length,
        /* fixedNumerator= */ false,
        OptionalDouble.empty());
  }

  FreeCoefficients startingAt(double[] x) {
    return new FreeCoefficients(
        fill(coefficientsAtStart, x), numeratorLength, fixedNumerator, gain);
  }

  FreeCoefficients withFixedNumerator() {
    return new FreeCoefficients(
        coefficientsAtStart, numeratorLength, /* fixedNumerator= */ true, gain);
  }

  FreeCoefficients withGain(double value) {
    return new FreeCoefficients(
        coefficientsAtStart, numeratorLength, fixedNumerator, OptionalDouble.of(value));
  }

  EuclideanSpace domain() {
    return EuclideanSpace.of(free.length);
  }

  double[] start() {
    return Vectors.tabulate(free.length, k -> coefficientsAtStart[free[k]]);
  }

  TransferFunction model(double[] x) {
    return TransferFunction.of(
        Arrays.copyOf(fill(coefficientsAtStart, x), numeratorLength), denominator(x));
  }

  double[] denominator(double[] x) {
    return Arrays.copyOfRange(
        fill(coefficientsAtStart, x), numeratorLength, coefficientsAtStart.length);
  }

  /** Returns the derivative of the numerator's coefficients by unknown k. */
  double[] numeratorChange(int k) {
    return Arrays.copyOf(change(k), numeratorLength);
  }

  /** Returns the derivative of the denominator's coefficients by unknown k. */
  double[] denominatorChange(int k) {
    return Arrays.copyOfRange(change(k), numeratorLength, coefficientsAtStart.length);
  }

  private double[] change(int k) {
    return fill(new double[coefficientsAtStart.length], Vectors.unit(free.length, k));
  }

  /**
   * Returns all coefficients: the free ones from x, the tied one from the gain, and the rest from
   * {@code fixed}.
   */
  private double[] fill(double[] fixed, double[] x) {
    Checks.length(x, free.length, "the array of free coefficients");
    double[] all = fixed.clone();
    for (int k = 0; k < free.length; k++) {
      all[free[k]] = x[k];
    }
    if (gain.isPresent() && !fixedNumerator) {
      all[numeratorLength - 1] = gain.getAsDouble() * all[all.length - 1];
    }
    return all;
  }
}
