package dev.riesz.solve;

import dev.riesz.solve.internal.descent.UserSteps;
import dev.riesz.solve.internal.loop.Settings;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Stepper;
import java.util.Set;

/** The solver of a {@link StepMethod}. */
final class StepSolver extends IterativeSolver<StepSolver> {
  private final StepMethod method;

  StepSolver(Settings settings, StepMethod method) {
    super(settings);
    this.method = method;
  }

  @Override
  StepSolver with(Settings changed) {
    return new StepSolver(changed, method);
  }

  @Override
  Set<Problem.Part> honours() {
    return Set.of(Problem.Part.LOSS);
  }

  @Override
  <X, Y> Stepper<X, Y> stepper(SolverLoop<X, Y> loop) {
    return Stepper.from(start -> new UserSteps<>(loop, start, method));
  }
}
