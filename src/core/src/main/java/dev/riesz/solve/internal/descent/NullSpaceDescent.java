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
import org.jspecify.annotations.Nullable;

/** Descends to the least-squares solutions, then slides along them towards the reference point. */
public final class NullSpaceDescent<X, Y> implements Stepper<X, Y> {
  private static final int MOST_CORRECTIONS = 40;
  private static final int MOST_BLIND_STEPS = 8;

  /** The share of x − reference in the null space below which the distance is stationary. */
  private static final double STATIONARY = 1e-6;

  private final SolverLoop<X, Y> loop;
  private final HilbertSpace<X> space;
  private final X reference;
  private final Linearizer<X, Y> linearizer;
  private final Descent<X, Y> approach;
  private final LbfgsMemory<X> curvature;

  /** The verdict on the present point, once that is a solution, and the cost to keep. */
  private @Nullable Termination<X, Y> verdict;

  private double level = Double.POSITIVE_INFINITY;

  /** The gradient when progress was last certain, and the steps since. */
  private double least = Double.POSITIVE_INFINITY;

  private int blindSteps;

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

  private boolean negligible(X move, Iterate<X, Y> at, double share) {
    return space.norm(move) <= share * space.norm(offset(at)) + 16 * EPS * space.norm(at.point());
  }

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
    level = Math.min(level, current.norm());
    X gradient = nullPart(model, offset(current));
    if (negligible(gradient, current, loop.settings.tolerance())) {
      return leaveOrStop(model, verdict);
    }
    Termination<X, Y> here = verdict;
    Step<X, Y> step = slide(model, gradient, nullPart(model, curvature.divide(gradient)));
    if (step == null && !negligible(gradient, current, 1e-9) && !curvature.isEmpty()) {
      curvature.forget();
      step = slide(model, gradient, gradient);
    }
    if (step != null) {
      return step;
    }
    if (negligible(gradient, current, Math.max(STATIONARY, loop.settings.tolerance()))) {
      return leaveOrStop(model, here);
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
   * A symmetric start can end at the farthest point, so one move along the null space tests that.
   */
  private Outcome<X, Y> leaveOrStop(LinearModel<X, Y> model, Termination<X, Y> stop) {
    double distance = space.norm(offset(model.at));
    if (space.components().isPresent() && distance > 0 && loop.hasIterationsLeft()) {
      X any = Spaces.random(space, "a probe");
      X direction = nullPart(model, any);
      double size = space.norm(direction);
      Restored<X, Y> to =
          size > 1e-6 * space.norm(any)
              ? restore(model.back(1e-3 * distance / size, direction))
              : null;
      if (to != null
          && isSolution(to, model)
          && space.norm(offset(to.at()))
              < (1 - 1e-9) * distance - 64 * EPS * space.norm(model.at.point())) {
        verdict = to.verdict();
        return Step.of(model, to.at(), 0, Step.Kind.PREFERRED);
      }
    }
    return stop;
  }

  private boolean isSolution(Restored<X, Y> to, LinearModel<X, Y> from) {
    return to.verdict().isRoot() || to.at().norm() <= level + 4 * from.noise();
  }

  private @Nullable Step<X, Y> slide(LinearModel<X, Y> model, X gradient, X direction) {
    double distance = space.norm(offset(model.at));
    double slope = 2 * space.inner(space.scale(1 / distance, gradient), direction) / distance;
    // Below this gain in the squared distance, a step is judged by the slope that it leaves.
    double resolution = 1e-13 * (1 + space.norm(model.at.point()) / distance);
    double t = Math.min(1, 2 * distance / space.norm(direction));
    for (int blind = 0; blind < 3 && slope > 0; ) {
      Restored<X, Y> to = restore(model.back(t, direction));
      double gain = Double.NEGATIVE_INFINITY, slopeLeft = Double.NaN;
      boolean resolved = t * slope > resolution;
      if (to != null && isSolution(to, model)) {
        gain = 1 - Math.pow(space.norm(offset(to.at())) / distance, 2);
        if (!resolved || gain >= 0.05 * t * slope) {
          X next = nullPart(linearizer.at(to.at()), offset(to.at()));
          slopeLeft = space.inner(next, direction) / space.inner(gradient, direction);
          if (resolved || (gain >= -resolution && Math.abs(slopeLeft) < 0.9)) {
            if (!resolved && blindSteps++ >= MOST_BLIND_STEPS && space.norm(next) >= least) {
              return null;
            }
            if (resolved || space.norm(next) < least / 2) {
              least = space.norm(next);
              blindSteps = 0;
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
        blind++;
        t *= slopeLeft < 0 ? 1 / (1 - slopeLeft) : 0.25; // to where the slope's secant vanishes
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
