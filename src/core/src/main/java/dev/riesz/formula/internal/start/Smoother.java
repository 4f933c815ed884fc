package dev.riesz.formula.internal.start;

import dev.riesz.formula.internal.model.BrokenLine;
import dev.riesz.internal.Parallel;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Estimates a noisy function and its derivatives by cubics that are fitted to the nearest points.
 * Their number is the one that best predicts a point that is left out.
 */
final class Smoother {
  private static final int DEGREE = 3;

  /** More points than this are first averaged in runs, which bounds the work. */
  private static final int MOST_POINTS = 300;

  /** Each window that is tried is this many times as wide as the last. */
  private static final double WIDENING = 1.4;

  /** The fewest points from which a slope is worth having. */
  static final int LEAST_POINTS = DEGREE + 2;

  private final double[] times;
  private final double[] values;
  private final int window;

  Smoother(BrokenLine data) {
    times = averaged(data.times());
    values = averaged(data.values());
    int best = LEAST_POINTS;
    double least = Double.POSITIVE_INFINITY;
    for (int width = best; width <= times.length; width = (int) Math.ceil(WIDENING * width)) {
      int tried = width;
      double error =
          Vectors.norm(Vectors.tabulate(times.length, i -> fit(times[i], tried, i, 0) - values[i]));
      if (error < least) {
        least = error;
        best = width;
      }
    }
    window = best;
  }

  private static double[] averaged(double[] x) {
    int runs = Math.min(MOST_POINTS, x.length);
    return Vectors.tabulate(
        runs,
        k ->
            Arrays.stream(x, Parallel.edge(x.length, k, runs), Parallel.edge(x.length, k + 1, runs))
                .average()
                .orElseThrow());
  }

  /** Returns a derivative at the nearest time within the data, or NaN if a cubic has none. */
  double near(double t, int order) {
    double within = Math.max(times[0], Math.min(times[times.length - 1], t));
    return order > DEGREE ? Double.NaN : fit(within, window, -1, order);
  }

  private double fit(double t, int width, int leftOut, int order) {
    int found = Arrays.binarySearch(times, t), nearest = found >= 0 ? found : -found - 1;
    int first = Math.max(0, Math.min(times.length - width, nearest - width / 2));
    int[] rows = IntStream.range(first, first + width).filter(i -> i != leftOut).toArray();
    double span = times[first + width - 1] - times[first];
    double[] u = Vectors.tabulate(rows.length, i -> (times[rows[i]] - t) / span);
    double[][] taylor = new double[DEGREE + 1][];
    taylor[0] = Vectors.filled(rows.length, 1);
    for (int d = 1; d <= DEGREE; d++) {
      taylor[d] = Vectors.times(1.0 / d, Vectors.product(taylor[d - 1], u));
    }
    double[] derivatives =
        new LinearFit(taylor).solve(Vectors.tabulate(rows.length, i -> values[rows[i]]));
    return derivatives[order] / Math.pow(span, order);
  }
}
