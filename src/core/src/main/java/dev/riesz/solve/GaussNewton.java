package dev.riesz.solve;

import dev.riesz.internal.Checks;
import dev.riesz.solve.internal.descent.Descent;
import dev.riesz.solve.internal.descent.StepRule;
import dev.riesz.solve.internal.loop.Settings;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Stepper;
import dev.riesz.solve.internal.model.Linearizer;
import java.util.OptionalDouble;
import java.util.Set;

/**
 * x ← x − t·J⁺F(x), with t from a line search unless it is fixed. It differs from {@link BenIsrael}
 * only in scaling parameters as {@link LevenbergMarquardt} does, so that their units cannot change
 * the numerical rank.
 */
public final class GaussNewton extends IterativeSolver<GaussNewton> {
  /** The fixed step length t, or empty for a line search. */
  private final OptionalDouble length;

  /** Makes the solver with a line search. */
  public GaussNewton() {
    this(Settings.DEFAULT, OptionalDouble.empty());
  }

  private GaussNewton(Settings settings, OptionalDouble length) {
    super(settings);
    this.length = length;
  }

  /** Fixes t. A step is then shortened only to stay where F has a finite value. */
  public GaussNewton withConstantStep(double t) {
    return new GaussNewton(settings, OptionalDouble.of(Checks.positive(t, "the step length")));
  }

  @Override
  GaussNewton with(Settings changed) {
    return new GaussNewton(changed, length);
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
  <X, Y> Stepper<X, Y> stepper(SolverLoop<X, Y> loop) {
    Linearizer<X, Y> linearizer = loop.linearizer(true);
    return new Descent<>(loop, linearizer, StepRule.alongCorrection(loop, length));
  }
}
