package dev.riesz.solve;

import static dev.riesz.internal.Vectors.EPS;

import org.jspecify.annotations.Nullable;

/**
 * Levenberg–Marquardt steps, with the damping chosen so that each step has the length of a trust
 * radius. After Moré, "The Levenberg–Marquardt algorithm: implementation and theory".
 */
final class TrustRegion<X, Y> implements StepRule<X, Y> {
  private static final int MOST_TRIALS = 200;

  private final Run<X, Y> run;
  private double radius = Double.NaN;
  private double damping;

  TrustRegion(Run<X, Y> run) {
    this.run = run;
  }

  @Override
  public void reset() {
    radius = Double.NaN;
    damping = 0;
  }

  @Override
  public @Nullable Step<X, Y> step(Model<X, Y> model) {
    double full = model.metric.norm(model.correction);
    if (Double.isNaN(radius)) {
      radius = firstRadius(model, full);
    }
    for (int attempt = 0; attempt < MOST_TRIALS && radius > 0; attempt++) {
      X s = fit(model, full);
      double length = model.metric.norm(s);
      Y image = damping == 0 ? model.removable : model.at.derivative().apply(s);
      double share = run.codomain.norm(image) / model.at.norm();
      double firstOrder = 2 * model.along(image);
      double predicted = firstOrder - share * share;
      if (!(predicted > 4 * EPS)) {
        return null;
      }
      Iterate<X, Y> trial = run.trial(model.back(1, s));
      double gain = trial == null ? Double.NEGATIVE_INFINITY : model.gain(trial);
      if (gain < 0.25 * predicted) {
        radius =
            Math.min(radius, length) * (trial == null ? 0.25 : LineSearch.shrink(firstOrder, gain));
      } else if (damping == 0 || gain > 0.75 * predicted) {
        radius = 2 * length;
      }
      if (trial != null && gain > 1e-4 * predicted) {
        return model.step(trial, length / full, false);
      }
    }
    return null;
  }

  /**
   * The size of x, but no less than the best step down the gradient, so that a tiny start moves.
   */
  private double firstRadius(Model<X, Y> model, double full) {
    double size = model.metric.norm(model.at.point());
    X steepest = model.metric.steepest(model.gradient());
    double slope = model.metric.norm(steepest);
    double flatness = slope / run.codomain.norm(model.at.derivative().apply(steepest));
    double cauchy = model.at.norm() * flatness * (slope * flatness);
    return size > 0 && cauchy >= 0 ? Math.max(size, cauchy) : full;
  }

  /** Sets the damping so that the step is about as long as the radius, and returns the step. */
  private X fit(Model<X, Y> model, double full) {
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
      return run.domain.scale(radius / full, model.correction);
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
