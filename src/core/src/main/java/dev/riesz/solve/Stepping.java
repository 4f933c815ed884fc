package dev.riesz.solve;

import dev.riesz.internal.Checks;

/** How a solver moves along the Gauss–Newton correction: a recipe for its step rule. */
interface Stepping {
  Stepping LINE_SEARCH =
      new Stepping() {
        @Override
        public <X, Y> StepRule<X, Y> rule(Run<X, Y> run, Models<X, Y> models) {
          return new LineSearch<>(run);
        }
      };

  <X, Y> StepRule<X, Y> rule(Run<X, Y> run, Models<X, Y> models);

  static Stepping constant(double length) {
    Checks.positive(length, "the step length");
    return new Stepping() {
      @Override
      public <X, Y> StepRule<X, Y> rule(Run<X, Y> run, Models<X, Y> models) {
        return new ConstantStep<>(run, length);
      }
    };
  }

  /** The continuous method, which cannot follow a bound or a projection. */
  record Flow(Integrator scheme) implements Stepping {
    @Override
    public <X, Y> StepRule<X, Y> rule(Run<X, Y> run, Models<X, Y> models) {
      return new FlowStep<>(run, models, scheme);
    }
  }
}
