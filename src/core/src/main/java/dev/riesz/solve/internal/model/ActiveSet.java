package dev.riesz.solve.internal.model;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The face of a box on which the next step moves. Held components stay on their bounds, and the
 * derivative is cut down to the others, so that its gradient is the projected gradient.
 */
final class ActiveSet<X, Y> {
  /** A bound that a correction meets within this share of its length leaves no room for a step. */
  private static final double NO_ROOM = 1e-8;

  private final Bounds<X> box;
  private final Iterate<X, Y> at;
  private final double[] x;

  /** The partial derivatives of log ‖F‖. */
  private final double[] slopes;

  /** The bound on which each component is held, or NaN where it is free. */
  private final double[] pins;

  private final boolean provisional;

  /** The face that holds each component that the gradient presses against its bound. */
  ActiveSet(Bounds<X> box, Iterate<X, Y> at) {
    this.box = box;
    this.at = at;
    this.x = box.entries.toComponents(at.point());
    this.provisional = false;
    this.slopes =
        Vectors.times(
            1 / Math.max(at.norm(), Double.MIN_NORMAL),
            box.entries.gram(box.entries.toComponents(at.gradient())));
    this.pins =
        Vectors.tabulate(
            x.length,
            j ->
                box.lower[j] == box.upper[j]
                        || (slopes[j] != 0
                            && Double.isFinite(slopes[j])
                            && x[j] == ahead(j, slopes[j]))
                    ? x[j]
                    : Double.NaN);
  }

  private ActiveSet(ActiveSet<X, Y> wider, double[] pins, boolean provisional) {
    this.box = wider.box;
    this.at = wider.at;
    this.x = wider.x;
    this.slopes = wider.slopes;
    this.pins = pins;
    this.provisional = provisional;
  }

  /** The bound that x − t·s approaches. */
  private double ahead(int j, double s) {
    return s > 0 ? box.lower[j] : box.upper[j];
  }

  boolean holds(int j) {
    return !Double.isNaN(pins[j]);
  }

  /** Whether a held component is next to its bound, and not yet on it. */
  boolean isAhead() {
    return IntStream.range(0, x.length).anyMatch(j -> holds(j) && x[j] != pins[j]);
  }

  /** Whether a component is held that the gradient would free, so that the face proves nothing. */
  boolean isProvisional() {
    return provisional;
  }

  /**
   * This face with the components held that block a correction, or null if none does.
   *
   * @param againstGradient whether to hold those too that the gradient pulls into the box
   */
  @Nullable ActiveSet<X, Y> narrowed(X correction, boolean againstGradient) {
    double[] p = box.entries.toComponents(correction);
    double[] more = pins.clone();
    boolean doubtful = provisional;
    for (int j = 0; j < x.length; j++) {
      double room = Math.abs(x[j] - ahead(j, p[j]));
      boolean pressed = (p[j] > 0) == (slopes[j] > 0);
      if (!holds(j)
          && room < NO_ROOM * Math.abs(p[j])
          && room * Math.abs(slopes[j]) < 1e-12
          && (pressed || againstGradient)) {
        more[j] = ahead(j, p[j]);
        doubtful |= !pressed;
      }
    }
    return Arrays.equals(more, pins) ? null : new ActiveSet<>(this, more, doubtful);
  }

  /**
   * This face without the bounds that only the removable part of F presses against, or null if
   * there are none. A heavy equation that nearly holds can give the gradient either sign.
   */
  @Nullable ActiveSet<X, Y> released(Y lasting) {
    if (IntStream.range(0, x.length).noneMatch(this::holds)) {
      return null;
    }
    double[] pull =
        box.entries.gram(box.entries.toComponents(at.derivative().applyAdjoint(lasting)));
    double[] fewer =
        Vectors.tabulate(
            x.length,
            j -> box.lower[j] < box.upper[j] && pull[j] * slopes[j] < 0 ? Double.NaN : pins[j]);
    return Arrays.equals(fewer, pins) ? null : new ActiveSet<>(this, fewer, provisional);
  }

  /** F′(x) on the free components. */
  LinearOperator<X, Y> derivative() {
    return IntStream.range(0, x.length).noneMatch(this::holds)
        ? at.derivative()
        : at.derivative()
            .compose(
                Operators.diagonal(
                    at.derivative().domain(), Vectors.tabulate(x.length, j -> holds(j) ? 0 : 1)));
  }

  /** x − t·s, projected on this face. */
  X back(double t, X step) {
    double[] s = box.entries.toComponents(step);
    return box.entries.fromComponents(
        Vectors.tabulate(
            x.length,
            j ->
                holds(j)
                    ? pins[j]
                    : Math.max(box.lower[j], Math.min(box.upper[j], x[j] - t * s[j]))));
  }

  /** The t at which x − t·s meets the first bound, rounded up so that it lands there. */
  double reach(X step) {
    double[] s = box.entries.toComponents(step);
    double reach = Double.POSITIVE_INFINITY;
    for (int j = 0; j < x.length; j++) {
      if (!holds(j) && s[j] != 0) {
        reach = Math.min(reach, (x[j] - ahead(j, s[j])) / s[j]);
      }
    }
    return reach * (1 + 4 * EPS);
  }
}
