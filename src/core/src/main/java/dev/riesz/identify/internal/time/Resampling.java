package dev.riesz.identify.internal.time;

import dev.riesz.internal.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Makes short, evenly sampled versions of a recording, called views, on which many starts are cheap
 * to try. Final fits use the recording itself.
 */
final class Resampling {
  /**
   * The usual number of samples in a view. More would show finer detail, but every trial fit would
   * cost more.
   */
  private static final int SIZE = 1024;

  /**
   * The ratio of the steps of successive views. A larger one gives fewer views, which overlap less
   * in the time scales that they show.
   */
  private static final int ZOOM = 16;

  /**
   * The first view spans this multiple of the time after the input moves, to leave room for the
   * lead.
   */
  private static final double SPAN_FACTOR = 1.1;

  /** The shortest span that a view is planned for, in sample intervals. */
  private static final int LEAST_SPAN = 16;

  /**
   * The share of a view that precedes the input's move. It shows the output at rest, and so the
   * offset.
   */
  private static final double LEAD_SHARE = 0.08;

  /** For the same reason, one in this many samples of an excerpt precedes the input's move. */
  private static final int EXCERPT_LEAD_DIVISOR = 10;

  /**
   * Turns a number of steps into a number of samples: 1 for the end point, and a little more so
   * that rounding cannot lose it.
   */
  private static final double END_POINT = 1.01;

  /** A new sample lies in a gap if no recorded one is within this many steps. */
  private static final int GAP_STEPS = 2;

  /** Averaging keeps the shape of a response only if its time constant exceeds this many steps. */
  private static final int STEPS_PER_TIME_CONSTANT = 5;

  /**
   * The share of its largest excursion at which the input counts as having moved, so that noise on
   * it does not count.
   */
  private static final double LARGE_MOVE = 0.1;

  private Resampling() {}

  /**
   * Returns views from coarse to fine, all of which begin shortly before the input first moves. The
   * first covers the rest of the recording, and the last has the recording's own sample interval.
   */
  static List<TimeSeries> of(TimeSeries data) {
    double moved = data.elapsed[firstLargeMove(data)], finest = data.interval();
    double span =
        Math.min(
            data.duration(),
            Math.max(SPAN_FACTOR * (data.duration() - moved), LEAST_SPAN * finest));
    List<TimeSeries> views = new ArrayList<>();
    for (double wanted = span / SIZE; ; wanted /= ZOOM) {
      // A step of a whole number of sample intervals blurs the data least. Rounding down can almost
      // halve it, so the first view may need twice the samples to reach the end.
      double step = finest * Math.max(1, Math.floor(wanted / finest));
      int most = views.isEmpty() ? 2 * SIZE : SIZE;
      double leadSteps = Math.floor(Math.min(moved / step, LEAD_SHARE * SIZE));
      views.add(resample(data, moved - step * leadSteps, step, most));
      if (step == finest) {
        return views;
      }
    }
  }

  /**
   * Returns at most {@code most} samples at even steps from an origin. The new input is the mean of
   * the held input over each step, less the input at rest. The new output is the mean of the
   * samples in a window of one step centred on its time, or is interpolated if that holds fewer
   * than two.
   */
  private static TimeSeries resample(TimeSeries data, double origin, double step, int most) {
    double[] t = data.elapsed;
    int size =
        (int)
            Math.max(2, Math.min(most, Math.floor((data.duration() - origin) / step + END_POINT)));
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
      filled.set(k, Math.min(from - t[at], t[after] - from) > GAP_STEPS * step);
      output[k] =
          high > low
              ? Arrays.stream(data.output, low, high + 1).average().orElseThrow()
              : data.output[at] + part * (data.output[after] - data.output[at]);
    }
    TimeSeries view = new TimeSeries(Vectors.tabulate(size, k -> k * step), input, output, 0, true);
    view.filled.or(filled);
    return view;
  }

  /** Returns the index of the last sample that is not after a time, or 0 if there is none. */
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
   * Returns a series of at most {@code most} samples. If the time constant {@code slowest} is long
   * enough to survive averaging, it covers the whole recording. Otherwise it is an excerpt at the
   * full rate, from shortly before the input first moves.
   */
  static TimeSeries within(TimeSeries data, int most, double slowest) {
    double step = data.interval() * Math.ceil(data.duration() / data.interval() / most);
    if (data.size() <= most) {
      return data;
    }
    if (slowest > STEPS_PER_TIME_CONSTANT * step) {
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
    int from =
        Math.max(
            0, Math.min(data.size() - most, firstLargeMove(data) - most / EXCERPT_LEAD_DIVISOR));
    UnaryOperator<double[]> part = values -> Arrays.copyOfRange(values, from, from + most);
    return new TimeSeries(
        Vectors.map(part.apply(data.elapsed), t -> t - data.elapsed[from]),
        part.apply(data.input),
        part.apply(data.output),
        data.before,
        data.beforeIsKnown || from > 0);
  }

  /**
   * Returns the index of the first sample at which the input has clearly left its value at rest.
   */
  private static int firstLargeMove(TimeSeries data) {
    double largestMove =
        Arrays.stream(data.input).map(u -> Math.abs(u - data.before)).max().orElseThrow();
    int first = 0;
    while (Math.abs(data.input[first] - data.before) < LARGE_MOVE * largestMove) {
      first++;
    }
    return first;
  }
}
