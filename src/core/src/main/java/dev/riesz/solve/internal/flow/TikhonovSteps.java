package dev.riesz.solve.internal.flow;

import dev.riesz.solve.internal.loop.Outcome;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.loop.Stepper;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.Iterate;
import java.util.function.ToDoubleFunction;

/** Gauss–Newton steps on ‖F‖² + ε‖x − x₀‖², with ε falling as fast as x follows. */
public final class TikhonovSteps<X, Y> implements Stepper<X, Y> {
  private static final int MOST_SHORT_STEPS = 50;
  private static final int MOST_BENDS = 2;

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
    // A step that the functional cannot resolve is taken on trust.
    boolean trusted = !damped || slope < 1e-12 || speed <= 1e-8 * loop.domain.norm(current.point());
    for (double t = 1; t > 1e-4 && shortSteps < MOST_SHORT_STEPS; t /= 2) {
      Iterate<X, Y> trial =
          loop.trial(
              loop.withinBounds(loop.domain.combine(1, current.point(), -t, correction.w())));
      double goal = trusted ? Double.POSITIVE_INFINITY : before * Math.sqrt(1 - 0.1 * t * slope);
      for (int bends = 0;
          trial != null && bends < MOST_BENDS && merit.applyAsDouble(trial) > goal;
          bends++) {
        // The valley of the functional is curved, so a further solve takes out what J missed.
        Y missed = trial.missedBy(current, t, image);
        Iterate<X, Y> bent =
            loop.trial(
                loop.withinBounds(
                    loop.domain.subtract(
                        trial.point(), correction.linear().solutions(missed).apply(epsilon))));
        trial =
            bent != null && merit.applyAsDouble(bent) < merit.applyAsDouble(trial) ? bent : null;
      }
      if (trial != null && merit.applyAsDouble(trial) <= goal) {
        time += t;
        shortSteps = t < 0.05 ? shortSteps + 1 : 0;
        return new Step<>(trial, t, correction.linear().rank(), Step.Kind.DESCENT);
      }
    }
    return regulariser.exhausted(current);
  }
}
