package dev.riesz.solve.internal.descent;

import dev.riesz.linear.Route;
import dev.riesz.solve.internal.loop.Outcome;
import dev.riesz.solve.internal.loop.Phase;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.solve.internal.model.Linearizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * The first phase of a large sparse fit. There each value of the damping costs a factorisation, so
 * the damping is adjusted directly, as in Marquardt's method, and is not fitted to a trust radius.
 * It takes rough linear steps, which are not refined. Once steps gain little, it returns null, and
 * {@link Descent} finishes the fit with accurate ones. The gain of a step is the share by which it
 * lowers ‖F‖², and the predicted gain is that of the linear model.
 */
public final class MarquardtSteps<X, Y> implements Phase<X, Y> {
  /**
   * The least damping, relative to ‖J‖². The first trial uses it, and so is nearly a Gauss–Newton
   * step.
   */
  private static final double LEAST_DAMPING = 1e-12;

  /**
   * The damping to jump to if the very first trial fails, which saves the factorisations in
   * between.
   */
  private static final double CAUTIOUS_DAMPING = 1e-4;

  /**
   * The most trials for one step. The damping grows ever faster, so the last is a tiny gradient
   * step.
   */
  private static final int MOST_TRIALS = 10;

  /** The number of steps over which progress is measured. */
  private static final int SPAN = 10;

  /**
   * If {@link #SPAN} steps lower ‖F‖ by less than this share, which is about √ε, the iteration is
   * creeping and not converging.
   */
  private static final double CREEPING = 1e-8;

  /**
   * The phase is over after a step at the least damping whose predicted gain is below this. The
   * next would be within the error of a rough solve.
   */
  private static final double HANDOVER_GAIN = 1e-6;

  /**
   * With no more equations than this, factorisations are cheap and the trust region is used
   * throughout.
   */
  private static final int FEW_EQUATIONS = 100;

  /**
   * The predicted gain of a Gauss–Newton step s is ‖Js‖²/‖F‖². More than this multiple of that
   * shows that the damping has markedly shortened the step: a step of the share t has (2 − t)/t
   * times it, so this means t < 0.8.
   */
  private static final double OVERDAMPED = 1.5;

  /** A predicted gain below this is not worth a trial, since rounding would decide its fate. */
  private static final double NEGLIGIBLE_GAIN = 1e-12;

  /**
   * A step is accepted if its actual gain exceeds this fraction of the predicted one. It is small
   * because a rejection costs a factorisation.
   */
  private static final double ACCEPTABLE_RATIO = 1e-3;

  /**
   * Above this ratio of actual to predicted gain the model is good, and the damping is quartered.
   * This and the next are the usual thresholds of a trust region, the upper one a little lower
   * since a trial is dear.
   */
  private static final double GOOD_RATIO = 0.6;

  /** Above this ratio the damping is halved, and below it doubled. */
  private static final double FAIR_RATIO = 0.25;

  private final SolverLoop<X, Y> loop;
  private final Linearizer<X, Y> linearizer;

  /** The damping, relative to ‖J‖². */
  private double damping = LEAST_DAMPING;

  /** ‖F‖ at each point so far. */
  private final List<Double> norms = new ArrayList<>();

  /** Whether a trial has failed. */
  private boolean hasFailed;

  /**
   * Whether the last step had the least damping and a predicted gain below {@link #HANDOVER_GAIN}.
   */
  private boolean isDone;

  public MarquardtSteps(SolverLoop<X, Y> loop, Linearizer<X, Y> linearizer) {
    this.loop = loop;
    this.linearizer = linearizer;
  }

  @Override
  public @Nullable Outcome<X, Y> next(Iterate<X, Y> current) {
    if (isDone || current.isExactRoot() || !loop.hasStepsLeft() || !suits(current)) {
      return null;
    }
    norms.add(current.norm());
    // Creeping goes on for ever where unknowns run off to infinity, as distant points do in bundle
    // adjustment. The run then ends as diverged; if no unknown grows, the next phase takes over.
    // Telling growth from a transient takes two spans of history.
    return norms.size() > 2 * SPAN
            && norms.get(norms.size() - 1 - SPAN) / current.norm() - 1 < CREEPING
        ? loop.growth.runaway(current)
        : step(current);
  }

  /** Whether this is a large, overdetermined, sparse problem without a noise level. */
  private boolean suits(Iterate<X, Y> at) {
    return loop.discrepancy.isEmpty()
        && linearizer.route(at) == Route.SPARSE
        && loop.codomain.components().orElseThrow().dimension()
            > Math.max(FEW_EQUATIONS, loop.domain.components().orElseThrow().dimension());
  }

  /** The factor on the damping after an accepted step. */
  private static double dampingFactor(double gainRatio) {
    return gainRatio > GOOD_RATIO ? 0.25 : gainRatio > FAIR_RATIO ? 0.5 : 2;
  }

  private @Nullable Step<X, Y> step(Iterate<X, Y> at) {
    LinearModel<X, Y> model = linearizer.damped(at, damping);
    double unit = model.damping / damping, growth = 2;
    for (int attempt = 0; attempt < MOST_TRIALS; attempt++) {
      X s = attempt == 0 ? model.correction : model.damped(unit * damping),
          point = model.pointMinus(1, s);
      // The image Js of the first step is known, unless a bound on x has cut the step short.
      Y image =
          attempt == 0 && model.stepToBound(s) >= 1
              ? model.removable
              : model.jacobian.apply(loop.domain.subtract(at.point(), point));
      // The linear model lowers ‖F‖² by 2(F, Js) − ‖Js‖².
      double square = Math.pow(loop.codomain.norm(image) / at.norm(), 2),
          predicted = 2 * model.relativeInner(image) - square;
      // If a damping that no failed trial has called for holds the step back, J is too
      // ill-conditioned for the rough solves of this phase.
      if (!hasFailed && predicted > OVERDAMPED * square && model.stepToBound(s) >= 1) {
        return null;
      }
      // A gain within the rounding of F cannot be confirmed by a trial.
      if (Math.abs(predicted) * at.norm() <= Math.max(NEGLIGIBLE_GAIN * at.norm(), model.noise())) {
        return null;
      }
      Iterate<X, Y> trial = predicted > 0 ? loop.trial(point) : null;
      double gainRatio = trial == null ? Double.NEGATIVE_INFINITY : model.gain(trial) / predicted;
      if (gainRatio > ACCEPTABLE_RATIO) {
        isDone = damping <= LEAST_DAMPING && predicted < HANDOVER_GAIN;
        damping = Math.max(LEAST_DAMPING, damping * dampingFactor(gainRatio));
        return new Step<>(
            Objects.requireNonNull(trial),
            /* length= */ 1,
            /* rank= */ OptionalInt.empty(),
            Step.Kind.DESCENT);
      }
      damping =
          loop.iterations() == 0 && damping < CAUTIOUS_DAMPING
              ? CAUTIOUS_DAMPING
              : damping * growth;
      growth *= 2;
      hasFailed = true;
    }
    return null;
  }
}
