package dev.riesz.identify;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.internal.Lags;
import dev.riesz.signal.internal.Simulation;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A measured input and output. The input is held between samples, and the system is at rest at the
 * first unless its state is estimated. Times are in any one unit; they may be uneven and may
 * repeat, but not fall. Immutable.
 */
public final class Recording {
  /** The most samples of a recording. */
  public static final int MAX_SAMPLES = 2_000_000;

  /** Counted from the first sample, so that a large time stamp costs no digits later. */
  final double[] elapsed;

  final double[] input;
  final double[] output;
  final double before;
  final double mean;
  private final double origin;

  /** In a resampled view, the samples that fill gaps in the recording, and so count for nothing. */
  final BitSet filled = new BitSet();

  private final double interval;

  /** Whether the input before the first sample was given, so that a search may not change it. */
  final boolean beforeIsKnown;

  Recording(
      double origin,
      double[] elapsed,
      double[] input,
      double[] output,
      double before,
      boolean beforeIsKnown) {
    this.beforeIsKnown = beforeIsKnown;
    this.origin = origin;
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

  /** Returns the recording of a system whose input had long been at its first value. */
  public static Recording of(double[] time, double[] input, double[] output) {
    int n = Checks.finite(time, "time").length;
    require(
        n >= 2 && n <= MAX_SAMPLES,
        "a recording needs from 2 to %d samples, but has %d",
        MAX_SAMPLES,
        n);
    Checks.length(Checks.finite(input, "input"), n, "the input");
    Checks.length(Checks.finite(output, "output"), n, "the output");
    for (int k = 1; k < n; k++) {
      if (time[k] < time[k - 1]) {
        throw new IllegalArgumentException(
            format("time runs backwards at sample %d, from %s to %s", k, time[k - 1], time[k]));
      }
    }
    require(time[n - 1] > time[0], "time does not advance: every sample is at %s", time[0]);
    return new Recording(
        time[0],
        Vectors.map(time, t -> t - time[0]),
        input.clone(),
        output.clone(),
        input[0],
        false);
  }

  /** Returns the recording of the response to a unit step at the first sample. */
  public static Recording ofStepResponse(double[] time, double[] output) {
    return of(time, Vectors.filled(time.length, 1), output).withInputBefore(0);
  }

  /** Sets the input at which the system rested before the first sample. */
  public Recording withInputBefore(double value) {
    return new Recording(
        origin,
        elapsed,
        input,
        output,
        Checks.finite(value, "the input before the first sample"),
        true);
  }

  /** Returns the number of samples. */
  public int size() {
    return elapsed.length;
  }

  /** Returns the times. */
  public double[] time() {
    return Vectors.map(elapsed, t -> origin + t);
  }

  /** Returns the input. */
  public double[] input() {
    return input.clone();
  }

  /** Returns the output. */
  public double[] output() {
    return output.clone();
  }

  double duration() {
    return elapsed[size() - 1];
  }

  /** The usual time between samples, which a pause in the logging does not change. */
  double interval() {
    return interval;
  }

  /** Sets a signal to 0 at the samples that fill gaps. */
  double[] masked(double[] signal) {
    filled.stream().forEach(k -> signal[k] = 0);
    return signal;
  }

  /** ‖y − mean‖. */
  double spread() {
    return Vectors.norm(Vectors.map(output, y -> y - mean));
  }

  double[][] run(Simulation simulation, double delay, double[]... signals) {
    return simulation.run(elapsed, input, before, delay, signals);
  }

  /** The signals for a unit step at the first sample. */
  double[][] step(Simulation simulation, double[]... signals) {
    return simulation.run(elapsed, Vectors.filled(size(), 1), 0, 0, signals);
  }

  /** A basis of the free responses of a system with these lags. */
  List<double[]> freeResponses(Lags lags) {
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
  double firstMove() {
    return IntStream.range(0, size())
        .filter(k -> input[k] != before)
        .mapToDouble(k -> elapsed[k])
        .findFirst()
        .orElse(Double.NaN);
  }

  /** The range of the input within the recording, as a share of its size. */
  double swing() {
    DoubleSummaryStatistics u = Arrays.stream(input).summaryStatistics();
    return (u.getMax() - u.getMin()) / Math.max(Vectors.maxAbs(input), Double.MIN_NORMAL);
  }
}
