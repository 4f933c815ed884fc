package dev.riesz.identify.internal.time;

import dev.riesz.internal.Vectors;
import dev.riesz.signal.internal.Lags;
import dev.riesz.signal.internal.Simulation;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/**
 * The samples of an input and an output, as the searches use them: those of a user's recording, or
 * a shorter series resampled from it. The arrays are shared, and must not be changed.
 */
public final class TimeSeries {
  /**
   * About this many intervals are sampled for their median, which saves sorting a long recording.
   */
  private static final int SAMPLED_INTERVALS = 1000;

  /**
   * A median interval below this share of the mean shows pauses in the logging. Otherwise the mean
   * is used, since jitter and rounded time stamps affect it less.
   */
  private static final double PAUSED_RATIO = 0.9;

  /**
   * The most by which the usual interval may fall below the mean, so that bursts of samples cannot
   * make it arbitrarily short.
   */
  private static final double MOST_MEAN_TO_USUAL = 1000;

  /** The times, counted from the first sample so that a large time stamp costs no digits later. */
  public final double[] elapsed;

  public final double[] input;
  public final double[] output;

  /** The input at which the system rested before the first sample. */
  public final double before;

  /** The mean of the output over all samples, including the {@link #filled} ones. */
  final double mean;

  /**
   * In a resampled series, the samples that fall in gaps of the recording, whose outputs are
   * interpolated. A fit leaves them out of its residual.
   */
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
    // An odd stride meets both of two intervals that alternate.
    int stride = Math.max(1, elapsed.length / SAMPLED_INTERVALS) | 1;
    double[] intervals =
        IntStream.iterate(1, k -> k < elapsed.length, k -> k + stride)
            .mapToDouble(k -> elapsed[k] - elapsed[k - 1])
            .sorted()
            .toArray();
    double average = duration() / (size() - 1), median = intervals[intervals.length / 2];
    this.interval =
        median > 0 && median < PAUSED_RATIO * average
            ? Math.max(median, average / MOST_MEAN_TO_USUAL)
            : average;
  }

  /** The same samples, with the input before them given. */
  public TimeSeries withInputBefore(double value) {
    return new TimeSeries(elapsed, input, output, value, /* beforeIsKnown= */ true);
  }

  public int size() {
    return elapsed.length;
  }

  public double duration() {
    return elapsed[size() - 1];
  }

  /**
   * The usual time between samples. It is the mean interval, unless the median is below {@link
   * #PAUSED_RATIO} of that, as after long pauses in the logging. It is then the median, limited by
   * {@code MOST_MEAN_TO_USUAL}. So short pauses do lengthen it a little, and a median of 0, from
   * repeated times, is never used.
   */
  public double interval() {
    return interval;
  }

  /** Sets a signal to 0, in place, at the samples that fall in gaps, and returns it. */
  double[] masked(double[] signal) {
    filled.stream().forEach(k -> signal[k] = 0);
    return signal;
  }

  /**
   * Returns ‖y − mean‖ for the output y over all samples, including those that fill gaps. If there
   * are no gaps, it is the error of the best constant model.
   */
  public double spread() {
    return Vectors.norm(Vectors.map(output, y -> y - mean));
  }

  /**
   * Drives a simulation with this series' input, and returns the delayed values of each signal at
   * the sample times.
   *
   * @param signalRows for each signal, its weights on the simulation's state, such as {@link
   *     Simulation#output} returns
   */
  public double[][] run(Simulation simulation, double delay, double[]... signalRows) {
    return simulation.run(elapsed, input, before, delay, signalRows);
  }

  /** As {@link #run}, for a unit step at the first sample and no delay. */
  public double[][] step(Simulation simulation, double[]... signalRows) {
    return simulation.run(
        elapsed, Vectors.filled(size(), 1), /* before= */ 0, /* delay= */ 0, signalRows);
  }

  /**
   * Returns a basis of the responses to an initial state, for a system whose denominator N(s) = Σ
   * aₖsᵏ, of order n, is given by its {@link Lags}. The step responses of the filters ξₖ = aₖsᵏ/N
   * for k = 1 to n form one, since they have the system's poles and decay to 0.
   */
  public List<double[]> freeResponses(Lags lags) {
    // Only the filters are read, so the weights that would combine them into an output are 0.
    double[] outputWeights = new double[lags.order() + 1];
    Simulation free = new Simulation(lags, outputWeights, /* sensitivities= */ false);
    return lags.order() == 0
        ? List.of()
        : List.of(
            step(
                free,
                IntStream.rangeClosed(1, lags.order())
                    .mapToObj(free::filter)
                    .toArray(double[][]::new)));
  }

  /**
   * The time of the first sample at which the input differs from {@link #before}, if there is one.
   */
  public OptionalDouble firstMove() {
    return IntStream.range(0, size())
        .filter(k -> input[k] != before)
        .mapToDouble(k -> elapsed[k])
        .findFirst();
  }

  /** Returns the range of the input within the recording, divided by its largest absolute value. */
  public double relativeInputRange() {
    DoubleSummaryStatistics u = Arrays.stream(input).summaryStatistics();
    return (u.getMax() - u.getMin()) / Math.max(Vectors.maxAbs(input), Double.MIN_NORMAL);
  }
}
