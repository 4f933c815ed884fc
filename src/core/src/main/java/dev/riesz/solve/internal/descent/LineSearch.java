package dev.riesz.solve.internal.descent;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import org.jspecify.annotations.Nullable;

/**
 * Backtracks from the full correction until V = ½‖F‖² falls by a share of what its slope promises.
 */
public record LineSearch<X, Y>(SolverLoop<X, Y> loop) implements StepRule<X, Y> {
  /** Large enough to refuse a step that merely mirrors x about the minimum. */
  private static final double SUFFICIENT = 0.05;

  @Override
  public @Nullable Step<X, Y> step(LinearModel<X, Y> model) {
    double slope = 2 * model.along(model.removable);
    double t = 1;
    double reach = model.reach(model.correction);
    while (t * slope > 4 * EPS) {
      Iterate<X, Y> trial = loop.trial(model.back(t, model.correction));
      if (trial != null && model.gain(trial) >= SUFFICIENT * t * slope) {
        return Step.of(model, trial, t, Step.Kind.DESCENT);
      }
      double next = t * (trial == null ? 0.5 : shrink(t * slope, model.gain(trial)));
      t = t > reach ? Math.max(next, reach) : next; // tries the point that lands on a bound
    }
    return null;
  }

  /**
   * Where the parabola with this first-order gain and this actual gain peaks, kept in [0.1, 0.5].
   */
  public static double shrink(double firstOrder, double actual) {
    double peak = 0.5 * firstOrder / (firstOrder - actual);
    return peak > 0.1 ? Math.min(0.5, peak) : 0.1;
  }
}
