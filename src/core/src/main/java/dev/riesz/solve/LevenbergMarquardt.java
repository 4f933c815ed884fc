package dev.riesz.solve;

import dev.riesz.space.EuclideanSpace;
import java.util.Set;

/**
 * The solver to try first. Each step minimises ‖F + Js‖ within a trust region, so it copes with far
 * starts and with derivatives that lose rank.
 *
 * <p>Parameters in a {@link EuclideanSpace} are scaled by the columns of J, so their units do not
 * matter. Other domains, and problems with fewer equations than unknowns, keep their own norm.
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
  <X, Y> Method<X, Y> method(Run<X, Y> run) {
    Models<X, Y> models = new Models<>(run, true);
    return new Descent<>(run, models, new TrustRegion<>(run, models));
  }
}
