package dev.riesz.identify;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import dev.riesz.identify.internal.time.TimeSeries;
import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;

/**
 * A measured input and output. The input is held between samples, and the system is at rest at the
 * first unless its state is estimated. Times are in any one unit; they may be uneven and may
 * repeat, but not fall. Immutable.
 */
public final class Recording {
  /** The most samples of a recording. */
  public static final int MAX_SAMPLES = 2_000_000;

  final TimeSeries series;

  /** The time of the first sample. */
  private final double origin;

  private Recording(double origin, TimeSeries series) {
    this.origin = origin;
    this.series = series;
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
        new TimeSeries(
            Vectors.map(time, t -> t - time[0]),
            input.clone(),
            output.clone(),
            input[0],
            /* beforeIsKnown= */ false));
  }

  /** Returns the recording of the response to a unit step at the first sample. */
  public static Recording ofStepResponse(double[] time, double[] output) {
    return of(time, Vectors.filled(time.length, 1), output).withInputBefore(0);
  }

  /** Sets the input at which the system rested before the first sample. */
  public Recording withInputBefore(double value) {
    return new Recording(
        origin, series.withInputBefore(Checks.finite(value, "the input before the first sample")));
  }

  /** Returns the number of samples. */
  public int size() {
    return series.size();
  }

  /** Returns the times. */
  public double[] time() {
    return Vectors.map(series.elapsed, t -> origin + t);
  }

  /** Returns the input. */
  public double[] input() {
    return series.input.clone();
  }

  /** Returns the output. */
  public double[] output() {
    return series.output.clone();
  }
}
