package dev.riesz.solve;

import org.jspecify.annotations.Nullable;

/**
 * The last steps. V stops resolving progress at about √ε from the answer, but Gauss–Newton
 * corrections go on shrinking to about ε, so these steps are judged by the corrections.
 */
final class Finish<X, Y> {
  private final Run<X, Y> run;
  private final Models<X, Y> models;

  Finish(Run<X, Y> run, Models<X, Y> models) {
    this.run = run;
    this.models = models;
  }

  /** Returns a step after which the correction is clearly smaller, or null. */
  @Nullable Step<X, Y> step(Model<X, Y> model) {
    Iterate<X, Y> trial =
        model.phi > 0 ? trialWithinLimits(model, model.back(1, model.correction)) : null;
    if (trial == null || trial.norm() > model.at.norm() + model.noise()) {
      return null;
    }
    return trial.norm() == 0 || models.at(trial).phi < 0.9 * model.phi
        ? model.step(trial, 1, true)
        : null;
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
