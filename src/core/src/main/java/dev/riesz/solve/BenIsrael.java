package dev.riesz.solve;

import dev.riesz.internal.Checks;
import dev.riesz.solve.internal.descent.Descent;
import dev.riesz.solve.internal.descent.StepRule;
import dev.riesz.solve.internal.flow.BenIsraelFlow;
import dev.riesz.solve.internal.loop.Settings;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Stepper;
import dev.riesz.solve.internal.model.Linearizer;
import java.util.OptionalDouble;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * x ← x − t·J⁺F(x), with the pseudoinverse in the spaces' own inner products. Each correction has
 * the least norm, so the part of the start in the null space of J is kept. By default t comes from
 * a line search on the Lyapunov function V = ½‖F‖².
 *
 * <p>See Boggs, "The convergence of the Ben-Israel iteration for nonlinear least squares problems".
 */
public final class BenIsrael extends IterativeSolver<BenIsrael> {
  /** The fixed step length t, or empty for a line search or a flow. */
  private final OptionalDouble length;

  private final @Nullable Integrator flow;

  /** Makes the solver with a line search. */
  public BenIsrael() {
    this(Settings.DEFAULT, OptionalDouble.empty(), null);
  }

  private BenIsrael(Settings settings, OptionalDouble length, @Nullable Integrator flow) {
    super(settings);
    this.length = length;
    this.flow = flow;
  }

  /** Fixes t. A step is then shortened only to stay where F has a finite value. */
  public BenIsrael withConstantStep(double t) {
    return new BenIsrael(settings, OptionalDouble.of(Checks.positive(t, "the step length")), null);
  }

  /**
   * Follows the flow x′ = −J⁺F(x), on which F decays as e⁻ˢ where J is onto; {@link Iteration#time}
   * is s. It is slow, but does not jump from one solution's basin to another's.
   */
  public BenIsrael withFlow(Integrator integrator) {
    return new BenIsrael(settings, OptionalDouble.empty(), integrator);
  }

  @Override
  BenIsrael with(Settings changed) {
    return new BenIsrael(changed, length, flow);
  }

  @Override
  Set<Problem.Part> honours() {
    return flow != null
        ? Set.of(Problem.Part.LOSS)
        : Set.of(Problem.Part.LOSS, Problem.Part.PROJECTION, Problem.Part.BOUNDS);
  }

  @Override
  <X, Y> Stepper<X, Y> stepper(SolverLoop<X, Y> loop) {
    Linearizer<X, Y> linearizer = flow != null ? loop.exactLinearizer() : loop.linearizer(false);
    return new Descent<>(
        loop,
        linearizer,
        flow != null
            ? new BenIsraelFlow<>(loop, linearizer, flow.tableau)
            : StepRule.alongCorrection(loop, length));
  }
}
