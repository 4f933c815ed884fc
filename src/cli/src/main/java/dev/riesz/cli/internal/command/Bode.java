package dev.riesz.cli.internal.command;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/** Computes the curves of a Bode plot: magnitude and phase against a logarithmic frequency. */
public final class Bode {
  /** The intervals of the frequency grid, each of which is a pixel or two wide in a figure. */
  private static final int POINTS = 600;

  private Bode() {}

  /**
   * Returns logarithmically spaced frequencies from low to high. The natural frequency |p| of each
   * pole p in that band is added, so that a narrow resonance does not fall between two points.
   */
  public static double[] frequencies(double low, double high, Stream<Complex> poles) {
    return DoubleStream.concat(
            IntStream.rangeClosed(0, POINTS)
                .mapToDouble(i -> low * Math.pow(high / low, (double) i / POINTS)),
            poles.mapToDouble(Complex::abs).filter(w -> w > low && w < high))
        .sorted()
        .toArray();
  }

  /**
   * Returns frequencies that reach the given number of decades beyond the slowest and fastest pole.
   */
  public static double[] around(List<Complex> poles, int decades) {
    DoubleSummaryStatistics range = poles.stream().mapToDouble(Complex::abs).summaryStatistics();
    return frequencies(
        range.getMin() / Math.pow(10, decades),
        range.getMax() * Math.pow(10, decades),
        poles.stream());
  }

  public static double[] decibels(List<Complex> values) {
    return values.stream().mapToDouble(z -> 20 * Math.log10(z.abs())).toArray();
  }

  /** Returns the unwrapped phase in degrees, on the branch that starts nearest to {@code start}. */
  public static double[] degrees(List<Complex> values, double start) {
    double[] phase = new double[values.size()];
    for (int i = 0; i < phase.length; i++) {
      phase[i] = degreesNear(values.get(i), i == 0 ? start : phase[i - 1]);
    }
    return phase;
  }

  /**
   * Returns a value's phase in degrees, plus the multiple of 360 that brings it nearest to a
   * reference.
   */
  public static double degreesNear(Complex value, double reference) {
    double angle = Math.toDegrees(value.getArgument());
    return angle + 360 * Math.rint((reference - angle) / 360);
  }
}
