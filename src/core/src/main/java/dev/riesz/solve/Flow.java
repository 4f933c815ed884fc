package dev.riesz.solve;

import dev.riesz.space.HilbertSpace;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** A continuous method as steps of the common loop. Its state V holds x, and perhaps more. */
final class Flow<X, Y, V> implements Method<X, Y> {
  /**
   * A residual this many times the first, or the reference point's, shows that the flow has blown
   * up.
   */
  private static final double BLOW_UP = 100;

  /** The differential equation. */
  interface Equation<X, Y, V> {
    HilbertSpace<V> space();

    V first(Iterate<X, Y> start);

    X point(V state);

    /** The slope at a state, whose point has been evaluated. */
    V slope(double time, V state, Iterate<X, Y> at);

    /** The size of a change as a share of a state. */
    default double share(V change, V state) {
      return Trajectory.share(space(), change, state);
    }

    /**
     * Ends the run if it should end at this point, which moves at this speed and may be the last.
     */
    void review(Iterate<X, Y> at, double time, double speed, boolean last);
  }

  private final Run<X, Y> run;
  private final Equation<X, Y, V> equation;
  private final Trajectory<V> path;
  private final double end;
  private final double ceiling;
  private Iterate<X, Y> latest;
  private double speed = Double.POSITIVE_INFINITY;

  Flow(
      Run<X, Y> run,
      Iterate<X, Y> start,
      Equation<X, Y, V> equation,
      Integrator scheme,
      double end) {
    this.run = run;
    this.equation = equation;
    this.end = end;
    this.latest = start;
    X reference = run.referenceOrStart();
    this.ceiling =
        BLOW_UP
            * (start.norm()
                + run.codomain.norm(
                    start.derivative().apply(run.domain.subtract(run.start, reference))));
    this.path =
        new Trajectory<>(
            equation.space(), scheme, this::slope, equation.first(start), equation::share);
  }

  V state() {
    return path.state();
  }

  private @Nullable V slope(double time, V state) {
    Iterate<X, Y> at = run.trial(equation.point(state));
    if (at == null || at.norm() > ceiling) {
      return null;
    }
    latest = at;
    V slope = equation.slope(time, state, at);
    speed = run.domain.norm(equation.point(slope));
    return slope;
  }

  @Override
  public Step<X, Y> advance(Iterate<X, Y> current) {
    double before = path.time();
    equation.review(current, before, speed, before >= end);
    if (before >= end) {
      throw new Stop(
          StopReason.LIMIT_REACHED,
          "the end time %.6g was reached, with |F| = %.6g. Raise it by withEndTime",
          end,
          current.plainNorm());
    }
    if (!path.advance(end)) {
      throw new Stop(
          StopReason.DIVERGED,
          "the flow blew up, or left the region where F is finite, after t = %.6g with |F| = %.6g."
              + " Try adaptive or shorter steps, more regularisation or a nearer start",
          before,
          current.plainNorm());
    }
    return new Step<>(latest, path.time() - before, OptionalInt.empty(), Step.Kind.DESCENT);
  }
}
