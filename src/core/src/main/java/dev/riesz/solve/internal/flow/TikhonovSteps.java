package dev.riesz.solve.internal.flow;

import dev.riesz.solve.internal.loop.Outcome;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.loop.Stepper;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.Iterate;
import java.util.function.ToDoubleFunction;

/**
 * The iteratively regularised Gauss–Newton method of Bakushinskii. Each step is a Gauss–Newton step
 * on the Tikhonov functional ‖F‖² + ε‖x − x₀‖², with Armijo backtracking unless full steps are
 * asked for. The schedule's time advances by the step length, so ε falls only as fast as x can
 * follow.
 */
public final class TikhonovSteps<X, Y> implements Stepper<X, Y> {
  /** The run ends after this many short steps in a row, in which ε has hardly fallen. */
  private static final int MOST_SHORT_STEPS = 50;

  /**
   * The most second-order corrections of a trial before its step is halved. Each costs a solve and
   * a value of F.
   */
  private static final int MOST_CORRECTIONS = 2;

  /** A step of less than this length counts as short. */
  private static final double SHORT_STEP = 0.05;

  /** Backtracking gives up at this length, since such steps would no longer move ε. */
  private static final double SHORTEST = 1e-4;

  /** Armijo's constant: the functional must fall by this fraction of what its slope predicts. */
  private static final double SUFFICIENT = 0.1;

  /** A smaller relative slope of the functional is lost in its rounding error. */
  private static final double UNRESOLVED_SLOPE = 1e-12;

  /**
   * Near a minimum, so is the effect of a step below this fraction of x, about √(machine epsilon).
   */
  private static final double UNRESOLVED_STEP = 1e-8;

  private final SolverLoop<X, Y> loop;
  private final Regulariser<X, Y> regulariser;
  private final boolean damped;
  private double time;
  private int shortSteps;
  private double speed = Double.POSITIVE_INFINITY;

  public TikhonovSteps(SolverLoop<X, Y> loop, Regulariser<X, Y> regulariser, boolean damped) {
    this.loop = loop;
    this.regulariser = regulariser;
    this.damped = damped;
  }

  @Override
  public Outcome<X, Y> next(Iterate<X, Y> current) {
    Termination<X, Y> stop = regulariser.review(current, time, speed, false);
    if (stop != null) {
      return stop;
    }
    double epsilon = regulariser.epsilon(time), sqrtEpsilon = Math.sqrt(epsilon);
    Regulariser.Correction<X, Y> correction = regulariser.correction(current, epsilon);
    speed = loop.domain.norm(correction.w());
    ToDoubleFunction<Iterate<X, Y>> merit =
        at -> Math.hypot(at.norm(), sqrtEpsilon * loop.domain.norm(regulariser.offset(at)));
    double before = merit.applyAsDouble(current);
    Y image = current.derivative().apply(correction.w());
    double slope =
        2 * Math.pow(Math.hypot(loop.codomain.norm(image), sqrtEpsilon * speed) / before, 2);
    // A step whose gain rounding would hide is accepted without a test.
    boolean trusted =
        !damped
            || slope < UNRESOLVED_SLOPE
            || speed <= UNRESOLVED_STEP * loop.domain.norm(current.point());
    for (double t = 1; t > SHORTEST && shortSteps < MOST_SHORT_STEPS; t /= 2) {
      Iterate<X, Y> trial =
          loop.trial(
              loop.withinBounds(loop.domain.combine(1, current.point(), -t, correction.w())));
      double goal =
          trusted ? Double.POSITIVE_INFINITY : before * Math.sqrt(1 - SUFFICIENT * t * slope);
      for (int corrections = 0;
          trial != null && corrections < MOST_CORRECTIONS && merit.applyAsDouble(trial) > goal;
          corrections++) {
        // A second-order correction: solving again for the error of the linear model lets the step
        // follow a curved valley.
        Y modelError = trial.modelError(current, t, image);
        Iterate<X, Y> corrected =
            loop.trial(
                loop.withinBounds(
                    loop.domain.subtract(
                        trial.point(), correction.linear().solutions(modelError).apply(epsilon))));
        trial =
            corrected != null && merit.applyAsDouble(corrected) < merit.applyAsDouble(trial)
                ? corrected
                : null;
      }
      if (trial != null && merit.applyAsDouble(trial) <= goal) {
        time += t;
        shortSteps = t < SHORT_STEP ? shortSteps + 1 : 0;
        return new Step<>(trial, t, correction.linear().rank(), Step.Kind.DESCENT);
      }
    }
    return regulariser.exhausted(current);
  }
}
