package dev.riesz.solve.internal.flow;

import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.operator.LinearOperator;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.space.Pair;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * Ramm and Smirnova's regularised flow without inversion: x′ = −B[J*F + ε(x − x₀)] and B′ = I −
 * (J*J + εI)B, so that B follows (J*J + εI)⁻¹. B belongs to the normalised equation, F/‖F′(start)‖,
 * since its flow would otherwise grow stiff as ‖J‖².
 */
public final class TikhonovUpdates<X, Y> extends CarriedInverse<X, Y, X> {
  private final SolverLoop<X, Y> loop;
  private final Regulariser<X, Y> regulariser;

  /**
   * B(0) as a multiple of the identity. If empty, B(0) is the problem's first inverse or the exact
   * one.
   */
  private final OptionalDouble identityMultiple;

  /** The square of what F is divided by. */
  private final double unitSquared;

  public TikhonovUpdates(
      SolverLoop<X, Y> loop, Regulariser<X, Y> regulariser, OptionalDouble identityMultiple) {
    super(loop.domain, loop.domain);
    this.loop = loop;
    this.regulariser = regulariser;
    this.identityMultiple = identityMultiple;
    this.unitSquared = regulariser.unit * regulariser.unit;
  }

  @Override
  public Pair<X, double[]> first(Iterate<X, Y> start) {
    LinearOperator<X, X> given = loop.problem.firstInverse().orElse(null);
    if (given != null) {
      return new Pair<>(start.point(), matrix(v -> domain.scale(unitSquared, given.apply(v))));
    }
    if (identityMultiple.isPresent()) {
      return new Pair<>(
          start.point(), matrix(v -> domain.scale(identityMultiple.getAsDouble(), v)));
    }
    // (J*J + εI)⁻¹ = (I − (J*J + εI)⁻¹J*J)/ε.
    double epsilon = regulariser.epsilon(0), factor = unitSquared / epsilon;
    LinearStep<X, Y> linear =
        StepOptions.<X>exact(loop.settings.route()).prepare(start.derivative());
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
    double epsilon = regulariser.epsilon(time) / unitSquared;
    LinearOperator<X, Y> j = at.derivative();
    X negativeGradient =
        domain.combine(
            -1 / unitSquared, j.applyAdjoint(at.residual()), -epsilon, regulariser.offset(at));
    return new Pair<>(
        apply(state.second(), negativeGradient),
        matrix(
            v -> {
              X image = apply(state.second(), v);
              return domain.subtract(
                  v,
                  domain.combine(1 / unitSquared, j.applyAdjoint(j.apply(image)), epsilon, image));
            }));
  }

  @Override
  public @Nullable Termination<X, Y> review(
      Iterate<X, Y> at, double time, double speed, boolean last) {
    return regulariser.review(at, time, speed, last);
  }
}
