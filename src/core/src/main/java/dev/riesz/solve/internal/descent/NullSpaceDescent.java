package dev.riesz.solve.internal.descent;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.loop.Outcome;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.loop.Stepper;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.solve.internal.model.Linearizer;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * Finds the least-squares solution nearest to a reference point. It first descends to the set of
 * solutions, and then minimises the distance within that set by gradient projection. The projected
 * gradient is the part of x − reference in the null space of J. Each move along it is scaled by
 * limited-memory BFGS, and is followed by a descent that restores x to the set.
 */
public final class NullSpaceDescent<X, Y> implements Stepper<X, Y> {
  /** The most steps back to the solutions. A move that needs more is better shortened. */
  private static final int MOST_CORRECTIONS = 40;

  /**
   * After this many moves too short for the distance to show a gain, and in which the projected
   * gradient has not halved, each further one must lower that gradient.
   */
  private static final int MOST_UNRESOLVED_STEPS = 8;

  /** The share of x − reference in the null space below which the distance is stationary. */
  private static final double STATIONARY = 1e-6;

  /**
   * Above this relative size of the projected gradient, a failed quasi-Newton move is tried again
   * as plain steepest descent. Below it, the failure is put down to rounding.
   */
  private static final double RETRY_GRADIENT = 1e-9;

  /** A null part below this fraction of a random vector is taken for the error of the solve. */
  private static final double LEAST_NULL_PART = 1e-6;

  /**
   * The length of the move that tests for a maximum, relative to the distance. It is short enough
   * to be local, and its square stands well above {@link #PROBE_GAIN}.
   */
  private static final double PROBE_LENGTH = 1e-3;

  /** That move must shorten the distance by this fraction, which rounding does not. */
  private static final double PROBE_GAIN = 1e-9;

  /**
   * The least relative change of the squared distance that can be told from rounding, some hundreds
   * of ε.
   */
  private static final double RESOLUTION = 1e-13;

  /**
   * The most trials of one move that are judged by their slopes. Each costs a descent and a
   * derivative.
   */
  private static final int MOST_UNRESOLVED_TRIALS = 3;

  /** Armijo's constant, as in {@link LineSearch}. */
  private static final double SUFFICIENT = 0.05;

  /** The constant of the strong Wolfe condition, at its usual value for quasi-Newton methods. */
  private static final double SLOPE_REDUCTION = 0.9;

  /** The factor on a failed move that gives no slope to interpolate. */
  private static final double BACKTRACK = 0.25;

  /** The relative error that rounding leaves in a move computed from x. */
  private static final double POINT_ROUNDING = 16 * EPS;

  /**
   * The error of the distance of a restored point, as a fraction of ‖x‖. It is generous, so that
   * rounding does not pass for a gain.
   */
  private static final double DISTANCE_ROUNDING = 64 * EPS;

  /**
   * A restored point may exceed the least ‖F‖ by this multiple of the rounding error, since both
   * values carry it.
   */
  private static final int NOISE_MULTIPLE = 4;

  private final SolverLoop<X, Y> loop;
  private final HilbertSpace<X> space;
  private final X reference;
  private final Linearizer<X, Y> linearizer;
  private final Descent<X, Y> approach;
  private final LbfgsMemory<X> curvature;

  /** The verdict on the present point, or null until the solutions have been reached. */
  private @Nullable Termination<X, Y> verdict;

  /** The least ‖F‖ among the solutions so far, which later ones must match. */
  private double leastResidual = Double.POSITIVE_INFINITY;

  /** The norm of the projected gradient when progress was last certain. */
  private double leastGradient = Double.POSITIVE_INFINITY;

  /** The number of moves since then. */
  private int unresolvedSteps;

  public NullSpaceDescent(SolverLoop<X, Y> loop) {
    this.loop = loop;
    this.space = loop.domain;
    this.reference = loop.problem.reference().orElseGet(space::zero);
    this.linearizer = loop.exactLinearizer();
    this.approach = descent();
    this.curvature = new LbfgsMemory<>(space);
  }

