package dev.riesz.solve;

import java.util.Set;
import java.util.function.ToDoubleFunction;

/**
 * The iteratively regularised Gauss–Newton method (IRGN), and the first choice for an ill-posed
 * equation: x ← x − t(J*J + εI)⁻¹[J*F + ε(x − x₀)]. By default ε = 0.1·2⁻ˢ, where s sums the step
 * lengths t, and t comes from a line search on ‖F‖² + ε‖x − x₀‖². So ε falls only as fast as x
 * follows.
 */
public final class RegularisedGaussNewton extends RegularisingSolver<RegularisedGaussNewton> {
  private static final int MOST_SHORT_STEPS = 50;
  private static final int MOST_BENDS = 2;

  private final boolean damped;

  /** Makes the solver with step control. */
  public RegularisedGaussNewton() {
    this(Settings.DEFAULT, new Plan(Schedule.geometric(0.1, 0.5), true, false), true);
  }

  private RegularisedGaussNewton(Settings settings, Plan plan, boolean damped) {
    super(settings, plan);
    this.damped = damped;
  }

  /** Takes t = 1, which can run away as ε shrinks. */
  public RegularisedGaussNewton withFullSteps() {
    return new RegularisedGaussNewton(settings, plan, false);
  }

  @Override
  RegularisedGaussNewton with(Settings changed, Plan changedPlan) {
    return new RegularisedGaussNewton(changed, changedPlan, damped);
  }

  @Override
  Set<Problem.Part> honours() {
    return Set.of(Problem.Part.REFERENCE, Problem.Part.PRECONDITIONER, Problem.Part.LOSS);
  }

  @Override
  <X, Y> Method<X, Y> method(Run<X, Y> run) {
    return Method.from(start -> new Steps<>(run, new Regulariser<>(run, plan, start), damped));
  }

  private static final class Steps<X, Y> implements Method<X, Y> {
    private final Run<X, Y> run;
    private final Regulariser<X, Y> regulariser;
    private final boolean damped;
    private double time;
    private int shortSteps;
    private double speed = Double.POSITIVE_INFINITY;

    Steps(Run<X, Y> run, Regulariser<X, Y> regulariser, boolean damped) {
      this.run = run;
      this.regulariser = regulariser;
      this.damped = damped;
    }

    @Override
    public Step<X, Y> advance(Iterate<X, Y> current) {
      regulariser.review(current, time, speed, false);
      double epsilon = regulariser.epsilon(time), root = Math.sqrt(epsilon);
      Regulariser.Correction<X, Y> correction = regulariser.correction(current, epsilon);
      speed = run.domain.norm(correction.w());
      ToDoubleFunction<Iterate<X, Y>> merit =
          at -> Math.hypot(at.norm(), root * run.domain.norm(regulariser.offset(at)));
      double before = merit.applyAsDouble(current);
      Y image = current.derivative().apply(correction.w());
      double slope = 2 * Math.pow(Math.hypot(run.codomain.norm(image), root * speed) / before, 2);
      // A step that the functional cannot resolve is taken on trust.
      boolean trusted =
          !damped || slope < 1e-12 || speed <= 1e-8 * run.domain.norm(current.point());
      for (double t = 1; t > 1e-4 && shortSteps < MOST_SHORT_STEPS; t /= 2) {
        Iterate<X, Y> trial = run.trial(run.domain.combine(1, current.point(), -t, correction.w()));
        double goal = trusted ? Double.POSITIVE_INFINITY : before * Math.sqrt(1 - 0.1 * t * slope);
        for (int bends = 0;
            trial != null && bends < MOST_BENDS && merit.applyAsDouble(trial) > goal;
            bends++) {
          // The valley of the functional is curved, so a further solve takes out what J missed.
          Y missed = trial.missedBy(current, t, image);
          Iterate<X, Y> bent =
              run.trial(
                  run.domain.subtract(
                      trial.point(), correction.linear().solutions(missed).apply(epsilon)));
          trial =
              bent != null && merit.applyAsDouble(bent) < merit.applyAsDouble(trial) ? bent : null;
        }
        if (trial != null && merit.applyAsDouble(trial) <= goal) {
          time += t;
          shortSteps = t < 0.05 ? shortSteps + 1 : 0;
          return new Step<>(trial, t, correction.linear().rank(), Step.Kind.DESCENT);
        }
      }
      throw regulariser.exhausted(current);
    }
  }
}
