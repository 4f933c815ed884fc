package dev.riesz.linear.internal;

import static dev.riesz.internal.Checks.require;

import dev.riesz.linear.Route;
import dev.riesz.linear.internal.dense.DenseSteps;
import dev.riesz.linear.internal.sparse.SparseStep;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.internal.QrFactored;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * How to take a linear step.
 *
 * @param rankTolerance relative size below which a direction counts as null; empty for the default
 * @param forcing the share of its work that a long solve may leave undone; 1 if a rough step will
 *     do
 * @param preconditioner approximates (A*A)⁻¹
 */
public record StepOptions<X>(
    Router router,
    OptionalDouble rankTolerance,
    double forcing,
    @Nullable LinearOperator<X, X> preconditioner) {
  /** For one operator, to rounding. */
  public static <X> StepOptions<X> exact(Route route) {
    return new StepOptions<>(new Router(route, true), OptionalDouble.empty(), 0, null);
  }

  /** Prepares the step for an operator. */
  public <Y> LinearStep<X, Y> prepare(LinearOperator<X, Y> a) {
    return switch (routeFor(a)) {
      case DENSE -> DenseSteps.dense(a, rankTolerance);
      case SMALL_SIDE ->
          a instanceof QrFactored<?>
              ? DenseSteps.given(a, rankTolerance)
              : Router.dimension(a.domain()) <= Router.dimension(a.codomain())
                  ? DenseSteps.smallDomain(a, rankTolerance)
                  : DenseSteps.smallCodomain(a, rankTolerance);
      case SPARSE -> new SparseStep<>(a, router.factoriser, forcing);
      default -> new KrylovStep<>(a, this);
    };
  }

  /** Returns the route that {@link #prepare} takes. */
  public Route routeFor(LinearOperator<X, ?> a) {
    Route route = router.requested();
    require(
        preconditioner == null || route == Route.AUTOMATIC || route == Route.MATRIX_FREE,
        "a preconditioner is for the matrix-free route, but the route is set to %s",
        route);
    return preconditioner != null ? Route.MATRIX_FREE : router.routeFor(a);
  }
}
