package dev.riesz.solve.internal.descent;

import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.solve.internal.model.Linearizer;
import org.jspecify.annotations.Nullable;

/**
 * Takes the last steps of a {@link Descent}. Changes of the cost V are lost in rounding at about √ε
 * from the minimiser, but Gauss–Newton corrections go on shrinking to about ε. So these steps are
 * accepted if the removable part of F shrinks. With a large residual, plain corrections shrink
 * slowly or even grow, so each is combined with the one before, by Anderson acceleration of depth
 * one.
 */
final class AndersonRefinement<X, Y> {
  /**
   * The largest relative rise of V, however noisy F is, at a point that is returned with the
   * verdict on its predecessor.
   */
  private static final double MOST_RISE = 1e-6;

  /**
   * A step must reduce the removable part of F to this fraction. Nearer to 1, steps would go on
   * that gain next to nothing.
   */
  private static final double CONTRACTION = 0.9;

  private final SolverLoop<X, Y> loop;
  private final Linearizer<X, Y> linearizer;

  /** The point before this one, if the step from there was a whole correction. */
  private @Nullable Sample<X, Y> previous;

  private boolean underWay;

  /** A point with its correction p and with Jp. */
  private record Sample<X, Y>(X point, X correction, Y removable) {
    Sample(LinearModel<X, Y> model) {
      this(model.at.point(), model.correction, model.removable);
    }
  }

  AndersonRefinement(SolverLoop<X, Y> loop, Linearizer<X, Y> linearizer) {
    this.loop = loop;
    this.linearizer = linearizer;
  }

  /** Whether the last step was one of these. */
  boolean isUnderWay() {
    return underWay;
  }

  /**
   * Notes a step of the step rule. After a whole correction, the first step here is accelerated
   * too.
   */
  void follow(LinearModel<X, Y> model, Step<X, Y> step) {
    previous = step.length() == 1 ? new Sample<>(model) : null;
  }

  void reset() {
    previous = null;
    underWay = false;
  }

  /** Returns a step after which the correction is clearly smaller, or null. */
  @Nullable Step<X, Y> step(LinearModel<X, Y> model) {
    Sample<X, Y> other = previous;
    previous = null;
    underWay = false;
    // A failed trial gives a second sample to combine with, unless Jp is only rounding error.
    int attempts = model.removableNorm > model.noise() ? 2 : model.removableNorm > 0 ? 1 : 0;
    for (int attempt = 0; attempt < attempts; attempt++) {
      Iterate<X, Y> trial =
          loop.trial(
              model.pointMinus(1, other == null ? model.correction : andersonStep(model, other)));
      if (trial == null) {
        return null;
      }
      // Rounding may excuse a rise of ‖F‖, but not to over twice its first value. The estimate of
      // rounding grows with x, so it would otherwise excuse divergence.
      boolean noWorse =
          model.isNoWorse(trial)
              && trial.costNorm() <= Math.max(model.at.costNorm(), 2 * loop.firstNorm());
      if (noWorse && (trial.isExactRoot() || isNearer(linearizer.at(trial), model))) {
        previous = new Sample<>(model);
        underWay = true;
        return Step.of(model, trial, 1, Step.Kind.FINISHING);
      }
      if (!noWorse && !model.isGainLostInRounding()) {
        return null;
      }
      other = new Sample<>(linearizer.at(trial));
    }
    return null;
  }

  /**
   * Whether the next point is clearly nearer to the solution. Where F is only rounding error, so is
   * Jp, and the lengths of the corrections are compared as well.
   */
  private boolean isNearer(LinearModel<X, Y> next, LinearModel<X, Y> model) {
    return next.removableNorm < CONTRACTION * model.removableNorm
        || (model.isResidualAtRoundingLevel()
            && loop.domain.norm(next.correction) < loop.domain.norm(model.correction) / 2);
  }

  /**
   * Takes one more step and checks only its cost, which saves a derivative. Returns null if the
   * cost rises.
   */
  @Nullable Iterate<X, Y> lastStep(LinearModel<X, Y> model) {
    Iterate<X, Y> trial =
        loop.trial(
            model.pointMinus(
                1, previous == null ? model.correction : andersonStep(model, previous)));
    return trial != null && model.isNoWorse(trial) && model.gain(trial) > -MOST_RISE ? trial : null;
  }

  /**
   * Anderson's step. It leads to the affine combination of the two corrected points x − p whose
   * weights minimise the norm of the same combination of the two Jp.
   */
  private X andersonStep(LinearModel<X, Y> model, Sample<X, Y> other) {
    Y change = loop.codomain.subtract(model.removable, other.removable());
    double size = loop.codomain.norm(change);
    double weight =
        loop.codomain.inner(loop.codomain.scale(1 / size, change), model.removable) / size;
    X gap =
        loop.domain.subtract(
            loop.domain.subtract(model.at.point(), other.point()),
            loop.domain.subtract(model.correction, other.correction()));
    return Double.isFinite(weight)
        ? loop.domain.combine(1, model.correction, weight, gap)
        : model.correction;
  }
}
