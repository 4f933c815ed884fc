package dev.riesz.solve;

import dev.riesz.internal.Checks;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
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
  private final Integrator scheme;
  private final double end;
  private final boolean updates;

  /** B(0) as a multiple of the identity, or NaN for the exact inverse. */
  private final double multiple;

  /** Makes the flow that solves a linear problem for each slope. */
  public RegularisedFlow() {
    this(
        Settings.PATIENT,
        new Plan(Schedule.power(0.01, 1, 1), true, false),
        Integrator.adaptive(1e-4),
        1e4,
        false,
        Double.NaN);
  }

  private RegularisedFlow(
      Settings settings,
      Plan plan,
      Integrator scheme,
      double end,
      boolean updates,
      double multiple) {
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
    return new RegularisedFlow(settings, plan, scheme, end, true, Double.NaN);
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
        Checks.nonNegative(identityMultiple, "the multiple of the identity"));
  }

  @Override
  RegularisedFlow with(Settings changed, Plan changedPlan) {
    return new RegularisedFlow(changed, changedPlan, scheme, end, updates, multiple);
  }

  @Override
  Set<Problem.Part> honours() {
    return updates && !Double.isNaN(multiple)
        ? Set.of(Problem.Part.REFERENCE, Problem.Part.LOSS)
        : Set.of(
            Problem.Part.REFERENCE,
            Problem.Part.LOSS,
            updates ? Problem.Part.FIRST_INVERSE : Problem.Part.PRECONDITIONER);
  }

  @Override
  <X, Y> Method<X, Y> method(Run<X, Y> run) {
    if (updates) {
      CarriedInverse.requireSmall(run.domain, run.domain);
      return Method.from(start -> updating(run, start));
    }
    return Method.from(
        start ->
            new Flow<>(
                run,
                start,
                new Solving<>(run.domain, new Regulariser<>(run, plan, start)),
                scheme,
                end));
  }

  <X, Y> Flow<X, Y, Pair<X, double[]>> updating(Run<X, Y> run, Iterate<X, Y> start) {
    return new Flow<>(
        run,
        start,
        new Updating<>(run, new Regulariser<>(run, plan, start), multiple),
        scheme,
        end);
  }

  private record Solving<X, Y>(HilbertSpace<X> space, Regulariser<X, Y> regulariser)
      implements Flow.Equation<X, Y, X> {
    @Override
    public X first(Iterate<X, Y> start) {
      return start.point();
    }

    @Override
    public X point(X state) {
      return state;
    }

    @Override
    public X slope(double time, X state, Iterate<X, Y> at) {
      return space.scale(-1, regulariser.correction(at, regulariser.epsilon(time)).w());
    }

    @Override
    public void review(Iterate<X, Y> at, double time, double speed, boolean last) {
      regulariser.review(at, time, speed, last);
    }
  }

  /** B belongs to the normalised equation, so that its flow is no stiffer than x's. */
  private static final class Updating<X, Y> extends CarriedInverse<X, Y, X> {
    private final Run<X, Y> run;
    private final Regulariser<X, Y> regulariser;
    private final double multiple;
    private final double square;

    Updating(Run<X, Y> run, Regulariser<X, Y> regulariser, double multiple) {
      super(run.domain, run.domain);
      this.run = run;
      this.regulariser = regulariser;
      this.multiple = multiple;
      this.square = regulariser.unit * regulariser.unit;
    }

    @Override
    public Pair<X, double[]> first(Iterate<X, Y> start) {
      LinearOperator<X, X> given = run.extras.firstInverse;
      if (given != null || !Double.isNaN(multiple)) {
        return new Pair<>(
            start.point(),
            matrix(
                v ->
                    given != null
                        ? domain.scale(square, given.apply(v))
                        : domain.scale(multiple, v)));
      }
      // (J*J + εI)⁻¹ = (I − (J*J + εI)⁻¹J*J)/ε.
      double epsilon = regulariser.epsilon(0), factor = square / epsilon;
      LinearStep<X, Y> linear =
          StepOptions.<X>exact(run.settings.route()).prepare(start.derivative());
      return new Pair<>(
          start.point(),
          matrix(
              v ->
                  domain.combine(
                      factor,
                      v,
                      -factor,
                      linear.solutions(start.derivative().apply(v)).apply(epsilon))));
    }

    @Override
    public Pair<X, double[]> slope(double time, Pair<X, double[]> state, Iterate<X, Y> at) {
      double epsilon = regulariser.epsilon(time) / square;
      LinearOperator<X, Y> j = at.derivative();
      X pull =
          domain.combine(
              -1 / square, j.applyAdjoint(at.residual()), -epsilon, regulariser.offset(at));
      return new Pair<>(
          apply(state.second(), pull),
          matrix(
              v -> {
                X image = apply(state.second(), v);
                return domain.subtract(
                    v, domain.combine(1 / square, j.applyAdjoint(j.apply(image)), epsilon, image));
              }));
    }

    @Override
    public void review(Iterate<X, Y> at, double time, double speed, boolean last) {
      regulariser.review(at, time, speed, last);
    }
  }
}
