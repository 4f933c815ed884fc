package dev.riesz.solve.internal.descent;

import static dev.riesz.internal.Checks.require;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.solve.StepMethod;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.loop.Outcome;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.loop.Stepper;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.space.HilbertSpace;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Runs a user's {@link StepMethod} in the common loop. This object is also the F that the method
 * sees, so that each evaluation passes through the loop and counts towards its limits.
 */
public final class UserSteps<X, Y> implements Stepper<X, Y>, FrechetDifferentiable<X, Y> {

  /**
   * A step of this relative length changes x only by rounding, so the judge is asked even with a
   * tolerance of 0.
   */
  private static final double LEAST_STEP = 4 * EPS;

  private final SolverLoop<X, Y> loop;
  private final UnaryOperator<X> steps;
  private Iterate<X, Y> present;
  private Iterate<X, Y> latest;

  public UserSteps(SolverLoop<X, Y> loop, Iterate<X, Y> start, StepMethod method) {
    this.loop = loop;
    this.present = start;
    this.latest = start;
    this.steps = method.steps(this);
  }

  @Override
  public Outcome<X, Y> next(Iterate<X, Y> current) {
    if (current.isExactRoot()) {
      return new Verdicts<>(loop).conclude(current);
    }
    present = current;
    X x = current.point();
    X next = domain().requireMember(steps.apply(domain().scale(1, x)), "the method's next point");
    double length = domain().norm(domain().subtract(next, x));
    boolean stuck = !(length > 0 && Double.isFinite(length));
    if (stuck
        || length <= Math.max(loop.settings.tolerance(), LEAST_STEP) * domain().norm(x)
        || current.norm() <= EPS * loop.firstNorm()) {
      Termination<X, Y> stop = new Verdicts<>(loop).conclude(current);
      if (stop.converged()) {
        return stop;
      }
    }
    for (double t = 1; !stuck && t > EPS; t /= 2) {
      Iterate<X, Y> to = evaluate(t == 1 ? next : domain().combine(1 - t, x, t, next));
      if (to != null) {
        loop.requireIterationsLeft();
        return new Step<>(to, t, OptionalInt.empty(), Step.Kind.DESCENT);
      }
    }
    return Termination.of(
        StopReason.STALLED,
        "%s at |F| = %.6g, which is neither a root nor stationary",
        length == 0
            ? "the method stopped"
            : stuck
                ? "the method's step is not finite"
                : "F has no finite value along the method's step",
        current.norm());
  }

  /**
   * F at a point, or null where it has no finite value. The present point and the last one
   * evaluated are reused.
   */
  private @Nullable Iterate<X, Y> evaluate(X x) {
    for (Iterate<X, Y> known : List.of(present, latest)) {
      if (domain().norm(domain().subtract(x, known.point())) == 0) {
        return known;
      }
    }
    Iterate<X, Y> at = loop.probe(domain().scale(1, x));
    latest = at == null ? latest : at;
    return at;
  }

  @Override
  public HilbertSpace<X> domain() {
    return loop.domain;
  }

  @Override
  public HilbertSpace<Y> codomain() {
    return loop.codomain;
  }

  @Override
  public Y apply(X x) {
    Iterate<X, Y> at = evaluate(x);
    return at == null
        ? codomain().scale(Double.NaN, present.residual())
        : codomain().scale(1, at.residual());
  }

  @Override
  public LinearOperator<X, Y> derivative(X x) {
    Iterate<X, Y> at = evaluate(x);
    require(at != null, "the method asks for the derivative where F has no finite value");
    return Objects.requireNonNull(at).derivative();
  }

  @Override
  public boolean isDefinedAt(X x) {
    return loop.problem.function().isDefinedAt(x);
  }
}
