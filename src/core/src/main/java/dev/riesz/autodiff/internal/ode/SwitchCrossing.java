package dev.riesz.autodiff.internal.ode;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.Factoriser;
import dev.riesz.operator.internal.Undefined;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Carries the solution and its tangents across switches.
 *
 * <p>The formulas choose their own branches, so no step may reach over a surface. The steps close
 * in on it from one side until it is within rounding, and an Euler step of that tiny length then
 * crosses it. If the time τ of the crossing changes by dτ, the states after it change by (R·v⁻ + rₜ
 * − v⁺)·dτ, where v is the velocity on either side, r the reset and R its Jacobian.
 */
final class SwitchCrossing {
  /** A time or a condition is known to about this many times its rounding error. */
  private static final double ROUNDING_MARGIN = 16;

  /**
   * A gap below this share of a step is negligible, even where rounding would allow a smaller one.
   */
  private static final double NEGLIGIBLE = 1e-13;

  /** An Euler step of more than this share of a step is no longer exact to the tolerance. */
  private static final double LONGEST = 1e-6;

  /**
   * A condition that is beyond its surface by the motion of this share of a step has jumped there.
   */
  private static final double JUMPED = 100 * LONGEST;

  /** Two crossings of one surface within this many times their uncertainty cannot be told apart. */
  private static final double SEPARATION = 1000;

  /**
   * A speed below this share of the speed of arrival is rounding: the solution rests on the
   * surface.
   */
  private static final double RESTING = 1e-9;

  private final StateEquation equation;
  private final Surfaces surfaces;
  private final Clock clock;
  private final Factoriser factoriser;
  private final @Nullable Tangents tangents;
  private final double[] lastCrossed;

  SwitchCrossing(
      StateEquation equation,
      Surfaces surfaces,
      Clock clock,
      Factoriser factoriser,
      @Nullable Tangents tangents) {
    this.equation = equation;
    this.surfaces = surfaces;
    this.clock = clock;
    this.factoriser = factoriser;
    this.tangents = tangents;
    this.lastCrossed = Vectors.filled(surfaces.all.size(), Double.NEGATIVE_INFINITY);
  }

  /**
   * The time within which the nearest surface counts as reached.
   *
   * @param span the usual length of a step here
   */
  double uncertainty(double[] x, double[] velocity, double span) {
    double t = clock.after(0), nearest = Double.POSITIVE_INFINITY, rounding = 0;
    boolean timed = true;
    double[] g = surfaces.values(t, x);
    for (int k = 0; k < g.length; k++) {
      Surfaces.Surface surface = surfaces.all.get(k);
      double[] gradient = surface.gradient(t, x);
      double byTime = surface.byTime(t, x, span),
          speed = Math.abs(byTime + Vectors.dot(gradient, velocity, 0, x.length)),
          terms = Vectors.dot(Vectors.abs(gradient), Vectors.abs(x), 0, x.length);
      if (Math.abs(g[k]) / speed < nearest) {
        nearest = Math.abs(g[k]) / speed;
        rounding = EPS * terms / speed;
        timed = byTime != 0;
      }
    }
    // The clock is finer than the times that formulas get, so their rounding counts only if g uses
    // them.
    return (timed ? ROUNDING_MARGIN * Math.ulp(t) : 0)
        + Math.min(LONGEST * span, NEGLIGIBLE * span + ROUNDING_MARGIN * rounding);
  }

  /** The rate at which a condition changes for a solution with this velocity. */
  private static double speed(
      Surfaces.Surface surface, double t, double[] x, double[] velocity, double span) {
    return surface.byTime(t, x, span) + Vectors.dot(surface.gradient(t, x), velocity, 0, x.length);
  }

