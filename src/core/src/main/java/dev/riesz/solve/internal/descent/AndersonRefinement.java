package dev.riesz.solve.internal.descent;

import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.solve.internal.model.Linearizer;
import org.jspecify.annotations.Nullable;

/**
 * The last steps. V stops resolving progress at about √ε from the answer, but Gauss–Newton
 * corrections go on shrinking to about ε, so these steps are judged by the corrections. With a
 * large residual those shrink slowly or even grow, so each is mixed with the one before (Anderson).
 */
final class AndersonRefinement<X, Y> {
  /**
   * A point that inherits a verdict may be worse by this share of V at most, however noisy F is.
   */
  private static final double HARMLESS = 1e-6;

  /** A step must cut the removable part of F to this share. */
  private static final double SHRINKS = 0.9;

  private final SolverLoop<X, Y> loop;
  private final Linearizer<X, Y> linearizer;
  private @Nullable Sample<X, Y> before;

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
    return before != null;
  }

  void reset() {
    before = null;
  }

  /** Returns a step after which the correction is clearly smaller, or null. */
  @Nullable Step<X, Y> step(LinearModel<X, Y> model) {
    Sample<X, Y> other = before;
    before = null;
    int attempts = model.phi > model.noise() ? 2 : model.phi > 0 ? 1 : 0;
    for (int attempt = 0; attempt < attempts; attempt++) {
      Iterate<X, Y> trial =
          loop.trial(model.back(1, other == null ? model.correction : mixed(model, other)));
      if (trial == null) {
        return null;
      }
      // Rounding can excuse a rise, but none to above the start: x would then be running off.
      boolean level =
          model.isLevel(trial)
              && trial.costNorm() <= Math.max(model.at.costNorm(), 2 * loop.firstNorm());
      if (level && (trial.isExactRoot() || isNearer(linearizer.at(trial), model))) {
        before = new Sample<>(model);
        return Step.of(model, trial, 1, Step.Kind.FINISHING);
      }
      if (!level && !model.unresolved()) {
        return null;
      }
      other = new Sample<>(linearizer.at(trial));
    }
    return null;
  }

  /**
   * Where F is mere rounding, so is its removable part, and only the correction itself can tell.
   */
  private boolean isNearer(LinearModel<X, Y> next, LinearModel<X, Y> model) {
    return next.phi < SHRINKS * model.phi
        || (model.isRounding()
            && loop.domain.norm(next.correction) < loop.domain.norm(model.correction) / 2);
  }

  /** Returns one more point, judged only by the cost, or null. */
  @Nullable Iterate<X, Y> unchecked(LinearModel<X, Y> model) {
    Iterate<X, Y> trial =
        loop.trial(model.back(1, before == null ? model.correction : mixed(model, before)));
    return trial != null && model.isLevel(trial) && model.gain(trial) > -HARMLESS ? trial : null;
  }

  /** The step to the blend of two corrected points whose blended corrections are least. */
  private X mixed(LinearModel<X, Y> model, Sample<X, Y> other) {
    Y change = loop.codomain.subtract(model.removable, other.removable());
    double size = loop.codomain.norm(change);
    double share =
        loop.codomain.inner(loop.codomain.scale(1 / size, change), model.removable) / size;
    X gap =
        loop.domain.subtract(
            loop.domain.subtract(model.at.point(), other.point()),
            loop.domain.subtract(model.correction, other.correction()));
    return Double.isFinite(share)
        ? loop.domain.combine(1, model.correction, share, gap)
        : model.correction;
  }
}
