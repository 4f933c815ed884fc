package dev.riesz.solve;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Checks;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.Pair;
import java.util.Set;

/**
 * Newton's flow for a well-posed equation, with an inverse that is updated and never computed
 * again: x′ = −GF and G′ = −ρ²(J*JG + GJJ*) + 2ρ²J*, as Ramm and Smirnova recall it. Both spaces
 * need coordinates, and G may have at most 10⁶ entries. G relaxes at the rate 2ρ²σ² for each
 * singular value σ, so an ill-conditioned equation is slow.
 */
public final class NewtonFlow extends IterativeSolver<NewtonFlow> {
  private final Integrator scheme;
  private final double end;

  /** NaN for 1/‖F′(start)‖. */
  private final double rho;

  /** Makes the flow with adaptive steps, G(0) = J⁺ and ρ = 1/‖F′(start)‖, to end at t = 10⁴. */
  public NewtonFlow() {
    this(Settings.PATIENT, Integrator.adaptive(1e-4), 1e4, Double.NaN);
  }

  private NewtonFlow(Settings settings, Integrator scheme, double end, double rho) {
    super(settings);
    this.scheme = scheme;
    this.end = end;
    this.rho = rho;
  }

  /** Sets the scheme and its step. */
  public NewtonFlow withIntegrator(Integrator integrator) {
    return new NewtonFlow(settings, integrator, end, rho);
  }

  /** Sets the time at which the flow ends, as a limit reached, if nothing has stopped it before. */
  public NewtonFlow withEndTime(double time) {
    return new NewtonFlow(settings, scheme, Checks.positive(time, "the end time"), rho);
  }

  /** Sets ρ, for the equation as it stands. */
  public NewtonFlow withRho(double value) {
    return new NewtonFlow(settings, scheme, end, Checks.positive(value, "rho"));
  }

  @Override
  NewtonFlow with(Settings changed) {
    return new NewtonFlow(changed, scheme, end, rho);
  }

  @Override
  Set<Problem.Part> honours() {
    return Set.of();
  }

  @Override
  <X, Y> Method<X, Y> method(Run<X, Y> run) {
    CarriedInverse.requireSmall(run.domain, run.codomain);
    return Method.from(
        start -> {
          double norm = Regulariser.derivativeNorm(run, start);
          return new Flow<>(
              run,
              start,
              new Updating<>(run, Math.pow(Double.isNaN(rho) ? 1 / norm : rho, 2)),
              scheme,
              end);
        });
  }

  private static final class Updating<X, Y> extends CarriedInverse<X, Y, Y> {
    private final Run<X, Y> run;
    private final double rate;

    Updating(Run<X, Y> run, double rate) {
      super(run.domain, run.codomain);
      this.run = run;
      this.rate = rate;
    }

    @Override
    public Pair<X, double[]> first(Iterate<X, Y> start) {
      LinearStep<X, Y> linear =
          StepOptions.<X>exact(run.settings.route()).prepare(start.derivative());
      return new Pair<>(start.point(), matrix(y -> linear.solutions(y).apply(0)));
    }

    @Override
    public Pair<X, double[]> slope(double time, Pair<X, double[]> state, Iterate<X, Y> at) {
      LinearOperator<X, Y> j = at.derivative();
      double[] g = state.second();
      return new Pair<>(
          domain.scale(-1, apply(g, at.residual())),
          matrix(
              y -> {
                X left =
                    domain.scale(
                        rate, j.applyAdjoint(run.codomain.combine(2, y, -1, j.apply(apply(g, y)))));
                return domain.combine(1, left, -rate, apply(g, j.apply(j.applyAdjoint(y))));
              }));
    }

    @Override
    public void review(Iterate<X, Y> at, double time, double speed, boolean last) {
      double size = Math.max(domain.norm(at.point()), 1e-2 * domain.norm(run.start));
      Stop stop =
          speed <= Math.max(run.settings.tolerance(), 4 * EPS) * size
              ? Verdict.at(run, at).withoutProbing()
              : null;
      if (stop != null) {
        throw stop;
      }
    }
  }
}
