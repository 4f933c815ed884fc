package dev.riesz.solve.internal.descent;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.loop.ConvergenceTest;
import dev.riesz.solve.internal.loop.Outcome;
import dev.riesz.solve.internal.loop.RootTest;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.loop.Stepper;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.solve.internal.model.Linearizer;
import org.jspecify.annotations.Nullable;

/**
 * Descent on ‖F‖: a step rule while the cost resolves progress, then plain Gauss–Newton corrections
 * while those shrink, then a verdict.
 */
public final class Descent<X, Y> implements Stepper<X, Y> {
  /** Each gains about eight decades between the equations. */
  private static final int MOST_RELIEFS = 40;

  private final SolverLoop<X, Y> loop;
  private final Linearizer<X, Y> linearizer;
  private final StepRule<X, Y> rule;
  private final AndersonRefinement<X, Y> finish;
  private boolean finishing;
  private int reliefs;
  private double lastPhi = Double.NaN;
  private double normAtRestart = Double.POSITIVE_INFINITY;
  private @Nullable Termination pending;

  public Descent(SolverLoop<X, Y> loop, Linearizer<X, Y> linearizer, StepRule<X, Y> rule) {
    this.loop = loop;
    this.linearizer = linearizer;
    this.rule = rule;
    this.finish = new AndersonRefinement<>(loop, linearizer);
  }

  @Override
  public Step<X, Y> advance(Iterate<X, Y> current) {
    return next(current).orThrow();
  }

  @Override
  public Outcome<X, Y> next(Iterate<X, Y> current) {
    if (current.isExactRoot()) {
      throw Termination.exactRoot();
    }
    if (pending != null) {
      return new Outcome.End<>(pending);
    }
    LinearModel<X, Y> model = linearizer.at(current);
    Iterate<X, Y> root = new RootTest<>(loop).zeroed(current, model.correction, false);
    if (root != null) {
      return Step.of(model, root, 1, Step.Kind.FINISHING);
    }
    Iterate<X, Y> landed =
        model.isOffFace() && model.unresolved()
            ? loop.trial(model.back(0, model.correction))
            : null;
    if (landed != null && model.isLevel(landed)) {
      return Step.of(model, landed, 0, Step.Kind.FINISHING);
    }
    if (settled(model) && !model.isExact() && current.norm() > model.noise()) {
      model = linearizer.afresh(current);
    }
    if (settled(model)) {
      Termination stop = new ConvergenceTest<>(loop, model).converged();
      if (stop != null) {
        return lastCorrection(model, stop);
      }
    }
    // Where the next correction would be below the tolerance, no derivative is spent to confirm it.
    double expected = model.phi * (model.phi / lastPhi);
    lastPhi = model.phi;
    if (finishing
        && model.isExact()
        && model.phi < current.norm() / 2
        && expected <= loop.settings.tolerance() * current.norm()) {
      Termination stop = new ConvergenceTest<>(loop, model).converged();
      Step<X, Y> last = stop == null ? null : finish.unchecked(model);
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

  private boolean settled(LinearModel<X, Y> model) {
    double tolerance = loop.settings.tolerance();
    return model.phi <= tolerance * model.at.norm()
        || model.correctionBelow(Math.max(tolerance, 2 * EPS));
  }

  /** Next to a root one more correction squares the error, and needs no new derivative. */
  private Outcome<X, Y> lastCorrection(LinearModel<X, Y> model, Termination stop) {
    boolean worthwhile = model.phi > model.at.norm() / 2 && !model.correctionBelow(2 * EPS);
    Iterate<X, Y> trial =
        worthwhile ? finish.trialWithinLimits(model, model.back(1, model.correction)) : null;
    if (trial == null || trial.norm() >= model.at.norm()) {
      return new Outcome.End<>(stop);
    }
    pending = stop;
    return Step.of(model, trial, 1, Step.Kind.FINISHING);
  }

  /** An old scaling, a small radius or a loose linear solve can each fake a stall. */
  private Step<X, Y> restartOrStop(LinearModel<X, Y> model) {
    double[] relief = model.terms().relief();
    if (relief != null && reliefs++ < MOST_RELIEFS) {
      normAtRestart = Double.POSITIVE_INFINITY;
      return restart(loop.weigh(model.at, relief));
    }
    ConvergenceTest<X, Y> test = new ConvergenceTest<>(loop, model);
    Termination stop = test.converged();
    if (stop == null || stop.reason() != StopReason.ROOT) {
      Iterate<X, Y> root = new RootTest<>(loop).zeroed(model.at, model.correction, true);
      Step<X, Y> step =
          root != null
              ? Step.of(model, root, 1, Step.Kind.FINISHING)
              : stop == null ? rule.escape(model) : null;
      if (step != null) {
        return step;
      }
    }
    stop = stop != null ? stop : test.stop();
    boolean sure =
        stop.reason() == StopReason.ROOT || (stop.reason().converged() && model.isExact());
    if (!stop.reason().converged() && linearizer.insist(model.at)) {
      return restart(model.at);
    }
    if (sure
        || (loop.iterations() == 0 && model.isExact())
        || !(model.at.norm() < (1 - 1e-6) * normAtRestart)) {
      throw stop;
    }
    normAtRestart = model.at.norm();
    return restart(model.at);
  }

  private Step<X, Y> restart(Iterate<X, Y> at) {
    finishing = false;
    rule.reset();
    linearizer.afresh(at);
    return advance(at);
  }
}
