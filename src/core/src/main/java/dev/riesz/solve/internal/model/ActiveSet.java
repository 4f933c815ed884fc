package dev.riesz.solve.internal.model;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The active set of a problem with bounds: the components of x that the next step holds on their
 * bounds. It defines the face of the box on which that step moves. The columns of J for held
 * components are set to zero, so that J*F is the projected gradient. Instances are immutable, and
 * {@link Linearizer} tries a few at each point.
 */
final class ActiveSet<X, Y> {
  /** A bound blocks a correction that meets it within this fraction of its length. */
  private static final double NO_ROOM = 1e-8;

  /**
   * A component is put on a blocking bound only if that changes ‖F‖ by less than this fraction, so
   * that the jump cannot spoil the descent.
   */
  private static final double NEGLIGIBLE_CHANGE = 1e-12;

  /**
   * Outweighs the few roundings in x − t·s, so that the component reaches its bound and is clamped
   * to it.
   */
  private static final double ROUND_UP = 1 + 4 * EPS;

  private final Bounds<X> box;
  private final Iterate<X, Y> at;
  private final double[] x;

  /** The partial derivatives of log ‖F‖. */
  private final double[] slopes;

  private final boolean[] held;

  /** The bound on which each held component lies after the step. Other entries are not used. */
  private final double[] targets;

  private final boolean provisional;

  /**
   * Holds each fixed component, and each that lies on a bound which steepest descent would cross.
   */
  ActiveSet(Bounds<X> box, Iterate<X, Y> at) {
    this.box = box;
    this.at = at;
    this.x = box.entries.toComponents(at.point());
    this.provisional = false;
    this.slopes =
        Vectors.times(
            1 / Math.max(at.norm(), Double.MIN_NORMAL),
            box.entries.gram(box.entries.toComponents(at.gradient())));
    this.targets = x;
    this.held = new boolean[x.length];
    for (int j = 0; j < x.length; j++) {
      boolean pressed =
          slopes[j] != 0 && Double.isFinite(slopes[j]) && x[j] == boundAhead(j, slopes[j]);
      held[j] = box.lower[j] == box.upper[j] || pressed;
    }
  }

  private ActiveSet(ActiveSet<X, Y> other, boolean[] held, double[] targets, boolean provisional) {
    this.box = other.box;
    this.at = other.at;
    this.x = other.x;
    this.slopes = other.slopes;
    this.held = held;
    this.targets = targets;
    this.provisional = provisional;
  }

  /** The bound that x − t·s approaches. */
  private double boundAhead(int j, double s) {
    return s > 0 ? box.lower[j] : box.upper[j];
  }

  boolean holds(int j) {
    return held[j];
  }

  /** Whether a held component is next to its bound, and not yet on it. */
  boolean isOffFace() {
    return IntStream.range(0, x.length).anyMatch(j -> holds(j) && x[j] != targets[j]);
  }

  /**
   * Whether a component is held although steepest descent would move it into the box. A small
   * correction on such a face does not show that x is stationary.
   */
  boolean isProvisional() {
    return provisional;
  }

  /**
   * This set with the components added whose bounds block a correction, or null if there are none.
   *
   * @param againstGradient whether to hold those too that the gradient pulls into the box
   */
  @Nullable ActiveSet<X, Y> narrowed(X correction, boolean againstGradient) {
    double[] p = box.entries.toComponents(correction);
    boolean[] more = held.clone();
    double[] moreTargets = targets.clone();
    boolean heldAgainstGradient = provisional;
    for (int j = 0; j < x.length; j++) {
      double distance = Math.abs(x[j] - boundAhead(j, p[j]));
      boolean pressed = (p[j] > 0) == (slopes[j] > 0);
      if (!holds(j)
          && distance < NO_ROOM * Math.abs(p[j])
          && distance * Math.abs(slopes[j]) < NEGLIGIBLE_CHANGE
          && (pressed || againstGradient)) {
        more[j] = true;
        moreTargets[j] = boundAhead(j, p[j]);
        heldAgainstGradient |= !pressed;
      }
    }
    return Arrays.equals(more, held)
        ? null
        : new ActiveSet<>(this, more, moreTargets, heldAgainstGradient);
  }

  /**
   * This set without the components whose Lagrange multipliers have the wrong sign, or null if
   * there are none. The multipliers are estimated from the residual that a step would leave, since
   * a heavily weighted equation that nearly holds can give the gradient at x either sign.
   *
   * @param remainingResidual F − Jp
   */
  @Nullable ActiveSet<X, Y> released(Y remainingResidual) {
    if (IntStream.range(0, x.length).noneMatch(this::holds)) {
      return null;
    }
    double[] multipliers =
        box.entries.gram(box.entries.toComponents(at.derivative().applyAdjoint(remainingResidual)));
    boolean[] fewer = new boolean[x.length];
    for (int j = 0; j < x.length; j++) {
      boolean pullsInwards = box.lower[j] < box.upper[j] && multipliers[j] * slopes[j] < 0;
      fewer[j] = held[j] && !pullsInwards;
    }
    return Arrays.equals(fewer, held) ? null : new ActiveSet<>(this, fewer, targets, provisional);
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
  X pointMinus(double t, X step) {
    double[] s = box.entries.toComponents(step);
    return box.entries.fromComponents(
        Vectors.tabulate(
            x.length,
            j ->
                holds(j)
                    ? targets[j]
                    : Math.max(box.lower[j], Math.min(box.upper[j], x[j] - t * s[j]))));
  }

  /** The t at which x − t·s meets the first bound, rounded up so that it lands there. */
  double stepToBound(X step) {
    double[] s = box.entries.toComponents(step);
    double reach = Double.POSITIVE_INFINITY;
    for (int j = 0; j < x.length; j++) {
      if (!holds(j) && s[j] != 0) {
        reach = Math.min(reach, (x[j] - boundAhead(j, s[j])) / s[j]);
      }
    }
    return reach * ROUND_UP;
  }
}
