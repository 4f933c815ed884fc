package dev.riesz.solve;

import java.util.Set;

/**
 * x ← x − t·J⁺F(x), with the pseudoinverse in the spaces' own inner products. Each correction has
 * the least norm, so the part of the start in the null space of J is kept. By default t comes from
 * a line search on the Lyapunov function V = ½‖F‖².
 *
 * <p>See Boggs, "The convergence of the Ben-Israel iteration for nonlinear least squares problems".
 */
public final class BenIsrael extends IterativeSolver<BenIsrael> {
  private final Stepping stepping;

  /** Makes the solver with a line search. */
  public BenIsrael() {
    this(Settings.DEFAULT, Stepping.LINE_SEARCH);
  }

  private BenIsrael(Settings settings, Stepping stepping) {
    super(settings);
    this.stepping = stepping;
  }

  /** Fixes t. A step is then shortened only to stay where F has a finite value. */
  public BenIsrael withConstantStep(double t) {
    return new BenIsrael(settings, Stepping.constant(t));
  }

  /**
   * Follows the flow x′ = −J⁺F(x), on which F decays as e⁻ˢ where J is onto; {@link Iteration#time}
   * is s. It is slow, but does not jump from one solution's basin to another's.
   */
  public BenIsrael withFlow(Integrator integrator) {
    return new BenIsrael(settings, new Stepping.Flow(integrator));
  }

  @Override
  BenIsrael with(Settings changed) {
    return new BenIsrael(changed, stepping);
  }

  @Override
  Set<Problem.Part> honours() {
    return stepping instanceof Stepping.Flow
        ? Set.of(Problem.Part.LOSS)
        : Set.of(Problem.Part.LOSS, Problem.Part.PROJECTION, Problem.Part.BOUNDS);
  }

  @Override
  <X, Y> Method<X, Y> method(Run<X, Y> run) {
    Models<X, Y> models =
        stepping instanceof Stepping.Flow ? Models.exact(run) : new Models<>(run, false);
    return new Descent<>(run, models, stepping.rule(run, models));
  }
}
