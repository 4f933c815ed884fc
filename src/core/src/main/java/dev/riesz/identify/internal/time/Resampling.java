package dev.riesz.identify.internal.time;

import dev.riesz.internal.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Short, evenly sampled stand-ins for a recording, on which many starts are cheap to try. The first
 * averages all of it; each further one shows the time after the input first moves in finer detail.
 */
final class Resampling {
  private static final int SIZE = 1024;

  private Resampling() {}

  static List<TimeSeries> of(TimeSeries data) {
    double moved = data.elapsed[firstSwing(data)], finest = data.interval();
    double span = Math.min(data.duration(), Math.max(1.1 * (data.duration() - moved), 16 * finest));
    List<TimeSeries> views = new ArrayList<>();
    for (double wanted = span / SIZE; ; wanted /= 16) {
      double step =
          finest * Math.max(1, Math.floor(wanted / finest)); // whole samples, which blur least
      int most = views.isEmpty() ? 2 * SIZE : SIZE;
      views.add(
          resample(
              data, moved - step * Math.floor(Math.min(moved / step, 0.08 * SIZE)), step, most));
      if (step == finest) {
        return views;
      }
    }
  }

  private static TimeSeries resample(TimeSeries data, double origin, double step, int most) {
    double[] t = data.elapsed;
    int size =
        (int) Math.max(2, Math.min(most, Math.floor((data.duration() - origin) / step + 1.01)));
    double[] input = new double[size], output = new double[size];
    BitSet filled = new BitSet();
    for (int k = 0; k < size; k++) {
      double from = origin + k * step, to = from + step;
      int at = indexAt(t, from);
      for (int i = at; i < t.length && t[i] < to; i++) {
        input[k] +=
            (data.input[i] - data.before)
                * (Math.min(to, i + 1 < t.length ? t[i + 1] : to) - Math.max(from, t[i]))
                / step;
      }
      double half = Math.min(step / 2, Math.min(from, data.duration() - from));
      int low = indexAt(t, from - half) + 1,
          high = indexAt(t, from + half),
          after = Math.min(at + 1, t.length - 1);
      double part = t[after] > t[at] ? (from - t[at]) / (t[after] - t[at]) : 0;
      filled.set(k, Math.min(from - t[at], t[after] - from) > 2 * step);
      output[k] =
          high > low
              ? Arrays.stream(data.output, low, high + 1).average().orElseThrow()
              : data.output[at] + part * (data.output[after] - data.output[at]);
    }
    TimeSeries view = new TimeSeries(Vectors.tabulate(size, k -> k * step), input, output, 0, true);
    view.filled.or(filled);
    return view;
  }

  /** The last sample that is not after a time, or the first. */
  private static int indexAt(double[] t, double time) {
    int low = 0;
    for (int high = t.length; high - low > 1; ) {
      int middle = (low + high) >>> 1;
      if (t[middle] <= time) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /**
   * A stand-in of at most so many samples: averages over all of the recording if a time constant is
   * long beside their spacing, or else a part of it from where the input first moves.
   */
  static TimeSeries within(TimeSeries data, int most, double slowest) {
    double step = data.interval() * Math.ceil(data.duration() / data.interval() / most);
    if (data.size() <= most) {
      return data;
    }
    if (slowest > 5 * step) {
      TimeSeries view = resample(data, 0, step, most),
          moved =
              new TimeSeries(
                  view.elapsed,
                  Vectors.map(view.input, u -> u + data.before),
                  view.output,
                  data.before,
                  data.beforeIsKnown);
      moved.filled.or(view.filled);
      return moved;
    }
    int from = Math.max(0, Math.min(data.size() - most, firstSwing(data) - most / 10));
    UnaryOperator<double[]> part = values -> Arrays.copyOfRange(values, from, from + most);
    return new TimeSeries(
        Vectors.map(part.apply(data.elapsed), t -> t - data.elapsed[from]),
        part.apply(data.input),
        part.apply(data.output),
        data.before,
        data.beforeIsKnown || from > 0);
  }

  private static int firstSwing(TimeSeries data) {
    double swing =
        Arrays.stream(data.input).map(u -> Math.abs(u - data.before)).max().orElseThrow();
    int first = 0;
    while (Math.abs(data.input[first] - data.before) < 0.1 * swing) {
      first++;
    }
    return first;
  }
}
