package dev.riesz.solve;

import dev.riesz.solve.internal.flow.Plan;
import dev.riesz.solve.internal.flow.Regulariser;
import dev.riesz.solve.internal.flow.TikhonovSteps;
import dev.riesz.solve.internal.loop.Settings;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Stepper;
import java.util.Set;

/**
 * The iteratively regularised Gauss–Newton method (IRGN), and the first choice for an ill-posed
 * equation: x ← x − t(J*J + εI)⁻¹[J*F + ε(x − x₀)]. By default ε = 0.1·2⁻ˢ, where s sums the step
 * lengths t, and t comes from a line search on ‖F‖² + ε‖x − x₀‖². So ε falls only as fast as x
 * follows. With bounds, each step is the least of its model within them, which takes some twenty
 * solves where one is met.
 */
public final class RegularisedGaussNewton extends RegularisingSolver<RegularisedGaussNewton> {

  private final boolean damped;

  /** Makes the solver with step control. */
  public RegularisedGaussNewton() {
    this(Settings.DEFAULT, new Plan(Schedule.geometric(0.1, 0.5), true, false), true);
  }

  private RegularisedGaussNewton(Settings settings, Plan plan, boolean damped) {
    super(settings, plan);
    this.damped = damped;
  }

  /** Takes t = 1, which can loop away as ε shrinks. */
  public RegularisedGaussNewton withFullSteps() {
    return new RegularisedGaussNewton(settings, plan, false);
  }

  @Override
  RegularisedGaussNewton with(Settings changed, Plan changedPlan) {
    return new RegularisedGaussNewton(changed, changedPlan, damped);
  }

  @Override
  Set<Problem.Part> honours() {
    return Set.of(
        Problem.Part.REFERENCE,
        Problem.Part.PRECONDITIONER,
        Problem.Part.LOSS,
        Problem.Part.BOUNDS);
  }

  @Override
  <X, Y> Stepper<X, Y> stepper(SolverLoop<X, Y> loop) {
    return Regulariser.from(
        loop,
        (start, norm) ->
            new TikhonovSteps<>(loop, new Regulariser<>(loop, plan, start, norm), damped));
  }
}
