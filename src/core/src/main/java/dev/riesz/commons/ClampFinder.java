package dev.riesz.commons;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.Problem;
import java.util.function.UnaryOperator;

/**
 * Finds the bounds behind a parameter validator, which is how Commons Math's users state them. A
 * value to which it has sent two different numbers from the same side is a bound, if it allows
 * nothing beyond.
 */
final class ClampFinder {
  private final double[] lower;
  private final double[] upper;
  private final double[] lastAsked;
  private final double[] lastGiven;
  private final double[] resets;
  private boolean any;
  private boolean news;

  ClampFinder(int n) {
    lower = Vectors.filled(n, Double.NEGATIVE_INFINITY);
    upper = Vectors.filled(n, Double.POSITIVE_INFINITY);
    lastAsked = new double[n];
    resets = Vectors.filled(n, Double.NaN);
    lastGiven = Vectors.filled(n, Double.NaN);
  }

  void see(double[] asked, double[] given, UnaryOperator<double[]> validator) {
    for (int j = 0; j < asked.length; j++) {
      if (asked[j] != given[j]) {
        double[] side = asked[j] < given[j] ? lower : upper;
        boolean again =
            given[j] == lastGiven[j]
                && asked[j] != lastAsked[j]
                && (asked[j] < given[j]) == (lastAsked[j] < given[j]);
        if (again && Double.isInfinite(side[j]) && isEdge(j, asked[j], given, validator)) {
          side[j] = given[j];
          any = true;
          news = true;
        }
        lastAsked[j] = asked[j];
        lastGiven[j] = given[j];
      }
    }
  }

  /** A clamp also sends back the number just beyond its value. A reset to a default does not. */
  private boolean isEdge(int j, double asked, double[] given, UnaryOperator<double[]> validator) {
    if (given[j] == resets[j]) {
      return false;
    }
    double[] beyond = given.clone();
    beyond[j] = Math.nextAfter(given[j], asked);
    boolean edge = validator.apply(beyond)[j] == given[j];
    resets[j] = edge ? resets[j] : given[j];
    return edge;
  }

  /** Progress has ended at x against a reset, so x is at the edge of what the validator allows. */
  void holdAt(double[] x) {
    for (int j = 0; j < x.length; j++) {
      double[] side = lastAsked[j] < x[j] ? lower : upper;
      if (lastGiven[j] == resets[j] && Double.isInfinite(side[j])) {
        side[j] = x[j];
        any = true;
        news = true;
      }
    }
  }

  boolean hasNews() {
    return news;
  }

  /**
   * The problem with the bounds found so far. One that the start breaks was none, and is dropped.
   */
  <Y> Problem<double[], Y> bound(Problem<double[], Y> problem) {
    news = false;
    double[] x = problem.start();
    return any
        ? problem.withBounds(
            Vectors.tabulate(x.length, j -> x[j] < lower[j] ? Double.NEGATIVE_INFINITY : lower[j]),
            Vectors.tabulate(x.length, j -> x[j] > upper[j] ? Double.POSITIVE_INFINITY : upper[j]))
        : problem;
  }
}
