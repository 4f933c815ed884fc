package dev.riesz.solve;

import dev.riesz.solve.internal.flow.LandweberSteps;
import dev.riesz.solve.internal.flow.Regulariser;
import dev.riesz.solve.internal.loop.Settings;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Stepper;
import java.util.Set;

/**
 * Landweber's iteration x ← x − t·J*F/‖F′(start)‖², the baseline for ill-posed equations. It needs
 * no linear solve, but very many steps. Stopping early regularises, so give the problem its noise
 * level. t starts at 1, is halved whenever ‖F‖ would rise, and is never raised again. With bounds,
 * each point is projected on them in the domain's norm.
 */
public final class Landweber extends IterativeSolver<Landweber> {
  /** Makes the solver. */
  public Landweber() {
    this(Settings.PATIENT);
  }

  private Landweber(Settings settings) {
    super(settings);
  }

  @Override
  Landweber with(Settings changed) {
    return new Landweber(changed);
  }

  @Override
  Set<Problem.Part> honours() {
    return Set.of(Problem.Part.LOSS, Problem.Part.BOUNDS);
  }

  @Override
  <X, Y> Stepper<X, Y> stepper(SolverLoop<X, Y> loop) {
    return Regulariser.from(loop, (start, norm) -> new LandweberSteps<>(loop, norm));
  }
}
