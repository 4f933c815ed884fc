package dev.riesz.solve.internal.flow;

import dev.riesz.solve.internal.descent.StepRule;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.solve.internal.model.Linearizer;
import dev.riesz.space.HilbertSpace;
import org.jspecify.annotations.Nullable;

/**
 * The Gauss–Newton flow x′ = −J⁺F(x) as a step rule, each step of which is one Runge–Kutta step.
 * The cost can only fall along the exact flow, so no test for blow-up is needed. A step that does
 * not lower the cost is refused, and the descent goes on to its final corrections.
 */
public final class BenIsraelFlow<X, Y> implements Flow.OfPoint<X, Y>, StepRule<X, Y> {
  private final SolverLoop<X, Y> loop;
  private final Linearizer<X, Y> linearizer;
  private final Tableau scheme;
  private @Nullable Flow<X, Y, X> flow;

  public BenIsraelFlow(SolverLoop<X, Y> loop, Linearizer<X, Y> linearizer, Tableau scheme) {
    this.loop = loop;
    this.linearizer = linearizer;
    this.scheme = scheme;
  }

  @Override
  public HilbertSpace<X> space() {
    return loop.domain;
  }

  @Override
  public X slope(double time, X state, Iterate<X, Y> at) {
    return loop.domain.scale(-1, linearizer.at(at).correction);
  }

  @Override
  public double ceiling(SolverLoop<X, Y> loop, Iterate<X, Y> start) {
    return Double.POSITIVE_INFINITY;
  }

  @Override
  public void reset() {
    flow = null;
  }

  @Override
  public @Nullable Step<X, Y> step(LinearModel<X, Y> model) {
    flow = flow != null ? flow : new Flow<>(loop, model.at, this, scheme, Double.POSITIVE_INFINITY);
    Step<X, Y> step = flow.step();
    if (step == null || !(model.gain(step.to()) > 0)) {
      reset();
      return null;
    }
    return Step.of(model, step.to(), step.length(), Step.Kind.DESCENT);
  }
}
