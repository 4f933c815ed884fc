package dev.riesz.solve.internal.flow;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.operator.LinearOperator;
import dev.riesz.solve.internal.descent.Verdicts;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.space.Pair;
import org.jspecify.annotations.Nullable;

/**
 * Newton's flow x′ = −GF, together with G′ = ρ²(2J* − J*JG − GJJ*), which keeps G near J⁻¹ as J
 * changes. G starts as J⁺.
 */
public final class NewtonUpdates<X, Y> extends CarriedInverse<X, Y, Y> {

  /**
   * The speed is compared with ‖x‖, or with this fraction of the start's norm if that is larger.
   * Otherwise a flow towards x = 0 would never count as at rest.
   */
  private static final double LEAST_SIZE = 1e-2;

  /**
   * At this relative speed x changes only by rounding, so it is at rest even with a tolerance of 0.
   */
  private static final double LEAST_SPEED = 4 * EPS;

  private final SolverLoop<X, Y> loop;

  /** ρ², which sets how fast G follows the inverse. */
  private final double rate;

  public NewtonUpdates(SolverLoop<X, Y> loop, double rate) {
    super(loop.domain, loop.codomain);
    this.loop = loop;
    this.rate = rate;
  }

  @Override
  public Pair<X, double[]> first(Iterate<X, Y> start) {
    LinearStep<X, Y> linear =
        StepOptions.<X>exact(loop.settings.route()).prepare(start.derivative());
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
                      rate, j.applyAdjoint(loop.codomain.combine(2, y, -1, j.apply(apply(g, y)))));
              return domain.combine(1, left, -rate, apply(g, j.apply(j.applyAdjoint(y))));
            }));
  }

  @Override
  public @Nullable Termination<X, Y> review(
      Iterate<X, Y> at, double time, double speed, boolean last) {
    double size = Math.max(domain.norm(at.point()), LEAST_SIZE * domain.norm(loop.start));
    return speed <= Math.max(loop.settings.tolerance(), LEAST_SPEED) * size
        ? new Verdicts<>(loop).review(at)
        : null;
  }
}
