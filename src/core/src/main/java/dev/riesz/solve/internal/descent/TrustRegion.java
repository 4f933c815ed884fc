package dev.riesz.solve.internal.descent;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.linear.internal.NonFiniteOperator;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.solve.internal.model.Linearizer;
import dev.riesz.solve.internal.model.StepNorm;
import dev.riesz.space.EuclideanSpace;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Levenberg–Marquardt steps, with the damping chosen so that each step has the length of a trust
 * radius. After Moré, "The Levenberg–Marquardt algorithm: implementation and theory".
 */
public final class TrustRegion<X, Y> implements StepRule<X, Y> {
  private static final int MOST_TRIALS = 200;

  /** A column of J that shrinks by more than this in one step has lost its parameter. */
  private static final double EVAPORATION = 0.01;

  /** A solve may in the end have to cross onto a plateau, as of max(0, x), or through zero. */
  private static final int MOST_REFUSALS = 12;

  private final SolverLoop<X, Y> loop;
  private final Linearizer<X, Y> linearizer;
  private double radius = Double.NaN;
  private double damping;
  private int refusals;
  private int reversals;

  public TrustRegion(SolverLoop<X, Y> loop, Linearizer<X, Y> linearizer) {
    this.loop = loop;
    this.linearizer = linearizer;
  }

  @Override
  public void reset() {
    radius = Double.NaN;
    damping = 0;
  }

  @Override
  public @Nullable Step<X, Y> step(LinearModel<X, Y> model) {
    double full = model.metric.norm(model.correction);
    if (Double.isNaN(radius)) {
      radius = firstRadius(model, full);
    }
    for (int attempt = 0; attempt < MOST_TRIALS && radius > 0; attempt++) {
      X s = fit(model, full);
      double length = model.metric.norm(s);
      Move<X, Y> move = move(model, s, 1, damping == 0 ? model.removable : model.jacobian.apply(s));
      if (!(move.predicted() > 4 * EPS)) {
        return leap(model);
      }
      double reach = model.reach(s);
      if (reach < 1) {
        move = withinBounds(model, s, reach, move.image());
      }
      double firstOrder = move.firstOrder(), predicted = move.predicted();
      if (damping > 0 && reversals < MOST_REFUSALS && reverses(model, move.point())) {
        reversals++;
        radius = Math.min(radius, length) / 2;
        continue;
      }
      Iterate<X, Y> trial = predicted > 4 * EPS ? loop.trial(move.point()) : null;
      if (trial != null
          && reach >= 1
          && model.gain(trial) < 0.75 * predicted
          && predicted > 1e-10) {
        trial = bent(model, s, move.image(), trial);
      }
      double gain = trial == null ? Double.NEGATIVE_INFINITY : model.gain(trial);
      if (trial != null
          && gain > 1e-4 * predicted
          && refusals < MOST_REFUSALS
          && evaporates(model, trial)) {
        gain = 0;
        refusals++;
      }
      if (gain < 0.25 * predicted) {
        radius =
            Math.min(radius, length) * (trial == null ? 0.25 : LineSearch.shrink(firstOrder, gain));
      } else if (damping == 0 || gain > 0.75 * predicted) {
        radius = 2 * length;
      }
      if (trial != null && gain > 1e-4 * predicted) {
        return Step.of(model, trial, length / full, Step.Kind.DESCENT);
      }
    }
    return null;
  }

  /**
   * On a plateau, as in the tail of a peak, the gradient points the right way but promises nothing
   * that the cost could resolve. This tries a few steps down it that are long beside x.
   */
  private @Nullable Step<X, Y> leap(LinearModel<X, Y> model) {
    X x = model.at.point();
    StepNorm<X> relative =
        loop.domain instanceof EuclideanSpace
            ? StepNorm.scaled(
                loop.domain.components().orElseThrow(),
                Vectors.map(model.coordinates(x), Math::abs))
            : StepNorm.own(loop.domain);
    X down = relative.steepest(model.gradient());
    double slope = relative.norm(down), size = relative.norm(x);
    for (double share = 0.025;
        share < 0.5 && slope > 0 && slope * size < 1e-6 * model.at.norm();
        share *= 2) {
      Iterate<X, Y> trial = loop.trial(model.back(share * size / slope, down));
      if (trial != null && model.gain(trial) > 1e-6) {
        reset();
        return Step.of(model, trial, 0, Step.Kind.DESCENT);
      }
    }
    return null;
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
   * Geodesic acceleration, with the curvature read from a disappointing trial: a second solve takes
   * out what the linear model missed. Returns the better of the two points.
   */
  private Iterate<X, Y> bent(LinearModel<X, Y> model, X s, Y image, Iterate<X, Y> trial) {
    Y missed = trial.missedBy(model.at, 1, image);
    X bend = model.linear.solutions(missed).apply(damping);
    Iterate<X, Y> second =
        model.metric.norm(bend) <= model.metric.norm(s)
            ? loop.trial(model.back(1, loop.domain.add(s, bend)))
            : null;
    return second != null && second.norm() < trial.norm() ? second : trial;
  }

  /**
   * Whether most parameters change sign. Where F depends on their ratios, such a step lands in a
   * mirror image of the valley, which often leads off to infinity.
   */
  private boolean reverses(LinearModel<X, Y> model, X point) {
    if (!(loop.domain instanceof EuclideanSpace)) {
      return false;
    }
    double[] from = model.coordinates(model.at.point()), to = model.coordinates(point);
    long flips =
        IntStream.range(0, to.length).filter(j -> Math.signum(from[j]) * to[j] < 0).count();
    return flips > Math.max(1, to.length / 2);
  }

  /** Whether the step lands on a plateau, where a parameter no longer acts and cannot come back. */
  private boolean evaporates(LinearModel<X, Y> model, Iterate<X, Y> trial) {
    Optional<double[]> before = model.linear.columnNorms();
    if (before.isEmpty()
        || trial.norm() <= model.noise()
        || !(loop.domain instanceof EuclideanSpace)) {
      return false;
    }
    double least = EVAPORATION * trial.norm() / model.at.norm();
    try {
      double[] after = linearizer.linearAt(trial).columnNorms().orElse(before.get());
      return IntStream.range(0, after.length).anyMatch(j -> after[j] < least * before.get()[j]);
    } catch (NonFiniteOperator e) {
      return false; // the run stops on this once the point is accepted, and so returns that point
    }
  }

  /**
   * A tenth of x, but a share of the best step down the gradient at least, so a tiny start moves.
   */
  private double firstRadius(LinearModel<X, Y> model, double full) {
    double size = model.metric.norm(model.at.point());
    X steepest = model.metric.steepest(model.gradient());
    double slope = model.metric.norm(steepest);
    double flatness = slope / loop.codomain.norm(model.jacobian.apply(steepest));
    double cauchy = model.at.norm() * flatness * (slope * flatness);
    return size > 0 && cauchy >= 0 ? Math.max(0.1 * size, 0.01 * cauchy) : full;
  }

  /** Sets the damping so that the step is about as long as the radius, and returns the step. */
  private X fit(LinearModel<X, Y> model, double full) {
    if (full <= 1.1 * radius) {
      damping = 0;
      return model.correction;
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
