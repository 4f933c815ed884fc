package dev.riesz.solve.internal.flow;

import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.loop.Outcome;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.loop.Stepper;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.space.HilbertSpace;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * Runs a continuous method in the common loop, with one Runge–Kutta step for each iteration. The
 * state, of type V, is x itself or x with an approximate inverse. The {@link Equation} gives the
 * slope and says when to stop. This class ends the run at the end time, or when the flow blows up.
 */
public final class Flow<X, Y, V> implements Stepper<X, Y> {
  /**
   * The flow has blown up once ‖F‖ is this many times its size at the start or at the reference
   * point. The margin is wide, since a regularised flow may raise ‖F‖ for a while.
   */
  private static final double BLOW_UP = 100;

  /** The differential equation. */
  interface Equation<X, Y, V> {
    HilbertSpace<V> space();

    /** The initial state. */
    V first(Iterate<X, Y> start);

    /** The x of a state, or the x′ of a slope. */
    X point(V state);

    /** The slope at a state, whose point has been evaluated. */
    V slope(double time, V state, Iterate<X, Y> at);

    /** The size of a change as a share of a state. */
    default double share(V change, V state) {
      return RungeKutta.share(space(), change, state);
    }

    /**
     * Returns the end of the run if it should end at this point, and otherwise null.
     *
     * @param speed ‖x′‖
     * @param last whether the end time has been reached
     */
    default @Nullable Termination<X, Y> review(
        Iterate<X, Y> at, double time, double speed, boolean last) {
      return null;
    }

    /** The ‖F‖ above which the flow has blown up. */
    default double ceiling(SolverLoop<X, Y> loop, Iterate<X, Y> start) {
      X offset = loop.domain.subtract(loop.start, loop.referenceOrStart());
      return BLOW_UP * (start.norm() + loop.codomain.norm(start.derivative().apply(offset)));
    }
  }

  /** An equation whose state is x alone. */
  interface OfPoint<X, Y> extends Equation<X, Y, X> {
    @Override
    default X first(Iterate<X, Y> start) {
      return start.point();
    }

    @Override
    default X point(X state) {
      return state;
    }
  }

  private final SolverLoop<X, Y> loop;
  private final Equation<X, Y, V> equation;
  private final RungeKutta<V> path;
  private final double end;
  private final double ceiling;

  /**
   * The point last evaluated. After a step it is the new point, where the integrator takes its last
   * slope.
   */
  private Iterate<X, Y> latest;

  private double speed = Double.POSITIVE_INFINITY;

  public Flow(
      SolverLoop<X, Y> loop,
      Iterate<X, Y> start,
      Equation<X, Y, V> equation,
      Tableau scheme,
      double end) {
    this.loop = loop;
    this.equation = equation;
    this.end = end;
    this.latest = start;
    this.ceiling = equation.ceiling(loop, start);
    this.path =
        new RungeKutta<>(
            equation.space(), scheme, this::slope, equation.first(start), equation::share);
  }

  public V state() {
    return path.state();
  }

  private @Nullable V slope(double time, V state) {
    Iterate<X, Y> at = loop.trial(equation.point(state));
    if (at == null || at.norm() > ceiling) {
      return null;
    }
    latest = at;
    V slope = equation.slope(time, state, at);
    speed = loop.domain.norm(equation.point(slope));
    return slope;
  }

  @Override
  public Outcome<X, Y> next(Iterate<X, Y> current) {
    double before = path.time();
    Termination<X, Y> stop = equation.review(current, before, speed, before >= end);
    if (stop != null) {
      return stop;
    }
    if (before >= end) {
      return Termination.of(
          StopReason.LIMIT_REACHED,
          "the end time %.6g was reached, with |F| = %.6g. Raise it by withEndTime",
          end,
          current.plainNorm());
    }
    Step<X, Y> step = step();
    if (step == null) {
      return Termination.of(
          StopReason.DIVERGED,
          "the flow blew up, or left the region where F is finite, after t = %.6g with |F| = %.6g."
              + " Try adaptive or shorter steps, more regularisation or a nearer start",
          before,
          current.plainNorm());
    }
    return step;
  }

  /** One step of the scheme, or null if none is possible. */
  @Nullable Step<X, Y> step() {
    double before = path.time();
    return path.advance(end)
        ? new Step<>(latest, path.time() - before, OptionalInt.empty(), Step.Kind.DESCENT)
        : null;
  }
}
