package dev.riesz.solve;

import static dev.riesz.internal.Vectors.EPS;

import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * Descent on ‖F‖: a step rule while the cost resolves progress, then plain Gauss–Newton corrections
 * while those shrink, then a verdict.
 */
final class Descent<X, Y> implements Method<X, Y> {
  private final Run<X, Y> run;
  private final Models<X, Y> models;
  private final StepRule<X, Y> rule;
  private final Finish<X, Y> finish;
  private boolean finishing;
  private boolean originTried;
  private double lastPhi = Double.NaN;
  private double normAtRestart = Double.POSITIVE_INFINITY;
  private @Nullable Stop pending;

  Descent(Run<X, Y> run, Models<X, Y> models, StepRule<X, Y> rule) {
    this.run = run;
    this.models = models;
    this.rule = rule;
    this.finish = new Finish<>(run, models);
  }

  @Override
  public Step<X, Y> advance(Iterate<X, Y> current) {
    if (current.norm() == 0) {
      throw Stop.exactRoot();
    }
    if (pending != null) {
      throw pending;
    }
    Iterate<X, Y> origin = origin(current);
    if (origin != null) {
      return new Step<>(origin, 1, OptionalInt.empty(), Step.Kind.FINISHING);
    }
    Model<X, Y> model = models.at(current);
    Iterate<X, Y> landed =
        model.isOffFace() && model.unresolved() ? run.trial(model.back(0, model.correction)) : null;
    if (landed != null && landed.norm() <= current.norm() + model.noise()) {
      return model.step(landed, 0, Step.Kind.FINISHING);
    }
    if (settled(model) && !model.isExact() && current.norm() > model.noise()) {
      model = models.afresh(current);
    }
    if (settled(model)) {
      Stop stop = new Verdict<>(run, model).stop();
      if (stop.reason().converged()) {
        return lastCorrection(model, stop);
      }
    }
    // Where the next correction would be below the tolerance, no derivative is spent to confirm it.
    double expected = model.phi * (model.phi / lastPhi);
    lastPhi = model.phi;
    if (finishing
        && model.isExact()
        && model.phi < current.norm() / 2
        && expected <= run.settings.tolerance() * current.norm()) {
      Stop stop = new Verdict<>(run, model).withoutProbing();
      Step<X, Y> last = stop == null || model.hasZeroColumn() ? null : finish.unchecked(model);
      if (last != null) {
        pending = stop;
        return last;
      }
    }
    Step<X, Y> step = finishing || model.unresolved() ? null : rule.step(model);
    if (step == null) {
      step = finish.step(model);
      finishing = step != null;
    }
    return step != null ? step : restartOrStop(model);
  }

  /**
   * A root at 0 has no size of its own to compare a correction with. So once x and F have both
   * shrunk to nothing beside their starts, F is asked there. Returns the origin if it is a root.
   */
  private @Nullable Iterate<X, Y> origin(Iterate<X, Y> current) {
    if (originTried
        || current.norm() > EPS * run.firstNorm()
        || run.domain.norm(current.point()) > 1e-8 * run.domain.norm(run.start)) {
      return null;
    }
    originTried = true;
    Iterate<X, Y> origin = run.trial(run.domain.zero());
    return origin != null && origin.norm() == 0 ? origin : null;
  }

  private boolean settled(Model<X, Y> model) {
    double tolerance = run.settings.tolerance();
    return model.phi <= tolerance * model.at.norm()
        || model.correctionBelow(Math.max(tolerance, 2 * EPS));
  }

  /** Next to a root one more correction squares the error, and needs no new derivative. */
  private Step<X, Y> lastCorrection(Model<X, Y> model, Stop stop) {
    boolean worthwhile = model.phi > model.at.norm() / 2 && !model.correctionBelow(2 * EPS);
    Iterate<X, Y> trial =
        worthwhile ? finish.trialWithinLimits(model, model.back(1, model.correction)) : null;
    if (trial == null || trial.norm() >= model.at.norm()) {
      throw stop;
    }
    pending = stop;
    return model.step(trial, 1, Step.Kind.FINISHING);
  }

  /** An old scaling, a small radius or a loose linear solve can each fake a stall. */
  private Step<X, Y> restartOrStop(Model<X, Y> model) {
    Stop stop = new Verdict<>(run, model).stop();
    boolean sure =
        stop.reason() == StopReason.ROOT || (stop.reason().converged() && model.isExact());
    if (sure
        || (run.iterations() == 0 && model.isExact())
        || !(model.at.norm() < (1 - 1e-6) * normAtRestart)) {
      throw stop;
    }
    normAtRestart = model.at.norm();
    rule.reset();
    models.afresh(model.at);
    return advance(model.at);
  }
}
