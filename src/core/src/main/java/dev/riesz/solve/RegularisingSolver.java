package dev.riesz.solve;

import dev.riesz.solve.internal.flow.Plan;
import dev.riesz.solve.internal.loop.Settings;

/**
 * The settings of solvers for ill-posed equations. These follow the minimiser of ‖F(x)‖² + ε‖x −
 * x₀‖² as ε falls, where x₀ is {@link Problem#withReference} or else the start. The domain's norm
 * is the prior: H¹ asks for a smooth answer. Noisy data need {@link Problem#withNoiseLevel} or
 * {@link #withQuasiOptimality}, or the solver goes on to fit the noise.
 *
 * @param <S> the solver's own type
 */
public abstract class RegularisingSolver<S extends RegularisingSolver<S>>
    extends IterativeSolver<S> {

  final Plan plan;

  RegularisingSolver(Settings settings, Plan plan) {
    super(settings);
    this.plan = plan;
  }

  abstract S with(Settings changed, Plan changedPlan);

  @Override
  final S with(Settings changed) {
    return with(changed, plan);
  }

  /** Sets ε(t). */
  public final S withSchedule(Schedule schedule) {
    return with(settings, new Plan(schedule, plan.normalised(), plan.heuristic()));
  }

  /**
   * Uses the equation as given. By default it is divided by ‖F′(start)‖, so that its unit does not
   * matter.
   */
  public final S withoutNormalising() {
    return with(settings, new Plan(plan.schedule(), false, plan.heuristic()));
  }

  /**
   * For an unknown noise level: returns the iterate that changes least with log ε, once later ones
   * change far more. This is a heuristic, and no rule without a noise level can be safe on all
   * data.
   */
  public final S withQuasiOptimality() {
    return with(settings, new Plan(plan.schedule(), plan.normalised(), true));
  }
}
