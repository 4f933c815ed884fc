package dev.riesz.solve;

import static dev.riesz.internal.Vectors.EPS;

import org.jspecify.annotations.Nullable;

/** x ← x − t·p, whatever becomes of ‖F‖. A step is halved only to stay where F has a value. */
record ConstantStep<X, Y>(Run<X, Y> run, double length) implements StepRule<X, Y> {
  @Override
  public @Nullable Step<X, Y> step(Model<X, Y> model) {
    for (double t = length; t > EPS * length; t /= 2) {
      Iterate<X, Y> trial = run.trial(model.back(t, model.correction));
      if (trial != null) {
        return model.step(trial, t, false);
      }
    }
    return null;
  }
}
