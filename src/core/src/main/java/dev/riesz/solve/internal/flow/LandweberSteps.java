package dev.riesz.solve.internal.flow;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.solve.internal.descent.Verdicts;
import dev.riesz.solve.internal.loop.Outcome;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.loop.Stepper;
import dev.riesz.solve.internal.model.Iterate;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * Landweber's iteration x ← x − t·J*F/‖F′(start)‖², projected on the bounds if there are any. The
 * length t starts at 1. It is halved whenever ‖F‖ would not fall, and is never raised again.
 */
public final class LandweberSteps<X, Y> implements Stepper<X, Y> {
  private final SolverLoop<X, Y> loop;

  /** ‖F′(start)‖. */
  private final double norm;

  private final @Nullable BoundedTikhonov<X, Y> bounded;
  private double t = 1;

  public LandweberSteps(SolverLoop<X, Y> loop, double norm) {
    this.loop = loop;
    this.norm = norm;
    this.bounded = BoundedTikhonov.of(loop);
  }

  @Override
  public Outcome<X, Y> next(Iterate<X, Y> current) {
    X gradient =
        current.derivative().applyAdjoint(loop.codomain.scale(1 / norm, current.residual()));
    for (; t > EPS && current.norm() > 0; t /= 2) {
      X point = loop.domain.combine(1, current.point(), -t / norm, gradient);
      Iterate<X, Y> trial = loop.trial(bounded == null ? point : bounded.nearest(point));
      if (trial != null && trial.norm() < current.norm()) {
        return new Step<>(trial, t, OptionalInt.empty(), Step.Kind.DESCENT);
      }
    }
    return new Verdicts<>(loop).conclude(current);
  }
}
