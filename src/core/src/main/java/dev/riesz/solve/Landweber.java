package dev.riesz.solve;

import static dev.riesz.internal.Vectors.EPS;

import java.util.OptionalInt;
import java.util.Set;

/**
 * x ← x − t·J*F/‖F′(start)‖², the baseline for ill-posed equations: no linear solve, and very many
 * steps. Stopping early regularises, so give the problem its noise level. t starts at 1, and is
 * halved for good whenever ‖F‖ would rise.
 */
public final class Landweber extends IterativeSolver<Landweber> {
  /** Makes the solver. */
  public Landweber() {
    this(Settings.PATIENT);
  }

  private Landweber(Settings settings) {
    super(settings);
  }

  @Override
  Landweber with(Settings changed) {
    return new Landweber(changed);
  }

  @Override
  Set<Problem.Part> honours() {
    return Set.of(Problem.Part.LOSS);
  }

  @Override
  <X, Y> Method<X, Y> method(Run<X, Y> run) {
    return Method.from(start -> new Steps<>(run, Regulariser.derivativeNorm(run, start)));
  }

  private static final class Steps<X, Y> implements Method<X, Y> {
    private final Run<X, Y> run;
    private final double norm;
    private double t = 1;

    Steps(Run<X, Y> run, double norm) {
      this.run = run;
      this.norm = norm;
    }

    @Override
    public Step<X, Y> advance(Iterate<X, Y> current) {
      X gradient =
          current.derivative().applyAdjoint(run.codomain.scale(1 / norm, current.residual()));
      for (; t > EPS && current.norm() > 0; t /= 2) {
        Iterate<X, Y> trial =
            run.trial(run.domain.combine(1, current.point(), -t / norm, gradient));
        if (trial != null && trial.norm() < current.norm()) {
          return new Step<>(trial, t, OptionalInt.empty(), Step.Kind.DESCENT);
        }
      }
      throw Verdict.at(run, current).stop();
    }
  }
}
