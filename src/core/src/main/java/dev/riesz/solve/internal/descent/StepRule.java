package dev.riesz.solve.internal.descent;

import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.model.LinearModel;
import org.jspecify.annotations.Nullable;

/** Decides how far to trust a model. */
public interface StepRule<X, Y> {
  /** Returns an acceptable step, or null if there is none. */
  @Nullable Step<X, Y> step(LinearModel<X, Y> model);

  /** Forgets what earlier steps taught. */
  default void reset() {}

  /** Steps of this length along the correction, or by a line search if it is NaN. */
  static <X, Y> StepRule<X, Y> alongCorrection(SolverLoop<X, Y> loop, double length) {
    return Double.isNaN(length) ? new LineSearch<>(loop) : new ConstantStep<>(loop, length);
  }

  /** Returns a step that the model gives no reason for, from where no other helps; or null. */
  default @Nullable Step<X, Y> escape(LinearModel<X, Y> model) {
    return null;
  }
}
