package dev.riesz.signal;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import dev.riesz.space.EuclideanSpace;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Which coefficients of a model are free. All coefficients form one array, the numerator's first,
 * and depend on the free ones affinely.
 */
final class FreeCoefficients {
  private final double[] base;
  private final int split;
  private final boolean fixedNumerator;

  /** The gain that all models share, or NaN. */
  private final double gain;

  private final int[] free;

  private FreeCoefficients(double[] coefficients, int split, boolean fixedNumerator, double gain) {
    this.base = coefficients.clone();
    this.split = split;
    this.fixedNumerator = fixedNumerator;
    this.gain = gain;
    int last = base.length - 1;
    int tied = Double.isNaN(gain) ? -1 : fixedNumerator ? last : split - 1;
    if (tied == last) {
      base[last] = base[split - 1] / gain;
      require(
          base[last] / base[split] > 0 && Double.isFinite(base[last]),
          "no stable model with this fixed numerator has the gain %s",
          gain);
    }
    this.free =
        IntStream.rangeClosed(0, last)
            .filter(i -> i != tied && (fixedNumerator ? i >= split : i != split))
            .toArray();
  }

  static FreeCoefficients of(TransferFunction start) {
    double[] top = start.numerator();
    return new FreeCoefficients(
        DoubleStream.concat(Arrays.stream(top), Arrays.stream(start.denominator())).toArray(),
        top.length,
        false,
        Double.NaN);
  }

  FreeCoefficients startingAt(double[] x) {
    return new FreeCoefficients(fill(base, x), split, fixedNumerator, gain);
  }

  FreeCoefficients withFixedNumerator() {
    return new FreeCoefficients(base, split, true, gain);
  }

  FreeCoefficients withGain(double value) {
    return new FreeCoefficients(base, split, fixedNumerator, value);
  }

  EuclideanSpace domain() {
    return EuclideanSpace.of(free.length);
  }

  double[] start() {
    return Vectors.tabulate(free.length, k -> base[free[k]]);
  }

  TransferFunction model(double[] x) {
    return TransferFunction.of(Arrays.copyOf(fill(base, x), split), denominator(x));
  }

  double[] denominator(double[] x) {
    return Arrays.copyOfRange(fill(base, x), split, base.length);
  }

  double[] numeratorChange(int k) {
    return Arrays.copyOf(change(k), split);
  }

  double[] denominatorChange(int k) {
    return Arrays.copyOfRange(change(k), split, base.length);
  }

  private double[] change(int k) {
    return fill(new double[base.length], Vectors.unit(free.length, k));
  }

  private double[] fill(double[] held, double[] x) {
    Checks.length(x, free.length, "the array of free coefficients");
    double[] all = held.clone();
    for (int k = 0; k < free.length; k++) {
      all[free[k]] = x[k];
    }
    if (!Double.isNaN(gain) && !fixedNumerator) {
      all[split - 1] = gain * all[all.length - 1];
    }
    return all;
  }
}
