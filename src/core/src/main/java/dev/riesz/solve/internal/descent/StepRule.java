package dev.riesz.solve.internal.descent;

import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.model.LinearModel;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * The globalisation strategy of a {@link Descent}, such as a line search or a trust region. It
 * turns a linear model into an accepted step.
 */
public interface StepRule<X, Y> {
  /** Returns an acceptable step, or null if there is none. */
  @Nullable Step<X, Y> step(LinearModel<X, Y> model);

  /** Forgets what earlier steps taught. */
  default void reset() {}

  /**
   * Steps along the correction: of a fixed length if one is given, and otherwise by a line search.
   */
  static <X, Y> StepRule<X, Y> alongCorrection(SolverLoop<X, Y> loop, OptionalDouble length) {
    return length.isPresent()
        ? new ConstantStep<>(loop, length.getAsDouble())
        : new LineSearch<>(loop);
  }

  /**
   * Tries to leave a plateau or a saddle, where the model offers no step. Returns null if it
   * cannot.
   */
  default @Nullable Step<X, Y> escape(LinearModel<X, Y> model) {
    return null;
  }
}
