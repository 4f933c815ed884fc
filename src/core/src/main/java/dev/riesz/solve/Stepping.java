package dev.riesz.solve;

import dev.riesz.internal.Checks;

/** How a solver moves along the Gauss–Newton correction: a recipe for its step rule. */
interface Stepping {
  Stepping LINE_SEARCH = LineSearch::new;

  <X, Y> StepRule<X, Y> rule(Run<X, Y> run);

  static Stepping constant(double length) {
    Checks.positive(length, "the step length");
    return new Stepping() {
      @Override
      public <X, Y> StepRule<X, Y> rule(Run<X, Y> run) {
        return new ConstantStep<>(run, length);
      }
    };
  }
}
