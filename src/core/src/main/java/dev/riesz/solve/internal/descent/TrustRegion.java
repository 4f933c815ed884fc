package dev.riesz.solve.internal.descent;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.solve.internal.model.Linearizer;
import org.jspecify.annotations.Nullable;

/**
 * Levenberg–Marquardt steps, with the damping chosen so that each step has the length of a trust
 * radius. After Moré, "The Levenberg–Marquardt algorithm: implementation and theory".
 */
public final class TrustRegion<X, Y> implements StepRule<X, Y> {
  private static final int MOST_TRIALS = 200;
  private static final int MOST_BENDS = 16;

  /** Where damping is dear, the correction is shortened instead, down to this share. */
  private static final double SHORTEST = 1e-3;

  /** F counts as linear over a step if the model misses less than this share of the change. */
  private static final double LINEAR = 0.03;

  /** Where steps are dear, one is kept that Newton's method would keep. */
  private static final double LINEAR_MATRIX_FREE = 0.25;

  private final SolverLoop<X, Y> loop;
  private final Linearizer<X, Y> linearizer;
  private final ParameterTrust<X, Y> trust;
  private double radius = Double.NaN;
  private double damping;
  private boolean first = true;

  public TrustRegion(SolverLoop<X, Y> loop, Linearizer<X, Y> linearizer) {
    this.loop = loop;
    this.linearizer = linearizer;
    this.trust = new ParameterTrust<>(loop, linearizer);
  }

  @Override
  public void reset() {
    radius = Double.NaN;
    damping = 0;
  }

  @Override
  public @Nullable Step<X, Y> step(LinearModel<X, Y> given) {
    LinearModel<X, Y> model = given;
    double full = model.metric.norm(model.correction);
    // The whole correction is tried first, and kept only if F is linear over it.
    double cautious = Double.NaN;
    double linear = model.linear.rank().isPresent() ? LINEAR : LINEAR_MATRIX_FREE;
    if (Double.isNaN(radius)) {
      radius = model.linear.resistsDamping() ? full : firstRadius(model, full);
      if (1.1 * radius < full
          && Double.isNaN(loop.discrepancy)
          && (loop.iterations() == 0 || (first && model.linear.rank().isEmpty()))) {
        cautious = radius;
        radius = full;
      }
    }
    first = false;
    for (int attempt = 0; attempt < MOST_TRIALS && radius > 0; attempt++) {
      X s = fit(model, full);
      double length = model.metric.norm(s), reach = model.reach(s);
      Move<X, Y> move = move(model, s, 1, damping == 0 ? model.removable : model.jacobian.apply(s));
      if (!(move.predicted() > 4 * EPS) && Double.isNaN(cautious)) {
        return null;
      }
      move = reach < 1 ? withinBounds(model, s, reach, move.image()) : move;
      double predicted = move.predicted();
      Iterate<X, Y> trial = predicted > 4 * EPS ? loop.trial(move.point()) : null;
      double miss =
          trial == null
              ? Double.NaN
              : loop.codomain.norm(trial.missedBy(model.at, 1, move.image()));
      if (attempt == 0
          && !Double.isNaN(cautious)
          && !(miss < linear * loop.codomain.norm(move.image()))) {
        radius = cautious;
        cautious = Double.NaN;
        continue;
      }
      if (trial != null && reach >= 1) {
        linearizer.confirm(model, s, miss);
        trial = predicted > 1e-10 ? bent(model, s, move, trial) : trial;
      }
      double gain = trial == null ? Double.NEGATIVE_INFINITY : model.gain(trial);
      Iterate<X, Y> accepted = gain > 1e-4 * predicted ? trial : null;
      LinearModel<X, Y> restrained = trust.review(model, s, accepted);
      if (restrained != null) {
        radius = Math.min(radius, length) * (accepted == null ? 1 : 0.5);
        model = restrained;
        full = model.metric.norm(model.correction);
        continue;
      }
      if (gain < 0.25 * predicted) {
        radius =
            Math.min(radius, length)
                * (trial == null ? 0.25 : LineSearch.shrink(move.firstOrder(), gain));
      } else if (damping == 0 || gain > 0.75 * predicted) {
        radius = 2 * length;
      }
      if (accepted != null) {
        linearizer.stepped(length, damping);
        return Step.of(model, accepted, length / full, Step.Kind.DESCENT);
      }
    }
    return null;
  }

  @Override
  public @Nullable Step<X, Y> escape(LinearModel<X, Y> model) {
    Step<X, Y> step = trust.escape(model);
    if (step != null) {
      reset();
    }
    return step;
  }

  /** A point to try, with the shares of ‖F‖² that the model expects it to remove. */
  private record Move<X, Y>(X point, Y image, double firstOrder, double predicted) {}

