package dev.riesz.solve;

import dev.riesz.internal.Checks;
import dev.riesz.solve.internal.flow.CarriedInverse;
import dev.riesz.solve.internal.flow.Flow;
import dev.riesz.solve.internal.flow.NewtonUpdates;
import dev.riesz.solve.internal.flow.Regulariser;
import dev.riesz.solve.internal.loop.Settings;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Stepper;
import java.util.OptionalDouble;
import java.util.Set;

/**
 * Newton's flow for a well-posed equation, with an inverse that is updated and never computed
 * again: x′ = −GF and G′ = −ρ²(J*JG + GJJ*) + 2ρ²J*, as Ramm and Smirnova recall it. Both spaces
 * need coordinates, and G may have at most 10⁶ entries. G relaxes at the rate 2ρ²σ² for each
 * singular value σ, so an ill-conditioned equation is slow.
 */
public final class NewtonFlow extends IterativeSolver<NewtonFlow> {

  /**
   * The path need only be followed roughly, since its limit does not depend on the error of the
   * steps.
   */
  private static final double DEFAULT_ACCURACY = 1e-4;

  /**
   * A long time, since G relaxes slowly along small singular values. A flow that converges stops
   * sooner.
   */
  private static final double DEFAULT_END = 1e4;

  private final Integrator scheme;
  private final double end;

  /** ρ, or empty for 1/‖F′(start)‖. */
  private final OptionalDouble rho;

  /** Makes the flow with adaptive steps, G(0) = J⁺ and ρ = 1/‖F′(start)‖, to end at t = 10⁴. */
  public NewtonFlow() {
    this(
        Settings.PATIENT,
        Integrator.adaptive(DEFAULT_ACCURACY),
        DEFAULT_END,
        OptionalDouble.empty());
  }

  private NewtonFlow(Settings settings, Integrator scheme, double end, OptionalDouble rho) {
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

  /** Sets ρ, in the units of the equation as given: it is not divided by ‖F′(start)‖. */
  public NewtonFlow withRho(double value) {
    return new NewtonFlow(settings, scheme, end, OptionalDouble.of(Checks.positive(value, "rho")));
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
  <X, Y> Stepper<X, Y> stepper(SolverLoop<X, Y> loop) {
    CarriedInverse.requireSmall(loop.domain, loop.codomain);
    return Regulariser.from(
        loop,
        (start, norm) ->
            new Flow<>(
                loop,
                start,
                new NewtonUpdates<>(loop, Math.pow(rho.orElse(1 / norm), 2)),
                scheme.tableau,
                end));
  }
}
