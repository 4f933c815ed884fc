package dev.riesz.cli.internal.command;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/** The curves of a Bode plot. */
public final class Bode {
  private static final int POINTS = 600;

  private Bode() {}

  /** Covers a band evenly in the logarithm, and hits the resonance of each pole within it. */
  public static double[] frequencies(double low, double high, Stream<Complex> poles) {
    return DoubleStream.concat(
            IntStream.rangeClosed(0, POINTS)
                .mapToDouble(i -> low * Math.pow(high / low, (double) i / POINTS)),
            poles.mapToDouble(Complex::abs).filter(w -> w > low && w < high))
        .sorted()
        .toArray();
  }

  /** Covers some poles and so many decades to either side. */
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

  /** Returns the phase without jumps, on the branch that starts nearest to a given angle. */
  public static double[] degrees(List<Complex> values, double start) {
    double[] phase = new double[values.size()];
    for (int i = 0; i < phase.length; i++) {
      double angle = Math.toDegrees(values.get(i).getArgument());
      phase[i] = angle + 360 * Math.rint(((i == 0 ? start : phase[i - 1]) - angle) / 360);
    }
    return phase;
  }
}