  private Descent<X, Y> descent() {
    return new Descent<>(loop, linearizer, new TrustRegion<>(loop, linearizer));
  }

  /** (I − J⁺J)v. */
  private X nullPart(LinearModel<X, Y> model, X v) {
    return space.subtract(v, model.linear.solutions(model.jacobian.apply(v)).apply(0));
  }

  private X offset(Iterate<X, Y> at) {
    return space.subtract(at.point(), reference);
  }

  /**
   * Whether a move is below a fraction of the distance to the reference, or within the rounding of
   * x.
   */
  private boolean negligible(X move, Iterate<X, Y> at, double share) {
    return space.norm(move)
        <= share * space.norm(offset(at)) + POINT_ROUNDING * space.norm(at.point());
  }

  /**
   * One step of Boggs's iteration (3.4), x ← x − J⁺F − (I − J⁺J)(x − reference), without step
   * control.
   */
  public Outcome<X, Y> fullStep(Iterate<X, Y> current) {
    LinearModel<X, Y> model = linearizer.at(current);
    X move = space.add(model.correction, nullPart(model, offset(current)));
    if (negligible(move, current, loop.settings.tolerance())) {
      return new Verdicts<>(loop).conclude(current);
    }
    Step<X, Y> step = ConstantStep.along(loop, model, move, 1);
    if (step == null) {
      return Termination.of(
          StopReason.STALLED,
          "every step leaves the region where F is defined and finite. Try another start");
    }
    return step;
  }

  @Override
  public Outcome<X, Y> next(Iterate<X, Y> current) {
    if (verdict == null) {
      Outcome<X, Y> outcome = approach.next(current);
      if (!(outcome instanceof Termination<X, Y> stop && stop.converged())) {
        return outcome;
      }
      verdict = stop;
      if (stop.pointOr(current) != current && loop.hasIterationsLeft()) {
        return new Step<>(
            stop.pointOr(current), 1, linearizer.at(current).linear.rank(), Step.Kind.FINISHING);
      }
    }
    LinearModel<X, Y> model = linearizer.at(current);
    leastResidual = Math.min(leastResidual, current.norm());
    X gradient = nullPart(model, offset(current));
    if (negligible(gradient, current, loop.settings.tolerance())) {
      return stopUnlessMaximum(model, verdict);
    }
    Termination<X, Y> here = verdict;
    Step<X, Y> step =
        searchAlong(model, gradient, nullPart(model, curvature.applyInverse(gradient)));
    if (step == null && !negligible(gradient, current, RETRY_GRADIENT) && !curvature.isEmpty()) {
      curvature.forget();
      step = searchAlong(model, gradient, gradient);
    }
    if (step != null) {
      return step;
    }
    if (negligible(gradient, current, Math.max(STATIONARY, loop.settings.tolerance()))) {
      return stopUnlessMaximum(model, here);
    }
    return Termination.of(
        StopReason.STALLED,
        "x is a least-squares solution with |F| = %.6g, but no move along the null space brings"
            + " it nearer, though %.1e of its distance lies there, above the %.0e of a nearest"
            + " point. The solutions may end here, or the derivative may lose rank or be wrong"
            + " (see Laws.check in riesz-laws)",
        current.norm(),
        space.norm(gradient) / space.norm(offset(current)),
        STATIONARY);
  }

  /**
   * Stops at a stationary point of the distance, unless a short move in a random null direction
   * leads nearer. From a symmetric start the iteration can end at a maximum of the distance.
   */
  private Outcome<X, Y> stopUnlessMaximum(LinearModel<X, Y> model, Termination<X, Y> stop) {
    double distance = space.norm(offset(model.at));
    if (space.components().isPresent() && distance > 0 && loop.hasIterationsLeft()) {
      X any = Spaces.random(space, "a probe");
      X direction = nullPart(model, any);
      double size = space.norm(direction);
      Restored<X, Y> to =
          size > LEAST_NULL_PART * space.norm(any)
              ? restore(model.pointMinus(PROBE_LENGTH * distance / size, direction))
              : null;
      if (to != null
          && isSolution(to, model)
          && space.norm(offset(to.at()))
              < (1 - PROBE_GAIN) * distance - DISTANCE_ROUNDING * space.norm(model.at.point())) {
        verdict = to.verdict();
        return Step.of(model, to.at(), 0, Step.Kind.PREFERRED);
      }
    }
    return stop;
  }