  /**
   * Crosses the surfaces that lie within the uncertainty, and returns the new state. A stop that
   * lies as near comes first, so an output at the time of a switch shows the state before it.
   */
  double[] cross(double[] from, double[] velocity, double uncertainty, double span) {
    double step = 2 * uncertainty;
    if (clock.remaining() <= step) {
      return euler(from, velocity, clock.remaining());
    }
    // A reset gets the algebraic states from before the jump, which the Euler step has kept.
    double[] arrived = euler(from, velocity, step),
        x = equation.consistent(clock.after(0), arrived, factoriser),
        conditions = surfaces.definedValues(clock.after(0), x);
    int[] crossed = surfaces.crossedBy(conditions);
    if (crossed.length == 0) {
      return x;
    }
    // The velocities are taken at one time, a little to either side of each surface in turn, so
    // that a break or another switch at the same time is not mistaken for a part of this jump.
    double[][] offsets = new double[crossed.length][];
    double[] arrival = new double[crossed.length];
    for (int c = 0; c < crossed.length; c++) {
      arrival[c] = speed(surfaces.all.get(crossed[c]), clock.after(0), x, velocity, span);
      offsets[c] = offset(crossed[c], x, velocity, arrival[c], 4 * step, span);
    }
    double[] position = new double[offsets[0].length];
    Stream.of(offsets).forEach(offset -> Vectors.axpy(-1, offset, position, 0, position.length));
    List<Integer> turned = new ArrayList<>();
    for (int c = 0; c < crossed.length; c++) {
      int k = crossed[c];
      if (clock.now() - lastCrossed[k] <= SEPARATION * uncertainty) {
        throw accumulation();
      }
      lastCrossed[k] = clock.now();
      Surfaces.Surface surface = surfaces.all.get(k);
      Field reset = surface.owner().reset();
      double t = clock.after(0), depth = Math.abs(conditions[k]);
      // A condition that jumps over 0, as at a break, is crossed at a time that does not move.
      boolean fixedTime = depth > Math.max(JUMPED * span, SEPARATION * step) * Math.abs(arrival[c]),
          displaced = Math.abs(surface.at(t, x)) > 2 * depth;
      if (displaced && tangents != null) {
        throw new Undefined(
            "at t = %.9g the reset of one switch moves the condition of another that is crossed at"
                + " the same time. Join their resets in one switch",
            t);
      }
      double[] source = c == 0 ? arrived : x;
      double[] before = velocityAt(x, position, span),
          next = reset == null ? x : equation.consistent(t, reset.at(t, source), factoriser);
      Vectors.axpy(2, offsets[c], position, 0, position.length);
      double[] after = velocityAt(next, position, span);
      if (!fixedTime
          && Math.abs(surface.at(t, next)) <= 2 * depth
          && surfaces.sides[k] * speed(surface, t, next, after, span)
              > RESTING * Math.abs(arrival[c])) {
        if (reset == null) {
          throw new Undefined(
              "from t = %.9g on, the rate points towards a switch from both sides, so the solution"
                  + " slides along it. Give the rate on the switch a branch of its own, or smooth"
                  + " the jump",
              t);
        }
        // As in a bounce, the solution returns to the side from which it came.
        turned.add(k);
        Vectors.axpy(-2, offsets[c], position, 0, position.length);
        after = velocityAt(next, position, span);
      }
      if (tangents != null) {
        tangents.pass(saltation(surface, t, source, fixedTime, before, after, span));
        if (equation.hasAlgebraicStates()) {
          tangents.pass(equation.projection(t, next, factoriser));
        }
      }
      x = next;
    }
    x = turned.isEmpty() ? x : turnBack(x, velocityAt(x, position, span), turned, step, span);
    surfaces.placeAt(clock.after(0), x);
    return x;
  }

  private Undefined accumulation() {
    return new Undefined(
        "the crossings of a switch accumulate at t = %.9g, as the bounces of a ball do when it"
            + " comes to rest. End the model before that time, or let the reset stop the motion"
            + " below some speed",
        clock.now());
  }

  private double[] euler(double[] x, double[] velocity, double step) {
    clock.advance(step);
    return Vectors.combine(1, x, step, velocity, new double[x.length]);
  }

  /** Moves on until the solution is back on its old side of these surfaces. */
  private double[] turnBack(
      double[] from, double[] velocity, List<Integer> turned, double first, double span) {
    double[] x = from;
    for (double step = first; step <= Math.max(LONGEST * span, first / LONGEST); step *= 2) {
      double[] g = surfaces.values(clock.after(0), x);
      if (turned.stream().allMatch(k -> g[k] * surfaces.sides[k] > 0)) {
        return x;
      }
      x = euler(x, velocity, step);
    }
    throw accumulation();
  }

