package dev.riesz.solve;

import dev.riesz.solve.internal.descent.Descent;
import dev.riesz.solve.internal.descent.MarquardtSteps;
import dev.riesz.solve.internal.descent.RootSearch;
import dev.riesz.solve.internal.descent.TrustRegion;
import dev.riesz.solve.internal.loop.Settings;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Stepper;
import dev.riesz.solve.internal.model.Linearizer;
import dev.riesz.space.EuclideanSpace;
import java.util.List;
import java.util.Set;

/**
 * The solver to try first. Each step minimises ‖F + Js‖ within a trust region, so it copes with far
 * starts and with derivatives that lose rank.
 *
 * <p>Parameters in a {@link EuclideanSpace} are scaled by the columns of J, so their units do not
 * matter. Other domains, and problems with fewer equations than unknowns, keep their own norm.
 *
 * <p>A square system is first tried by damped Newton steps, which no unit of an equation or an
 * unknown changes. ‖F‖ may rise on the way. If no root is found, the result is a minimum of the
 * codomain's own norm.
 */
public final class LevenbergMarquardt extends IterativeSolver<LevenbergMarquardt> {
  /** Makes the solver with its default settings. */
  public LevenbergMarquardt() {
    this(Settings.DEFAULT);
  }

  private LevenbergMarquardt(Settings settings) {
    super(settings);
  }

  @Override
  LevenbergMarquardt with(Settings changed) {
    return new LevenbergMarquardt(changed);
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
    return Stepper.inPhases(
        loop,
        List.of(
            RootSearch.untilFactored(loop, descent(loop, loop.linearizer(true))),
            RootSearch.of(loop, () -> descent(loop, loop.linearizer(true))),
            RootSearch.backToBest(loop),
            new MarquardtSteps<>(loop, linearizer)),
        descent(loop, linearizer));
  }

  private static <X, Y> Stepper<X, Y> descent(SolverLoop<X, Y> loop, Linearizer<X, Y> linearizer) {
    return new Descent<>(loop, linearizer, new TrustRegion<>(loop, linearizer));
  }
}
