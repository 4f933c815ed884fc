package dev.riesz.solve.internal.descent;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.solve.internal.loop.Outcome;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.loop.Stepper;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.solve.internal.model.Linearizer;
import dev.riesz.solve.internal.verdict.Judge;
import org.jspecify.annotations.Nullable;

/**
 * Descent on ‖F‖: a step rule while the cost resolves progress, then plain Gauss–Newton corrections
 * while those shrink, then a verdict.
 */
public final class Descent<X, Y> implements Stepper<X, Y> {
  /** Each relief lowers the heaviest weights by up to 10⁸, so these span the range of a double. */
  private static final int MOST_RELIEFS = 40;

  /** A restart is repeated only if the last one lowered ‖F‖ by this share. */
  private static final double PROGRESS = 1e-6;

  /**
   * After so many slow steps within the tolerance, the judge is asked to measure the noise of F.
   * Steps could otherwise go on gaining in that noise until a limit ends them.
   */
  private static final int PATIENCE = 4;

  private final SolverLoop<X, Y> loop;
  private final Linearizer<X, Y> linearizer;
  private final StepRule<X, Y> rule;
  private final AndersonRefinement<X, Y> finish;
  private final VanishingUnknowns<X, Y> vanishing;
  private int reliefs;
  private int lingering;
  private double lastPhi;
  private double lastLength = Double.POSITIVE_INFINITY;
  private double normAtRestart = Double.POSITIVE_INFINITY;

  public Descent(SolverLoop<X, Y> loop, Linearizer<X, Y> linearizer, StepRule<X, Y> rule) {
    this.loop = loop;
    this.linearizer = linearizer;
    this.rule = rule;
    this.finish = new AndersonRefinement<>(loop, linearizer);
    this.vanishing = new VanishingUnknowns<>(loop);
  }

  @Override
  public Outcome<X, Y> next(Iterate<X, Y> current) {
    if (current.isExactRoot()) {
      Iterate<X, Y> zero =
          current.costNorm() > 0 ? vanishing.last(current, loop.domain.zero()) : null;
      return Judge.exactRoot(
          loop, zero != null && zero.costNorm() == 0 ? zero : current, linearizer.latest());
    }
    LinearModel<X, Y> model = linearizer.at(current);
    Step<X, Y> step = toZeroOrOntoBounds(model);
    if (step != null) {
      return step;
    }
    if (settled(model) && !model.isExact() && current.norm() > model.noise()) {
      model = linearizer.afresh(current);
    }
    Termination<X, Y> stop = ifDone(model);
    if (stop != null) {
      return stop;
    }
    step =
        finish.isUnderWay() || model.unresolved() || model.isRounding() ? null : rule.step(model);
    step = step != null ? step : finish.step(model);
    return step != null ? step : restartOrStop(model);
  }

  /** Sets unknowns exactly to the 0 or to the bound that they have all but reached. */
  private @Nullable Step<X, Y> toZeroOrOntoBounds(LinearModel<X, Y> model) {
    if (!loop.hasStepsLeft()) {
      return null;
    }
    Iterate<X, Y> root = vanishing.early(model.at, model.correction);
    if (root != null) {
      return Step.of(model, root, 1, Step.Kind.FINISHING);
    }
    Iterate<X, Y> landed =
        model.isOffFace() && model.unresolved()
            ? loop.trial(model.back(0, model.correction))
            : null;
    return landed != null && model.isLevel(landed)
        ? Step.of(model, landed, 0, Step.Kind.FINISHING)
        : null;
  }

  private boolean settled(LinearModel<X, Y> model) {
    double tolerance = loop.settings.tolerance();
    return model.phi <= tolerance * model.at.norm()
        || model.correctionBelow(Math.max(tolerance, 2 * EPS));
  }

  /**
   * Asks the judge once the tolerance is met or one correction away, F is mere rounding, or a limit
   * ends the finish.
   */
  private @Nullable Termination<X, Y> ifDone(LinearModel<X, Y> model) {
    boolean nearRoot = model.phi > model.at.norm() / 2;
    double expected = model.phi * (model.phi / lastPhi);
    double tolerance = loop.settings.tolerance();
    boolean lingers =
        model.phi > lastPhi / 2
            && (model.normwiseBelow(tolerance) || model.at.norm() <= tolerance * loop.firstNorm());
    lingering = lingers ? lingering + 1 : 0;
    lastPhi = model.phi;
    boolean oneMore =
        finish.isUnderWay()
            && model.isExact()
            && !nearRoot
            && expected <= tolerance * model.at.norm();
    boolean cutShort = !loop.hasStepsLeft() && (finish.isUnderWay() || model.unresolved());
    // On a fine mesh the corrections go on shrinking for a while after F has become mere rounding.
    double length = loop.domain.norm(model.correction);
    boolean settled = settled(model) || (nearRoot && model.isRounding() && length > lastLength / 2);
    lastLength = length;
    Termination<X, Y> stop =
        settled || oneMore || cutShort ? new Judge<>(loop, model).review() : null;
    if (stop == null && lingering == PATIENCE) {
      Termination<X, Y> full = new Judge<>(loop, model).conclude();
      return full.converged() ? full : null;
    }
    if (stop == null || stop.point() != model.at || !loop.hasStepsLeft()) {
      return stop;
    }
    // The last correction needs no new derivative. Next to a root it squares the error.
    Iterate<X, Y> last =
        !settled
            ? finish.unchecked(model)
            : nearRoot && !model.correctionBelow(2 * EPS)
                ? loop.trial(model.back(1, model.correction))
                : null;
    return last != null && (!settled || last.norm() < model.at.norm()) ? stop.at(last) : stop;
  }

  /** An old scaling, a small radius or a loose linear solve can each fake a stall. */
  private Outcome<X, Y> restartOrStop(LinearModel<X, Y> model) {
    double[] relief = HeavyEquations.relief(model);
    if (relief != null && reliefs < MOST_RELIEFS) {
      return relieved(model.at, relief);
    }
    Judge<X, Y> judge = new Judge<>(loop, model);
    Termination<X, Y> stop = judge.review();
    if (stop == null || !stop.isRoot()) {
      Iterate<X, Y> root = loop.hasStepsLeft() ? vanishing.last(model.at, model.correction) : null;
      Step<X, Y> step =
          root != null
              ? Step.of(model, root, 1, Step.Kind.FINISHING)
              : stop == null ? rule.escape(model) : null;
      if (step != null) {
        return step;
      }
    }
    stop = stop != null ? stop : judge.conclude();
    if (!stop.converged() && linearizer.insist(model.at)) {
      return restart(model.at);
    }
    relief = stop.converged() ? null : HeavyEquations.reliefAhead(model);
    if (relief != null && reliefs < MOST_RELIEFS) {
      return relieved(model.at, relief);
    }
    if (stop.isRoot()
        || (model.isExact() && (stop.converged() || loop.iterations() == 0))
        || !(model.at.norm() < (1 - PROGRESS) * normAtRestart)) {
      return stop;
    }
    normAtRestart = model.at.norm();
    if (!stop.converged()) {
      linearizer.solveExactly();
    }
    return restart(model.at);
  }

  private Outcome<X, Y> relieved(Iterate<X, Y> at, double[] weights) {
    reliefs++;
    normAtRestart = Double.POSITIVE_INFINITY;
    return restart(loop.weigh(at, weights));
  }

  private Outcome<X, Y> restart(Iterate<X, Y> at) {
    finish.reset();
    rule.reset();
    linearizer.afresh(at);
    return next(at);
  }
}
