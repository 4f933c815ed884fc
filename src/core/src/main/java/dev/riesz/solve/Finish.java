package dev.riesz.solve;

import org.jspecify.annotations.Nullable;

/**
 * The last steps. V stops resolving progress at about √ε from the answer, but Gauss–Newton
 * corrections go on shrinking to about ε, so these steps are judged by the corrections. With a
 * large residual those shrink slowly or even grow, so each is mixed with the one before (Anderson).
 */
final class Finish<X, Y> {
  private final Run<X, Y> run;
  private final Models<X, Y> models;
  private @Nullable Sample<X, Y> before;

  private record Sample<X, Y>(X point, X correction, Y removable) {
    Sample(Model<X, Y> model) {
      this(model.at.point(), model.correction, model.removable);
    }
  }

  Finish(Run<X, Y> run, Models<X, Y> models) {
    this.run = run;
    this.models = models;
  }

  /** Returns a step after which the correction is clearly smaller, or null. */
  @Nullable Step<X, Y> step(Model<X, Y> model) {
    Sample<X, Y> other = before;
    before = null;
    int attempts = model.phi > model.noise() ? 2 : model.phi > 0 ? 1 : 0;
    for (int attempt = 0; attempt < attempts; attempt++) {
      Iterate<X, Y> trial =
          trialWithinLimits(
              model, model.back(1, other == null ? model.correction : mixed(model, other)));
      if (trial == null) {
        return null;
      }
      boolean level = trial.norm() <= model.at.norm() + model.noise();
      if (level && (trial.norm() == 0 || models.at(trial).phi < 0.9 * model.phi)) {
        before = new Sample<>(model);
        return model.step(trial, 1, Step.Kind.FINISHING);
      }
      if (!level && !model.unresolved()) {
        return null;
      }
      other = new Sample<>(models.at(trial));
    }
    return null;
  }

  /** Returns one more step, judged only by the cost, or null. */
  @Nullable Step<X, Y> unchecked(Model<X, Y> model) {
    Iterate<X, Y> trial =
        trialWithinLimits(
            model, model.back(1, before == null ? model.correction : mixed(model, before)));
    return trial != null && trial.norm() <= model.at.norm() + model.noise()
        ? model.step(trial, 1, Step.Kind.FINISHING)
        : null;
  }

  /** The step to the blend of two corrected points whose blended corrections are least. */
  private X mixed(Model<X, Y> model, Sample<X, Y> other) {
    Y change = run.codomain.subtract(model.removable, other.removable());
    double size = run.codomain.norm(change);
    double share = run.codomain.inner(run.codomain.scale(1 / size, change), model.removable) / size;
    X gap =
        run.domain.subtract(
            run.domain.subtract(model.at.point(), other.point()),
            run.domain.subtract(model.correction, other.correction()));
    return Double.isFinite(share)
        ? run.domain.combine(1, model.correction, share, gap)
        : model.correction;
  }

  /** A limit that only cuts the finish short does not undo the convergence already reached. */
  @Nullable Iterate<X, Y> trialWithinLimits(Model<X, Y> model, X point) {
    try {
      return run.trial(point);
    } catch (Stop stop) {
      Stop verdict =
          stop.reason() == StopReason.LIMIT_REACHED
              ? new Verdict<>(run, model).withoutProbing()
              : null;
      throw verdict == null ? stop : verdict;
    }
  }
}
