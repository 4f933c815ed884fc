package dev.riesz.solve;

import dev.riesz.internal.Checks;
import dev.riesz.solve.internal.flow.CarriedInverse;
import dev.riesz.solve.internal.flow.Flow;
import dev.riesz.solve.internal.flow.Plan;
import dev.riesz.solve.internal.flow.Regulariser;
import dev.riesz.solve.internal.flow.TikhonovUpdates;
import dev.riesz.solve.internal.loop.Settings;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Stepper;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.space.Pair;
import java.util.OptionalDouble;
import java.util.Set;

/**
 * The continuous regularised Gauss–Newton method x′ = −(J*J + εI)⁻¹[J*F + ε(x − x₀)], on any linear
 * route. By default ε = 0.01/(1 + t), the steps are adaptive, and the flow ends at t = 10⁴.
 *
 * <p>See Ramm and Smirnova, "Continuous regularized Gauss-Newton-type algorithm for nonlinear
 * ill-posed equations with simultaneous updates of inverse derivative": (2.1), and with updates
 * (2.3)–(2.4).
 */
public final class RegularisedFlow extends RegularisingSolver<RegularisedFlow> {

  /** ε(0), in the middle of the range from 0.001 to 0.1 that Ramm and Smirnova recommend. */
  private static final double DEFAULT_FIRST_EPSILON = 0.01;

  /**
   * The path need only be followed roughly, since the flow is drawn back to the regularised
   * minimiser.
   */
  private static final double DEFAULT_ACCURACY = 1e-4;

  /** By this time the default schedule has lowered ε to 10⁻⁶ of ‖F′(start)‖². */
  private static final double DEFAULT_END = 1e4;

  private final Integrator scheme;
  private final double end;

  /** Whether the inverse is replaced by an operator B that is integrated with x. */
  private final boolean updates;

  /**
   * B(0) as a multiple of the identity. If empty, B(0) is the problem's first inverse or the exact
   * one.
   */
  private final OptionalDouble multiple;

  /** Makes the flow that solves a linear problem for each slope. */
  public RegularisedFlow() {
    this(
        Settings.PATIENT,
        new Plan(Schedule.power(DEFAULT_FIRST_EPSILON, 1, 1), true, false),
        Integrator.adaptive(DEFAULT_ACCURACY),
        DEFAULT_END,
        false,
        OptionalDouble.empty());
  }

  private RegularisedFlow(
      Settings settings,
      Plan plan,
      Integrator scheme,
      double end,
      boolean updates,
      OptionalDouble multiple) {
    super(settings, plan);
    this.scheme = scheme;
    this.end = end;
    this.updates = updates;
    this.multiple = multiple;
  }

  /** Sets the scheme and its step. */
  public RegularisedFlow withIntegrator(Integrator integrator) {
    return new RegularisedFlow(settings, plan, integrator, end, updates, multiple);
  }

  /** Sets the time at which the flow ends, as a limit reached, if nothing has stopped it before. */
  public RegularisedFlow withEndTime(double time) {
    return new RegularisedFlow(
        settings, plan, scheme, Checks.positive(time, "the end time"), updates, multiple);
  }

  /**
   * Replaces the inverse by an operator B that follows B′ = I − (J*J + εI)B, from the exact inverse
   * or from {@link Problem#withFirstInverse}. The domain needs coordinates, and at most 1,000 of
   * them.
   */
  public RegularisedFlow withInverseUpdates() {
    return new RegularisedFlow(settings, plan, scheme, end, true, OptionalDouble.empty());
  }

  /**
   * As {@link #withInverseUpdates()}, from this multiple of the identity, so that nothing is
   * inverted.
   */
  public RegularisedFlow withInverseUpdates(double identityMultiple) {
    return new RegularisedFlow(
        settings,
        plan,
        scheme,
        end,
        true,
        OptionalDouble.of(Checks.nonNegative(identityMultiple, "the multiple of the identity")));
  }

  @Override
  RegularisedFlow with(Settings changed, Plan changedPlan) {
    return new RegularisedFlow(changed, changedPlan, scheme, end, updates, multiple);
  }

  @Override
  Set<Problem.Part> honours() {
    return updates && multiple.isPresent()
        ? Set.of(Problem.Part.REFERENCE, Problem.Part.LOSS)
        : Set.of(
            Problem.Part.REFERENCE,
            Problem.Part.LOSS,
            updates ? Problem.Part.FIRST_INVERSE : Problem.Part.PRECONDITIONER);
  }

  @Override
  <X, Y> Stepper<X, Y> stepper(SolverLoop<X, Y> loop) {
    if (updates) {
      CarriedInverse.requireSmall(loop.domain, loop.domain);
      return Regulariser.from(loop, (start, norm) -> updating(loop, start, norm));
    }
    return Regulariser.from(
        loop,
        (start, norm) ->
            new Flow<>(
                loop, start, new Regulariser<>(loop, plan, start, norm), scheme.tableau, end));
  }

  <X, Y> Flow<X, Y, Pair<X, double[]>> updating(
      SolverLoop<X, Y> loop, Iterate<X, Y> start, double norm) {
    return new Flow<>(
        loop,
        start,
        new TikhonovUpdates<>(loop, new Regulariser<>(loop, plan, start, norm), multiple),
        scheme.tableau,
        end);
  }
}
