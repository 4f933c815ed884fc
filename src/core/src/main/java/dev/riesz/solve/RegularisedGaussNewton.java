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
 * follows. With bounds, each step minimises the linearised functional within them, which takes some
 * twenty linear solves if a bound is active.
 */
public final class RegularisedGaussNewton extends RegularisingSolver<RegularisedGaussNewton> {

  /** ε(0) relative to ‖F′(start)‖². It is large enough to keep the first steps short. */
  private static final double DEFAULT_FIRST_EPSILON = 0.1;

  /**
   * The factor on ε for each full step. A smaller one saves steps, but overshoots the noise level
   * by more.
   */
  private static final double DEFAULT_RATIO = 0.5;

  private final boolean damped;

  /** Makes the solver with step control. */
  public RegularisedGaussNewton() {
    this(
        Settings.DEFAULT,
        new Plan(Schedule.geometric(DEFAULT_FIRST_EPSILON, DEFAULT_RATIO), true, false),
        true);
  }

  private RegularisedGaussNewton(Settings settings, Plan plan, boolean damped) {
    super(settings, plan);
    this.damped = damped;
  }

  /** Takes t = 1, with which the iteration can diverge as ε shrinks. */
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
