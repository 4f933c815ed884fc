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
 * Minimises ‖F‖ in three stages. A {@link StepRule} takes steps while their gain stands above the
 * rounding error of the cost. {@link AndersonRefinement} then takes Gauss–Newton corrections while
 * those shrink. Finally the {@link Judge} gives a verdict. Before a failure is reported, the
 * descent restarts without whatever may have caused a false stall.
 */
public final class Descent<X, Y> implements Stepper<X, Y> {
  /**
   * The most times that {@link HeavyEquations} may be scaled down. Each time lowers the largest
   * weights by up to 10⁸, so this many span the range of a double.
   */
  private static final int MOST_REWEIGHTINGS = 40;

  /** A restart is repeated only if ‖F‖ has fallen by this fraction since the last one. */
  private static final double PROGRESS = 1e-6;

  /**
   * After this many slow steps within the tolerance, the judge is asked to measure the noise of F.
   * Steps could otherwise go on making chance gains in that noise until a limit ends them.
   */
  private static final int MOST_SLOW_STEPS = 4;

  /** A correction of this relative size changes x only in its last digit or two. */
  private static final double ROUNDING = 2 * EPS;

  private final SolverLoop<X, Y> loop;
  private final Linearizer<X, Y> linearizer;
  private final StepRule<X, Y> rule;
  private final AndersonRefinement<X, Y> refinement;
  private final VanishingUnknowns<X, Y> vanishing;
  private int reweightings;

  /** The number of successive steps within the tolerance that have not halved ‖Jp‖. */
  private int slowSteps;

  /** ‖Jp‖ at the previous point. */
  private double lastRemovableNorm;

  /** ‖p‖ at the previous point. */
  private double lastLength = Double.POSITIVE_INFINITY;

  private double normAtRestart = Double.POSITIVE_INFINITY;

  public Descent(SolverLoop<X, Y> loop, Linearizer<X, Y> linearizer, StepRule<X, Y> rule) {
    this.loop = loop;
    this.linearizer = linearizer;
    this.rule = rule;
    this.refinement = new AndersonRefinement<>(loop, linearizer);
    this.vanishing = new VanishingUnknowns<>(loop);
  }

  @Override
  public Outcome<X, Y> next(Iterate<X, Y> current) {
    if (current.isExactRoot()) {
      // If F has only underflowed, setting the vanishing unknowns to 0 may make it exactly zero.
      Iterate<X, Y> zero =
          current.costNorm() > 0 ? vanishing.lastResort(current, loop.domain.zero()) : null;
      return Judge.exactRoot(
          loop, zero != null && zero.costNorm() == 0 ? zero : current, linearizer.latest());
    }
    LinearModel<X, Y> model = linearizer.at(current);
    Step<X, Y> step = toZeroOrOntoBounds(model);
    if (step != null) {
      return step;
    }
    // A correction may be small only because the solve was loose or the active set provisional.
    if (settled(model) && !model.isExact() && current.norm() > model.noise()) {
      model = linearizer.rebuild(current);
    }
    Termination<X, Y> stop = verdictIfDone(model);
    if (stop != null) {
      return stop;
    }
    step =
        refinement.isUnderWay() || model.isGainLostInRounding() || model.isResidualAtRoundingLevel()
            ? null
            : rule.step(model);
    if (step != null) {
      refinement.follow(model, step);
      return step;
    }
    step = refinement.step(model);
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
        model.isOffFace() && model.isGainLostInRounding()
            ? loop.trial(model.pointMinus(0, model.correction))
            : null;
    return landed != null && model.isNoWorse(landed)
        ? Step.of(model, landed, 0, Step.Kind.FINISHING)
        : null;
  }

  /** Whether the correction, or the part of F that it would remove, is within the tolerance. */
  private boolean settled(LinearModel<X, Y> model) {
    double tolerance = loop.settings.tolerance();
    return model.removableNorm <= tolerance * model.at.norm()
        || model.correctionBelow(Math.max(tolerance, ROUNDING));
  }

