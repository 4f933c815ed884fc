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

  @Override
  BenIsrael with(Settings changed) {
    return new BenIsrael(changed, stepping);
  }

  @Override
  Set<Problem.Part> honours() {
    return Set.of(Problem.Part.LISTENER, Problem.Part.PROJECTION);
  }

  @Override
  <X, Y> Method<X, Y> method(Run<X, Y> run) {
    return new Descent<>(run, new Models<>(run, false), stepping.rule(run));
  }
}
