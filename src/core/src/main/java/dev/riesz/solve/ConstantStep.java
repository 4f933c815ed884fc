package dev.riesz.solve;

import static dev.riesz.internal.Vectors.EPS;

import org.jspecify.annotations.Nullable;

/** x ← x − t·p, whatever becomes of ‖F‖. A step is halved only to stay where F has a value. */
record ConstantStep<X, Y>(Run<X, Y> run, double length) implements StepRule<X, Y> {
  @Override
  public @Nullable Step<X, Y> step(Model<X, Y> model) {
    return along(run, model, model.correction, length);
  }

  static <X, Y> @Nullable Step<X, Y> along(
      Run<X, Y> run, Model<X, Y> model, X move, double length) {
    for (double t = length; t > EPS * length; t /= 2) {
      Iterate<X, Y> trial = run.trial(model.back(t, move));
      if (trial != null) {
        return model.step(trial, t, Step.Kind.DESCENT);
      }
    }
    return null;
  }
}