  /**
   * Returns a verdict of success, or null to go on. The judge is asked once the tolerance is met or
   * is one correction away, once F is only rounding error, or when a limit cuts the refinement
   * short.
   */
  private @Nullable Termination<X, Y> verdictIfDone(LinearModel<X, Y> model) {
    boolean nearRoot = model.removableNorm > model.at.norm() / 2;
    // ‖Jp‖ after one more step, if it goes on falling at the same rate.
    double expected = model.removableNorm * (model.removableNorm / lastRemovableNorm);
    double tolerance = loop.settings.tolerance();
    boolean slow =
        model.removableNorm > lastRemovableNorm / 2
            && (model.normwiseBelow(tolerance) || model.at.norm() <= tolerance * loop.firstNorm());
    slowSteps = slow ? slowSteps + 1 : 0;
    lastRemovableNorm = model.removableNorm;
    boolean oneMore =
        refinement.isUnderWay()
            && model.isExact()
            && !nearRoot
            && expected <= tolerance * model.at.norm();
    boolean cutShort =
        !loop.hasStepsLeft() && (refinement.isUnderWay() || model.isGainLostInRounding());
    // On a fine mesh the corrections go on shrinking for a while after F has become mere rounding.
    double length = loop.domain.norm(model.correction);
    boolean settled =
        settled(model)
            || (nearRoot && model.isResidualAtRoundingLevel() && length > lastLength / 2);
    lastLength = length;
    Termination<X, Y> stop =
        settled || oneMore || cutShort ? new Judge<>(loop, model).review() : null;
    if (stop == null && slowSteps == MOST_SLOW_STEPS) {
      Termination<X, Y> full = new Judge<>(loop, model).conclude();
      return full.converged() ? full : null;
    }
    if (stop == null || stop.point() != model.at || !loop.hasStepsLeft()) {
      return stop;
    }
    return withLastCorrection(stop, model, settled, nearRoot);
  }

  /**
   * Moves a verdict to the corrected point, if that is no worse. This last correction needs no new
   * derivative, and next to a root it squares the error.
   */
  private Termination<X, Y> withLastCorrection(
      Termination<X, Y> stop, LinearModel<X, Y> model, boolean settled, boolean nearRoot) {
    if (!settled) {
      Iterate<X, Y> last = refinement.lastStep(model);
      return last != null ? stop.at(last) : stop;
    }
    Iterate<X, Y> last =
        nearRoot && !model.correctionBelow(ROUNDING)
            ? loop.trial(model.pointMinus(1, model.correction))
            : null;
    return last != null && last.norm() < model.at.norm() ? stop.at(last) : stop;
  }

  /**
   * Decides what to do when no step was found. A stall can be false, so these remedies are tried in
   * turn: scaling down heavy equations, setting vanishing unknowns to 0, a long step off a plateau,
   * factoring in place of iterating, and a restart with a new scaling and radius and exact linear
   * solves.
   */
  private Outcome<X, Y> restartOrStop(LinearModel<X, Y> model) {
    double[] weights = HeavyEquations.weights(model);
    if (weights != null && reweightings < MOST_REWEIGHTINGS) {
      return restartWithWeights(model.at, weights);
    }
    Judge<X, Y> judge = new Judge<>(loop, model);
    Termination<X, Y> stop = judge.review();
    if (stop == null || !stop.isRoot()) {
      Iterate<X, Y> root =
          loop.hasStepsLeft() ? vanishing.lastResort(model.at, model.correction) : null;
      Step<X, Y> step =
          root != null
              ? Step.of(model, root, 1, Step.Kind.FINISHING)
              : stop == null ? rule.escape(model) : null;
      if (step != null) {
        return step;
      }
    }
    stop = stop != null ? stop : judge.conclude();
    if (!stop.converged() && linearizer.switchToFactoring(model.at)) {
      return restart(model.at);
    }
    weights = stop.converged() ? null : HeavyEquations.weightsNearOrigin(model);
    if (weights != null && reweightings < MOST_REWEIGHTINGS) {
      return restartWithWeights(model.at, weights);
    }
    boolean modelIsReliable = model.isExact() && (stop.converged() || loop.iterations() == 0);
    boolean progressed = model.at.norm() < (1 - PROGRESS) * normAtRestart;
    if (stop.isRoot() || modelIsReliable || !progressed) {
      return stop;
    }
    normAtRestart = model.at.norm();
    if (!stop.converged()) {
      linearizer.solveExactly();
    }
    return restart(model.at);
  }

  /** Restarts with these weights on the equations. */
  private Outcome<X, Y> restartWithWeights(Iterate<X, Y> at, double[] weights) {
    reweightings++;
    normAtRestart = Double.POSITIVE_INFINITY;
    return restart(loop.weigh(at, weights));
  }

  private Outcome<X, Y> restart(Iterate<X, Y> at) {
    refinement.reset();
    rule.reset();
    linearizer.rebuild(at);
    return next(at);
  }
}
