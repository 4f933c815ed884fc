package dev.riesz.solve.internal.flow;

import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.operator.LinearOperator;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.space.Pair;
import org.jspecify.annotations.Nullable;

/**
 * The regularised flow with an operator B that follows (J*J + εI)⁻¹. B belongs to the normalised
 * equation, so that its flow is no stiffer than x's.
 */
public final class TikhonovUpdates<X, Y> extends CarriedInverse<X, Y, X> {
  private final SolverLoop<X, Y> loop;
  private final Regulariser<X, Y> regulariser;
  private final double multiple;
  private final double square;

  public TikhonovUpdates(SolverLoop<X, Y> loop, Regulariser<X, Y> regulariser, double multiple) {
    super(loop.domain, loop.domain);
    this.loop = loop;
    this.regulariser = regulariser;
    this.multiple = multiple;
    this.square = regulariser.unit * regulariser.unit;
  }

  @Override
  public Pair<X, double[]> first(Iterate<X, Y> start) {
    LinearOperator<X, X> given = loop.problem.firstInverse().orElse(null);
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
  public @Nullable Termination<X, Y> review(
      Iterate<X, Y> at, double time, double speed, boolean last) {
    return regulariser.review(at, time, speed, last);
  }
}
