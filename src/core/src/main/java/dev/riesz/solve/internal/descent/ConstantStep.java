package dev.riesz.solve.internal.descent;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import org.jspecify.annotations.Nullable;

/** x ← x − t·p, whatever becomes of ‖F‖. A step is halved only to stay where F has a value. */
record ConstantStep<X, Y>(SolverLoop<X, Y> loop, double length) implements StepRule<X, Y> {
  @Override
  public @Nullable Step<X, Y> step(LinearModel<X, Y> model) {
    return along(loop, model, model.correction, length);
  }

  /** The step to x − t·move, with t halved from the given length until F has a value; or null. */
  static <X, Y> @Nullable Step<X, Y> along(
      SolverLoop<X, Y> loop, LinearModel<X, Y> model, X move, double length) {
    for (double t = length; t > EPS * length; t /= 2) {
      Iterate<X, Y> trial = loop.trial(model.pointMinus(t, move));
      if (trial != null) {
        return Step.of(model, trial, t, Step.Kind.DESCENT);
      }
    }
    return null;
  }
}
