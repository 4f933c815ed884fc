package dev.riesz.solve.internal.flow;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.space.HilbertSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;

/** The solution of v′ = f(t, v) in any Hilbert space, one Runge–Kutta step at a time. */
final class RungeKutta<V> {
  /**
   * The flows here move on a time scale of 1, so a step this short means that one has broken down.
   */
  private static final double SHORTEST = 1e-10;

  /**
   * Below this relative speed, rounding in the slopes would pass for error. The accuracy asked for
   * then stops shrinking, and steps are kept short enough to contract on a time scale of 1.
   */
  private static final double AT_REST = 1e-6;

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
      boolean last = step * (1 + 1e-6) >= end - time;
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
      double excess = slopes.size() > scheme.rows().length ? excess(h, slopes, next) : Double.NaN;
      if (scheme.accuracy() > 0) {
        step =
            h
                * (Double.isNaN(excess)
                    ? 0.25
                    : Math.max(0.2, Math.min(4, 0.9 * Math.pow(excess, -0.25))));
      } else if (Double.isNaN(excess)) {
        return false;
      }
      if (excess <= 1) {
        if (scheme.accuracy() > 0 && relative.applyAsDouble(first, next) < AT_REST) {
          step = Math.min(step, 1.5);
        }
        time = last ? end : time + h;
        state = next;
        slope = slopes.get(slopes.size() - 1);
        return true;
      }
    }
    return false;
  }

  /** The step's error as a multiple of what is allowed. */
  private double excess(double h, List<V> slopes, V next) {
    if (scheme.accuracy() == 0) {
      return 0;
    }
    double error = relative.applyAsDouble(sum(h, Tableau.ERROR_WEIGHTS, slopes), next);
    double moved = relative.applyAsDouble(space.subtract(next, state), next);
    return error
        / (scheme.accuracy() * moved + Math.max(scheme.accuracy() * AT_REST, 16 * EPS) * h);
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
