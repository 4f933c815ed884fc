package dev.riesz.solve.internal.descent;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import org.jspecify.annotations.Nullable;

/**
 * Armijo's backtracking line search along the Gauss–Newton correction. It shortens the step, by
 * quadratic interpolation, until V = ½‖F‖² falls by a fraction of what its slope predicts.
 */
public record LineSearch<X, Y>(SolverLoop<X, Y> loop) implements StepRule<X, Y> {
  /**
   * Armijo's constant. It is larger than the usual 10⁻⁴, so as to refuse a step that merely mirrors
   * x about the minimum.
   */
  private static final double SUFFICIENT = 0.05;

  /**
   * The least factor on a failed step, since a parabola through a distant point can be far too
   * steep.
   */
  private static final double LEAST_FACTOR = 0.1;

  /** The largest factor on a failed step, so that the search soon ends. */
  private static final double MOST_FACTOR = 0.5;

  /** A smaller predicted gain could not be told from the rounding of ‖F‖². */
  private static final double LEAST_GAIN = 4 * EPS;

  @Override
  public @Nullable Step<X, Y> step(LinearModel<X, Y> model) {
    double slope = 2 * model.relativeInner(model.removable);
    double t = 1;
    double reach = model.stepToBound(model.correction);
    while (t * slope > LEAST_GAIN) {
      Iterate<X, Y> trial = loop.trial(model.pointMinus(t, model.correction));
      if (trial != null && model.gain(trial) >= SUFFICIENT * t * slope) {
        return Step.of(model, trial, t, Step.Kind.DESCENT);
      }
      double next = t * (trial == null ? MOST_FACTOR : shrink(t * slope, model.gain(trial)));
      t = t > reach ? Math.max(next, reach) : next; // tries the point that lands on a bound
    }
    return null;
  }

  /**
   * The factor by which to shorten a failed step: the maximiser, within safeguards, of the parabola
   * that has the step's first-order gain as its slope at 0 and its actual gain as its value at 1.
   */
  public static double shrink(double firstOrder, double actual) {
    double peak = 0.5 * firstOrder / (firstOrder - actual);
    return peak > LEAST_FACTOR ? Math.min(MOST_FACTOR, peak) : LEAST_FACTOR;
  }
}
