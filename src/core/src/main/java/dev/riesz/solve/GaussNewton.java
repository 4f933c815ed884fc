package dev.riesz.solve;

import java.util.Set;

/**
 * x ← x − t·J⁺F(x), with t from a line search unless it is fixed. It differs from {@link BenIsrael}
 * only in scaling parameters as {@link LevenbergMarquardt} does, so that their units cannot change
 * the numerical rank.
 */
public final class GaussNewton extends IterativeSolver<GaussNewton> {
  private final Stepping stepping;

  /** Makes the solver with a line search. */
  public GaussNewton() {
    this(Settings.DEFAULT, Stepping.LINE_SEARCH);
  }

  private GaussNewton(Settings settings, Stepping stepping) {
    super(settings);
    this.stepping = stepping;
  }

  /** Fixes t. A step is then shortened only to stay where F has a finite value. */
  public GaussNewton withConstantStep(double t) {
    return new GaussNewton(settings, Stepping.constant(t));
  }

  @Override
  GaussNewton with(Settings changed) {
    return new GaussNewton(changed, stepping);
  }

  @Override
  Set<Problem.Part> honours() {
    return Set.of(
        Problem.Part.PROJECTION,
        Problem.Part.PRECONDITIONER,
        Problem.Part.BOUNDS,
        Problem.Part.LOSS);
  }

  @Override
  <X, Y> Method<X, Y> method(Run<X, Y> run) {
    Models<X, Y> models = new Models<>(run, true);
    return new Descent<>(run, models, stepping.rule(run, models));
  }
}
