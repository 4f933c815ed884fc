package dev.riesz.solve.internal.flow;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.space.HilbertSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Integrates v′ = f(t, v) in any Hilbert space by an explicit Runge–Kutta scheme, one step at a
 * time. An adaptive scheme keeps the estimated error of a step below a fraction of the distance
 * that it moves, so the path stays accurate as a flow slows down. The slope at the end of a step is
 * reused as the first of the next.
 */
final class RungeKutta<V> {
  /**
   * The flows here move on a time scale of 1, so a step this short means that one has broken down.
   */
  private static final double SHORTEST = 1e-10;

  /**
   * Below this relative speed the flow is nearly at rest, and rounding in the slopes would pass for
   * truncation error. The error allowed then stops shrinking with the distance moved.
   */
  private static final double AT_REST = 1e-6;

  /**
   * The longest step near rest, where the error estimate no longer limits it. It is well within the
   * scheme's stability limit for decay at the rate 1, so x goes on converging.
   */
  private static final double LONGEST_AT_REST = 1.5;

  /**
   * A step is stretched by up to this fraction to reach the end, so that rounding leaves no tiny
   * last step.
   */
  private static final double END_SLACK = 1e-6;

  /** The usual safety factor on the predicted step, which makes a rejection less likely. */
  private static final double SAFETY = 0.9;

  /**
   * The least ratio of one step to the last, since the error estimate holds only for similar steps.
   */
  private static final double LEAST_FACTOR = 0.2;

  /** The largest such ratio. */
  private static final int MOST_FACTOR = 4;

  /** The factor on a step that met a point without a finite slope. */
  private static final double UNDEFINED_FACTOR = 0.25;

  /**
   * The least relative error allowed for each unit of time, since the slopes carry that much
   * rounding.
   */
  private static final double LEAST_ERROR = 16 * EPS;

  /** The right side, or null where it has no finite value. */
  @FunctionalInterface
  interface Field<V> {
    @Nullable V slope(double time, V state);
  }

  private final HilbertSpace<V> space;
  private final Tableau scheme;
  private final Field<V> field;
  private final ToDoubleBiFunction<V, V> relative;
  private double time;
  private double step;
  private V state;
  private @Nullable V slope;

  /**
   * Starts at t = 0.
   *
   * @param relative the size of a change (first) as a share of a state (second)
   */
  RungeKutta(
      HilbertSpace<V> space,
      Tableau scheme,
      Field<V> field,
      V start,
      ToDoubleBiFunction<V, V> relative) {
    this.space = space;
    this.scheme = scheme;
    this.field = field;
    this.relative = relative;
    this.step = scheme.firstStep();
    this.state = start;
  }

  double time() {
    return time;
  }

  V state() {
    return state;
  }

  /**
   * Takes one step, not past the end. The field is last called at the new state. Returns false if
   * no step is possible.
   */
  boolean advance(double end) {
    slope = slope == null ? field.slope(time, state) : slope;
    V first = slope;
    while (first != null && step >= Math.min(SHORTEST, scheme.firstStep())) {
      boolean last = step * (1 + END_SLACK) >= end - time;
      double h = last ? end - time : step;
      List<V> slopes = new ArrayList<>(List.of(first));
      V next = state;
      for (double[] row : scheme.rows()) {
        next = space.add(state, sum(h, row, slopes));
        V k = field.slope(time + h * Arrays.stream(row).sum(), next);
        if (k == null || !Double.isFinite(space.norm(k))) {
          break;
        }
        slopes.add(k);
      }
      OptionalDouble errorRatio = errorRatio(h, slopes, next);
      if (scheme.accuracy() > 0) {
        step =
            h * (errorRatio.isPresent() ? stepFactor(errorRatio.getAsDouble()) : UNDEFINED_FACTOR);
      } else if (errorRatio.isEmpty()) {
        return false;
      }
      if (errorRatio.isPresent() && errorRatio.getAsDouble() <= 1) {
        if (scheme.accuracy() > 0 && relative.applyAsDouble(first, next) < AT_REST) {
          step = Math.min(step, LONGEST_AT_REST);
        }
        time = last ? end : time + h;
        state = next;
        slope = slopes.get(slopes.size() - 1);
        return true;
      }
    }
    return false;
  }

  /**
   * The factor on the next step. The error per distance moved grows as the fourth power of the
   * step.
   */
  private static double stepFactor(double errorRatio) {
    return Math.max(LEAST_FACTOR, Math.min(MOST_FACTOR, SAFETY * Math.pow(errorRatio, -0.25)));
  }

  /**
   * The step's error as a multiple of what is allowed, or 0 for a fixed step. It is empty if a
   * stage had no slope, or the estimate is not a number.
   */
  private OptionalDouble errorRatio(double h, List<V> slopes, V next) {
    if (slopes.size() <= scheme.rows().length) {
      return OptionalDouble.empty();
    }
    if (scheme.accuracy() == 0) {
      return OptionalDouble.of(0);
    }
    double error = relative.applyAsDouble(sum(h, Tableau.ERROR_WEIGHTS, slopes), next);
    double moved = relative.applyAsDouble(space.subtract(next, state), next);
    double allowed =
        scheme.accuracy() * moved + Math.max(scheme.accuracy() * AT_REST, LEAST_ERROR) * h;
    double ratio = error / allowed;
    return Double.isNaN(ratio) ? OptionalDouble.empty() : OptionalDouble.of(ratio);
  }

  private V sum(double h, double[] weights, List<V> slopes) {
    V sum = space.zero();
    for (int i = 0; i < weights.length; i++) {
      sum = space.combineInto(1, sum, h * weights[i], slopes.get(i), sum);
    }
    return sum;
  }

  /** ‖change‖/‖state‖, kept finite where the state is 0. */
  static <V> double share(HilbertSpace<V> space, V change, V state) {
    double size = space.norm(change);
    return size == 0 ? 0 : size / Math.max(space.norm(state), EPS * size);
  }
}