  /**
   * A change of the states, the parameters and, in its last entry, the time, that carries a
   * condition as far across its surface as the solution would go in the given time.
   */
  private double[] offset(
      int k, double[] x, double[] velocity, double speed, double time, double span) {
    double t = clock.after(0);
    double[] gradient = surfaces.all.get(k).gradient(t, x),
        offset = new double[gradient.length + 1];
    int n = x.length;
    boolean algebraic =
        IntStream.range(0, n).anyMatch(i -> equation.mass()[i] == 0 && gradient[i] != 0);
    // Each variable takes a share of the move, by the effect of its own size and its motion in a
    // step.
    double[] point = Vectors.concat(x, equation.parameters()),
        terms =
            Vectors.tabulate(
                point.length,
                j ->
                    Math.abs(gradient[j])
                        * (Math.abs(point[j]) + (j < n ? span * Math.abs(velocity[j]) : 0)));
    double total = Arrays.stream(terms).sum();
    if (algebraic || total <= JUMPED * span * Math.abs(speed)) {
      // An algebraic state cannot be moved by itself, and a condition that depends on little but
      // the time would need a large move. The offset then follows the solution.
      System.arraycopy(Vectors.times(time, velocity), 0, offset, 0, n);
      offset[gradient.length] = time;
      return offset;
    }
    double change = -surfaces.sides[k] * (time * Math.abs(speed) + ROUNDING_MARGIN * EPS * total);
    for (int j = 0; j < gradient.length; j++) {
      offset[j] = terms[j] == 0 ? 0 : change * (terms[j] / total) / gradient[j];
    }
    return offset;
  }

  private double[] velocityAt(double[] x, double[] offset, double span) {
    StateEquation moved = equation.shifted(Arrays.copyOfRange(offset, x.length, offset.length - 1));
    double t = clock.after(offset[offset.length - 1]);
    return moved.velocity(
        t,
        moved.consistent(t, Vectors.tabulate(x.length, i -> x[i] + offset[i]), factoriser),
        span,
        factoriser);
  }

  private static Transition saltation(
      Surfaces.Surface surface,
      double t,
      double[] x,
      boolean fixedTime,
      double[] before,
      double[] after,
      double span) {
    double[] delay =
        Vectors.times(
            fixedTime ? 0 : -1 / speed(surface, t, x, before, span), surface.gradient(t, x));
    if (Vectors.firstNonFinite(delay) >= 0) {
      throw new Undefined(
          "the solution only grazes a switch at t = %.9g, so it has no derivative", t);
    }
    Field reset = surface.owner().reset();
    Sparse jacobian =
        reset == null
            ? Sparse.of(
                x.length,
                delay.length,
                sink -> IntStream.range(0, x.length).forEach(i -> sink.add(i, i, 1)))
            : reset.jacobian(t, x);
    double[] effect = jacobian.times(Arrays.copyOf(before, delay.length));
    Vectors.axpy(-1, after, effect, 0, x.length);
    if (reset != null) {
      Vectors.axpy(1, TimeDerivative.of(reset, t, x, span), effect, 0, x.length);
    }
    return new Saltation(jacobian, effect, delay);
  }

  /**
   * The derivative of a crossing.
   *
   * @param reset the Jacobian of the reset
   * @param effect the change of the states for each unit of delay
   * @param delay the gradient of the time of the crossing
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Saltation(Sparse reset, double[] effect, double[] delay) implements Transition {
    @Override
    public void advance(double[] tangent) {
      double[] states = reset.times(tangent);
      Vectors.axpy(Vectors.dot(delay, tangent), effect, states, 0, states.length);
      System.arraycopy(states, 0, tangent, 0, states.length);
    }

    @Override
    public void retreat(double[] adjoint) {
      double[] states = Arrays.copyOf(adjoint, effect.length);
      Arrays.fill(adjoint, 0, states.length, 0);
      Vectors.axpy(1, reset.transposeTimes(states), adjoint, 0, adjoint.length);
      Vectors.axpy(Vectors.dot(effect, states), delay, adjoint, 0, adjoint.length);
    }
  }
}