  private boolean isSolution(Restored<X, Y> to, LinearModel<X, Y> from) {
    return to.verdict().isRoot() || to.at().norm() <= leastResidual + NOISE_MULTIPLE * from.noise();
  }

  /**
   * A line search on the squared distance along a null direction, with each trial restored to the
   * solutions. It uses Armijo's condition while the gain stands above rounding, and otherwise the
   * strong Wolfe condition on the slope. Returns null if it fails.
   */
  private @Nullable Step<X, Y> searchAlong(LinearModel<X, Y> model, X gradient, X direction) {
    double distance = space.norm(offset(model.at));
    double slope = 2 * space.inner(space.scale(1 / distance, gradient), direction) / distance;
    // Below this gain in the squared distance, a step is judged by the slope that it leaves.
    double resolution = RESOLUTION * (1 + space.norm(model.at.point()) / distance);
    double t = Math.min(1, 2 * distance / space.norm(direction));
    for (int unresolvedTrials = 0; unresolvedTrials < MOST_UNRESOLVED_TRIALS && slope > 0; ) {
      Restored<X, Y> to = restore(model.pointMinus(t, direction));
      double gain = Double.NEGATIVE_INFINITY;
      // The slope at the trial over that at x, if it was measured. A negative one shows an
      // overshoot.
      OptionalDouble slopeRatio = OptionalDouble.empty();
      boolean resolved = t * slope > resolution;
      if (to != null && isSolution(to, model)) {
        gain = 1 - Math.pow(space.norm(offset(to.at())) / distance, 2);
        if (!resolved || gain >= SUFFICIENT * t * slope) {
          X next = nullPart(linearizer.at(to.at()), offset(to.at()));
          slopeRatio =
              OptionalDouble.of(space.inner(next, direction) / space.inner(gradient, direction));
          if (resolved
              || (gain >= -resolution && Math.abs(slopeRatio.getAsDouble()) < SLOPE_REDUCTION)) {
            if (!resolved
                && unresolvedSteps++ >= MOST_UNRESOLVED_STEPS
                && space.norm(next) >= leastGradient) {
              return null;
            }
            if (resolved || space.norm(next) < leastGradient / 2) {
              leastGradient = space.norm(next);
              unresolvedSteps = 0;
            }
            curvature.add(
                space.subtract(to.at().point(), model.at.point()), space.subtract(next, gradient));
            verdict = to.verdict();
            return Step.of(model, to.at(), t, Step.Kind.PREFERRED);
          }
        }
      }
      if (resolved) {
        t *= LineSearch.shrink(t * slope, gain);
      } else {
        unresolvedTrials++;
        boolean overshot = slopeRatio.isPresent() && slopeRatio.getAsDouble() < 0;
        // After an overshoot, go to where the secant of the slope vanishes.
        t *= overshot ? 1 / (1 - slopeRatio.getAsDouble()) : BACKTRACK;
      }
    }
    return null;
  }

  private record Restored<X, Y>(Iterate<X, Y> at, Termination<X, Y> verdict) {}

  /** Descends from a point back to the solutions. Returns null if that fails. */
  private @Nullable Restored<X, Y> restore(X point) {
    Descent<X, Y> descent = descent();
    Iterate<X, Y> at = loop.trial(point);
    for (int k = 0; at != null && k < MOST_CORRECTIONS; k++) {
      Outcome<X, Y> outcome = descent.next(at);
      if (outcome instanceof Termination<X, Y> stop) {
        return stop.converged() ? new Restored<>(stop.pointOr(at), stop) : null;
      }
      at = ((Step<X, Y>) outcome).to();
    }
    return null;
  }
}
