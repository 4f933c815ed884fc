package dev.riesz.commons;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.Problem;
import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * Infers bounds from what a parameter validator does. Commons Math has no bounds, so its users
 * clamp parameters in a validator, but a solver can find the optimum on a bound only if it knows
 * that bound.
 *
 * <p>A value is taken for a bound once the validator has sent two different numbers to it from the
 * same side, and also sends back the very next number on that side. The last test tells a clamp
 * from a validator that resets a bad parameter to a default.
 */
final class ClampFinder {
  /** The validator was asked for one value of a parameter, and gave another. */
  private record Correction(double asked, double given) {
    /**
     * Whether this sends another number to the same value as an earlier one, from the same side.
     */
    boolean confirms(Correction earlier) {
      return given == earlier.given
          && asked != earlier.asked
          && (asked < given) == (earlier.asked < given);
    }
  }

  private final double[] lower;
  private final double[] upper;

  /** The latest correction of each parameter that has had one, by its index. */
  private final Map<Integer, Correction> lastCorrections = new HashMap<>();

  /** The value that has proved to be a default and not a bound, for each parameter that has one. */
  private final Map<Integer, Double> resets = new HashMap<>();

  private boolean hasBounds;

  /** Whether a bound has been found since the last call of {@link #withBounds}. */
  private boolean hasNewBounds;

  ClampFinder(int n) {
    lower = Vectors.filled(n, Double.NEGATIVE_INFINITY);
    upper = Vectors.filled(n, Double.POSITIVE_INFINITY);
  }

  /**
   * Notes that the validator turned the point {@code asked} into {@code given}. If that suggests a
   * bound, the validator is called once more to test it.
   */
  void observe(double[] asked, double[] given, UnaryOperator<double[]> validator) {
    for (int j = 0; j < asked.length; j++) {
      if (asked[j] != given[j]) {
        double[] side = asked[j] < given[j] ? lower : upper;
        Correction correction = new Correction(asked[j], given[j]);
        Correction earlier = lastCorrections.put(j, correction);
        boolean again = earlier != null && correction.confirms(earlier);
        if (again && Double.isInfinite(side[j]) && isClamp(j, asked[j], given, validator)) {
          side[j] = given[j];
          hasBounds = true;
          hasNewBounds = true;
        }
      }
    }
  }

  /**
   * Returns whether the validator also sends back the number just beyond its value for parameter j.
   * A clamp does, and a reset to a default does not. A reset is remembered, since each test costs
   * an evaluation.
   */
  private boolean isClamp(int j, double asked, double[] given, UnaryOperator<double[]> validator) {
    if (isReset(j, given[j])) {
      return false;
    }
    double[] beyond = given.clone();
    beyond[j] = Math.nextAfter(given[j], asked);
    boolean clamps = validator.apply(beyond)[j] == given[j];
    if (!clamps) {
      resets.put(j, given[j]);
    }
    return clamps;
  }

  private boolean isReset(int j, double value) {
    Double reset = resets.get(j);
    return reset != null && reset.doubleValue() == value;
  }

  /**
   * Puts a bound at x on each parameter that the validator last reset. This is for a run that could
   * get no further than x, which is then at the edge of what the validator allows.
   */
  void boundResetsAt(double[] x) {
    for (int j = 0; j < x.length; j++) {
      Correction last = lastCorrections.get(j);
      if (last == null || !isReset(j, last.given())) {
        continue;
      }
      double[] side = last.asked() < x[j] ? lower : upper;
      if (Double.isInfinite(side[j])) {
        side[j] = x[j];
        hasBounds = true;
        hasNewBounds = true;
      }
    }
  }

  boolean hasNewBounds() {
    return hasNewBounds;
  }

  /**
   * Returns the problem with the bounds found so far. A bound that the start violates is left out:
   * the validator has allowed that point, so the bound was inferred wrongly.
   */
  <Y> Problem<double[], Y> withBounds(Problem<double[], Y> problem) {
    hasNewBounds = false;
    double[] x = problem.start();
    return hasBounds
        ? problem.withBounds(
            Vectors.tabulate(x.length, j -> x[j] < lower[j] ? Double.NEGATIVE_INFINITY : lower[j]),
            Vectors.tabulate(x.length, j -> x[j] > upper[j] ? Double.POSITIVE_INFINITY : upper[j]))
        : problem;
  }
}
