package dev.riesz.formula.internal.model;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A column as a function of time: straight between its rows, and level beyond them. */
public final class BrokenLine {
  private final double[] times;
  private final double[] values;

  /** Rows with an empty cell are left out, and rows at one time count by their mean. */
  public BrokenLine(double[] when, double[] column) {
    int[] order =
        IntStream.range(0, when.length)
            .filter(i -> !Double.isNaN(when[i] + column[i]))
            .boxed()
            .sorted(Comparator.<Integer>comparingDouble(i -> when[i]).thenComparing(i -> column[i]))
            .mapToInt(i -> i)
            .toArray();
    double[] t = new double[order.length], mean = new double[order.length];
    int last = -1, count = 0;
    for (int i : order) {
      if (last < 0 || when[i] != t[last]) {
        t[++last] = when[i];
        count = 0;
      }
      mean[last] += (column[i] - mean[last]) / ++count;
    }
    times = Arrays.copyOf(t, last + 1);
    values = Arrays.copyOf(mean, last + 1);
  }

  /** Returns the times of the rows, in rising order. The array must not be changed. */
  public double[] times() {
    return times;
  }

  /** Returns the values at those times. The array must not be changed. */
  public double[] values() {
    return values;
  }

  public double at(double t) {
    int found = Arrays.binarySearch(times, t), next = -found - 1;
    if (found >= 0 || next == 0 || next == times.length) {
      return values[found >= 0 ? found : Math.min(next, times.length - 1)];
    }
    double share = (t - times[next - 1]) / (times[next] - times[next - 1]);
    return values[next - 1] + share * (values[next] - values[next - 1]);
  }

  /** Returns the times at which the line may bend, which are those beside a change of value. */
  DoubleStream corners() {
    return IntStream.range(0, times.length)
        .filter(
            k ->
                values[k] != values[Math.max(0, k - 1)]
                    || values[k] != values[Math.min(times.length - 1, k + 1)])
        .mapToDouble(k -> times[k]);
  }
}