  private Move<X, Y> move(LinearModel<X, Y> model, X s, double t, Y image) {
    double share = loop.codomain.norm(image) / model.at.norm();
    double firstOrder = 2 * model.along(image);
    return new Move<>(model.back(t, s), image, firstOrder, firstOrder - share * share);
  }

  /**
   * The best by the model of: the step cut at the first bound, and its projections at a few
   * lengths.
   */
  private Move<X, Y> withinBounds(LinearModel<X, Y> model, X s, double reach, Y image) {
    Move<X, Y> best = move(model, s, reach, loop.codomain.scale(reach, image));
    for (double t = 1; t > Math.max(reach, 0.01); t /= 2) {
      Move<X, Y> projected =
          move(
              model,
              s,
              t,
              model.jacobian.apply(loop.domain.subtract(model.at.point(), model.back(t, s))));
      best = projected.predicted() > best.predicted() ? projected : best;
    }
    return best;
  }

  /**
   * Geodesic acceleration, with the curvature read from a disappointing trial: a further solve
   * takes out what the linear model missed. It is repeated while it converges fast, as in a narrow
   * valley.
   */
  private Iterate<X, Y> bent(LinearModel<X, Y> model, X s, Move<X, Y> move, Iterate<X, Y> first) {
    Iterate<X, Y> trial = first;
    X bend = loop.domain.zero();
    Y image = move.image();
    double most = model.metric.norm(s);
    for (int k = 0;
        k < MOST_BENDS && model.gain(trial) < (k == 0 ? 0.5 : 0.8) * move.predicted();
        k++) {
      X before = bend;
      bend =
          model
              .linear
              .solutions(trial.missedBy(model.at, 1, image))
              .apply(damping > Double.MIN_NORMAL ? damping : 0);
      X change = loop.domain.subtract(bend, before);
      Y effect = model.jacobian.apply(change);
      double length = model.metric.norm(change);
      double hope =
          loop.codomain.norm(loop.codomain.subtract(trial.residual(), effect)) / model.at.norm();
      boolean promising = 1 - hope * hope > Math.max(0, model.gain(trial)) + 0.3 * move.predicted();
      Iterate<X, Y> next =
          length <= most && promising ? loop.trial(model.back(1, loop.domain.add(s, bend))) : null;
      if (next == null || !(next.norm() < trial.norm())) {
        break;
      }
      trial = next;
      image = loop.codomain.add(image, effect);
      most = 0.25 * length;
    }
    return trial;
  }

  /**
   * A tenth of x, but no more than changes F by all of itself, since x may lie far from its origin;
   * and a share of the best step down the gradient at least, so a tiny start moves.
   */
  private double firstRadius(LinearModel<X, Y> model, double full) {
    double size = model.metric.norm(model.at.point());
    X steepest = model.metric.steepest(model.gradient());
    double slope = model.metric.norm(steepest);
    double flatness = slope / loop.codomain.norm(model.jacobian.apply(steepest));
    double cauchy = model.at.norm() * flatness * (slope * flatness);
    return size > 0 && cauchy >= 0
        ? Math.max(Math.min(0.1 * size, model.at.norm() * flatness), 0.01 * cauchy)
        : full;
  }

  /** Sets the damping so that the step is about as long as the radius, and returns the step. */
  private X fit(LinearModel<X, Y> model, double full) {
    if (full <= 1.1 * radius) {
      damping = 0;
      return model.correction;
    }
    if (radius > SHORTEST * full && model.linear.resistsDamping()) {
      damping = Double.MIN_NORMAL;
      return loop.domain.scale(radius / full, model.correction);
    }
    double low = 0;
    double lowLength = full;
    double high =
        model.at.norm() / radius * model.metric.norm(model.metric.steepest(model.gradient()));
    if (!(high > 0 && high < Double.POSITIVE_INFINITY)) {
      damping = Double.MIN_NORMAL; // the damping is out of range: shorten the correction instead
      return loop.domain.scale(radius / full, model.correction);
    }
    double highLength = Double.NaN;
    double leap = 1;
    double next = damping > 0 && damping < high ? damping : high * (1 - radius / full);
    for (int pass = 0; ; pass++) {
      damping = next;
      X s = model.damped(damping);
      double length = model.metric.norm(s);
      if ((length <= 1.1 * radius && length >= 0.85 * radius) || pass == 30) {
        return s;
      }
      if (length > radius) {
        low = damping;
        lowLength = length;
      } else {
        high = damping;
        highLength = length;
      }
      if (Double.isNaN(highLength)) {
        // 1/length is concave in the damping, so its secant from 0 never overshoots.
        next = Math.min(high, leap * low * (full / radius - 1) / Math.max(full / length - 1, EPS));
      } else if (low == 0) {
        next = high * (full / radius - 1) / (full / length - 1) / leap;
      } else {
        double part = Math.log(lowLength / radius) / Math.log(lowLength / highLength);
        next = low * Math.pow(high / low, Math.max(0.15, Math.min(0.85, part)));
      }
      leap *= 4;
    }
  }
}
