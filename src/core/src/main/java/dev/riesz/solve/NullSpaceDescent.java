package dev.riesz.solve;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import org.jspecify.annotations.Nullable;

/** Descends to the least-squares solutions, then slides along them towards the reference point. */
final class NullSpaceDescent<X, Y> implements Method<X, Y> {
  private static final int MOST_CORRECTIONS = 40;
  private static final int MOST_BLIND_STEPS = 8;

  /** The share of x − reference in the null space below which the distance is stationary. */
  private static final double STATIONARY = 1e-6;

  private final Run<X, Y> run;
  private final HilbertSpace<X> space;
  private final X reference;
  private final Models<X, Y> models;
  private final Descent<X, Y> approach;
  private final Secants<X> curvature;

  /** The verdict on the present point, once that is a solution, and the cost to keep. */
  private @Nullable Stop verdict;

  private double level = Double.POSITIVE_INFINITY;

  /** The gradient when progress was last certain, and the steps since. */
  private double least = Double.POSITIVE_INFINITY;

  private int blindSteps;

  NullSpaceDescent(Run<X, Y> run) {
    this.run = run;
    this.space = run.domain;
    this.reference = run.extras.reference == null ? space.zero() : run.extras.reference;
    this.models = Models.exact(run);
    this.approach = descent();
    this.curvature = new Secants<>(space);
  }

  private Descent<X, Y> descent() {
    return new Descent<>(run, models, new TrustRegion<>(run, models));
  }

  /** (I − J⁺J)v. */
  private X nullPart(Model<X, Y> model, X v) {
    return space.subtract(v, model.linear.solutions(model.jacobian.apply(v)).apply(0));
  }

  private X offset(Iterate<X, Y> at) {
    return space.subtract(at.point(), reference);
  }

  private boolean negligible(X move, Iterate<X, Y> at, double share) {
    return space.norm(move) <= share * space.norm(offset(at)) + 16 * EPS * space.norm(at.point());
  }

  Step<X, Y> fullStep(Iterate<X, Y> current) {
    Model<X, Y> model = models.at(current);
    X move = space.add(model.correction, nullPart(model, offset(current)));
    if (negligible(move, current, run.settings.tolerance())) {
      throw new Verdict<>(run, model).stop();
    }
    Step<X, Y> step = ConstantStep.along(run, model, move, 1);
    if (step == null) {
      throw new Stop(
          StopReason.STALLED,
          "every step leaves the region where F is defined and finite. Try another start");
    }
    return step;
  }

  @Override
  public Step<X, Y> advance(Iterate<X, Y> current) {
    if (verdict == null) {
      try {
        return approach.advance(current);
      } catch (Stop stop) {
        if (!stop.reason().converged()) {
          throw stop;
        }
        verdict = stop;
      }
    }
    Model<X, Y> model = models.at(current);
    level = Math.min(level, current.norm());
    X gradient = nullPart(model, offset(current));
    if (negligible(gradient, current, run.settings.tolerance())) {
      return leaveOrStop(model, verdict);
    }
    Stop here = verdict;
    Step<X, Y> step = slide(model, gradient, nullPart(model, curvature.divide(gradient)));
    if (step == null && !negligible(gradient, current, 1e-9) && !curvature.isEmpty()) {
      curvature.forget();
      step = slide(model, gradient, gradient);
    }
    if (step != null) {
      return step;
    }
    if (negligible(gradient, current, Math.max(STATIONARY, run.settings.tolerance()))) {
      return leaveOrStop(model, here);
    }
    throw new Stop(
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
  private Step<X, Y> leaveOrStop(Model<X, Y> model, Stop stop) {
    double distance = space.norm(offset(model.at));
    if (space.components().isPresent() && distance > 0 && run.hasIterationsLeft()) {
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
        return model.step(to.at(), 0, Step.Kind.PREFERRED);
      }
    }
    throw stop;
  }

  private boolean isSolution(Restored<X, Y> to, Model<X, Y> from) {
    return to.verdict().reason() == StopReason.ROOT || to.at().norm() <= level + 4 * from.noise();
  }

  private @Nullable Step<X, Y> slide(Model<X, Y> model, X gradient, X direction) {
    double distance = space.norm(offset(model.at));
    double slope = 2 * space.inner(space.scale(1 / distance, gradient), direction) / distance;
    // Below this gain in the squared distance, a step is judged by the slope that it leaves.
    double resolution = 1e-13 * (1 + space.norm(model.at.point()) / distance);
    double t = Math.min(1, 2 * distance / space.norm(direction));
    for (int blind = 0; blind < 3 && slope > 0; ) {
      Restored<X, Y> to = restore(model.back(t, direction));
      double gain = Double.NEGATIVE_INFINITY;
      boolean resolved = t * slope > resolution;
      if (to != null && isSolution(to, model)) {
        gain = 1 - Math.pow(space.norm(offset(to.at())) / distance, 2);
        if (gain >= (resolved ? 0.05 * t * slope : -resolution)) {
          X next = nullPart(models.at(to.at()), offset(to.at()));
          if (resolved
              || Math.abs(space.inner(next, direction)) < 0.9 * space.inner(gradient, direction)) {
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
            return model.step(to.at(), t, Step.Kind.PREFERRED);
          }
        }
      }
      blind += resolved ? 0 : 1;
      t *= resolved ? LineSearch.shrink(t * slope, gain) : 0.25;
    }
    return null;
  }

  private record Restored<X, Y>(Iterate<X, Y> at, Stop verdict) {}

  /** Descends from a point back to the solutions. Returns null if that fails. */
  private @Nullable Restored<X, Y> restore(X point) {
    Descent<X, Y> descent = descent();
    Iterate<X, Y> at = run.trial(point);
    for (int k = 0; at != null && k < MOST_CORRECTIONS; k++) {
      try {
        at = descent.advance(at).to();
      } catch (Stop stop) {
        if (stop.reason().converged()) {
          return new Restored<>(at, stop);
        }
        if (stop.reason() != StopReason.STALLED) {
          throw stop;
        }
        return null;
      }
    }
    return null;
  }
}
