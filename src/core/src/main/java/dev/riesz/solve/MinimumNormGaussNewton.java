package dev.riesz.solve;

import dev.riesz.solve.internal.descent.NullSpaceDescent;
import dev.riesz.solve.internal.loop.Settings;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Stepper;
import java.util.Set;

/**
 * Finds, among the least-squares solutions, one nearest to zero or to {@link Problem#withReference}
 * in the domain's own norm: A⁺b for a linear equation, and a local minimiser otherwise.
 *
 * <p>This is Boggs's iteration (3.4), x ← x − J⁺F − (I − J⁺J)(x − reference), with step control.
 * The move along the null space is scaled by the curvature seen so far, is followed by corrections
 * back to the solutions, and counts only if x is then nearer.
 */
public final class MinimumNormGaussNewton extends IterativeSolver<MinimumNormGaussNewton> {
  private final boolean damped;

  /** Makes the solver with step control. */
  public MinimumNormGaussNewton() {
    this(Settings.DEFAULT, true);
  }

  private MinimumNormGaussNewton(Settings settings, boolean damped) {
    super(settings);
    this.damped = damped;
  }

  /**
   * Takes the full steps of (3.4), without step control. That solves a linear equation in one step,
   * but can cycle on others.
   */
  public MinimumNormGaussNewton withFullSteps() {
    return new MinimumNormGaussNewton(settings, false);
  }

  @Override
  MinimumNormGaussNewton with(Settings changed) {
    return new MinimumNormGaussNewton(changed, damped);
  }

  @Override
  Set<Problem.Part> honours() {
    return Set.of(Problem.Part.REFERENCE, Problem.Part.LOSS);
  }

  @Override
  <X, Y> Stepper<X, Y> stepper(SolverLoop<X, Y> loop) {
    NullSpaceDescent<X, Y> method = new NullSpaceDescent<>(loop);
    return damped ? method : method::fullStep;
  }
}
