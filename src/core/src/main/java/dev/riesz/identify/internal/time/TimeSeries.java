package dev.riesz.identify.internal.time;

import dev.riesz.internal.Vectors;
import dev.riesz.signal.internal.Lags;
import dev.riesz.signal.internal.Simulation;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The samples of an input and an output, as the searches use them: those of a user's recording, or
 * a shorter series resampled from it. The arrays are shared, and must not be changed.
 */
public final class TimeSeries {
  /** Counted from the first sample, so that a large time stamp costs no digits later. */
  public final double[] elapsed;

  public final double[] input;
  public final double[] output;

  /** The input at which the system rested before the first sample. */
  public final double before;

  /** The mean of the output. */
  final double mean;

  /** In a resampled view, the samples that fill gaps in the recording, and so count for nothing. */
  final BitSet filled = new BitSet();

  private final double interval;

  /** Whether the input before the first sample was given, so that a search may not change it. */
  public final boolean beforeIsKnown;

  public TimeSeries(
      double[] elapsed, double[] input, double[] output, double before, boolean beforeIsKnown) {
    this.beforeIsKnown = beforeIsKnown;
    this.elapsed = elapsed;
    this.input = input;
    this.output = output;
    this.before = before;
    this.mean = Arrays.stream(output).average().orElseThrow();
    int stride = Math.max(1, elapsed.length / 1000) | 1;
    double[] gaps =
        IntStream.iterate(1, k -> k < elapsed.length, k -> k + stride)
            .mapToDouble(k -> elapsed[k] - elapsed[k - 1])
            .sorted()
            .toArray();
    double average = duration() / (size() - 1), median = gaps[gaps.length / 2];
    this.interval =
        median > 0 && median < 0.9 * average ? Math.max(median, average / 1000) : average;
  }

  /** The same samples, with the input before them given. */
  public TimeSeries withInputBefore(double value) {
    return new TimeSeries(elapsed, input, output, value, true);
  }

  public int size() {
    return elapsed.length;
  }

  public double duration() {
    return elapsed[size() - 1];
  }

  /** The usual time between samples, which a pause in the logging does not change. */
  public double interval() {
    return interval;
  }

  /** Sets a signal to 0 at the samples that fill gaps. */
  double[] masked(double[] signal) {
    filled.stream().forEach(k -> signal[k] = 0);
    return signal;
  }

  /** ‖y − mean‖. */
  public double spread() {
    return Vectors.norm(Vectors.map(output, y -> y - mean));
  }

  public double[][] run(Simulation simulation, double delay, double[]... signals) {
    return simulation.run(elapsed, input, before, delay, signals);
  }

  /** The signals for a unit step at the first sample. */
  public double[][] step(Simulation simulation, double[]... signals) {
    return simulation.run(elapsed, Vectors.filled(size(), 1), 0, 0, signals);
  }

  /** A basis of the free responses of a system with these lags. */
  public List<double[]> freeResponses(Lags lags) {
    Simulation free = new Simulation(lags, new double[lags.order() + 1], false);
    return lags.order() == 0
        ? List.of()
        : List.of(
            step(
                free,
                IntStream.rangeClosed(1, lags.order())
                    .mapToObj(free::filter)
                    .toArray(double[][]::new)));
  }

  /** The time of the first sample at which the input differs from what it was before, or NaN. */
  public double firstMove() {
    return IntStream.range(0, size())
        .filter(k -> input[k] != before)
        .mapToDouble(k -> elapsed[k])
        .findFirst()
        .orElse(Double.NaN);
  }

  /** The range of the input within the recording, as a share of its size. */
  public double swing() {
    DoubleSummaryStatistics u = Arrays.stream(input).summaryStatistics();
    return (u.getMax() - u.getMin()) / Math.max(Vectors.maxAbs(input), Double.MIN_NORMAL);
  }
}
