package dev.riesz.solve.internal.descent;

import dev.riesz.linear.internal.NonFiniteOperator;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.solve.internal.verdict.Judge;
import org.jspecify.annotations.Nullable;

/**
 * Obtains a verdict for a method that keeps no linear model of its own, by building an accurate one
 * for the {@link Judge}.
 */
public record Verdicts<X, Y>(SolverLoop<X, Y> loop) {
  /** The verdict if the point, or one with its vanishing unknowns at 0, is a success; or null. */
  public @Nullable Termination<X, Y> review(Iterate<X, Y> at) {
    if (at.isExactRoot()) {
      return exactRoot(at);
    }
    LinearModel<X, Y> model = loop.exactLinearizer().at(at);
    Termination<X, Y> stop = new Judge<>(loop, model).review();
    return stop != null ? stop : new VanishingUnknowns<>(loop).verdict(model);
  }

  /** The verdict where no step is left. */
  public Termination<X, Y> conclude(Iterate<X, Y> at) {
    if (at.isExactRoot()) {
      return exactRoot(at);
    }
    LinearModel<X, Y> model = loop.exactLinearizer().at(at);
    Termination<X, Y> stop = new VanishingUnknowns<>(loop).verdict(model);
    return stop != null ? stop : new Judge<>(loop, model).conclude();
  }

  /** A root needs no derivative, so one that is not finite only leaves the error unknown. */
  private Termination<X, Y> exactRoot(Iterate<X, Y> at) {
    try {
      return Judge.exactRoot(
          loop, at, loop.iterations() == 0 ? null : loop.exactLinearizer().at(at));
    } catch (NonFiniteOperator e) {
      return Judge.exactRoot(loop, at, null);
    }
  }
}
