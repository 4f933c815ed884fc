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
 * The settings from which a {@link LinearStep} is made for an operator.
 *
 * @param router chooses the route, and keeps count of the work of earlier steps
 * @param rankTolerance the fraction of the operator's norm below which a singular value counts as
 *     0; empty for the default
 * @param forcing the forcing term of an inexact Newton method: the relative accuracy at which an
 *     iterative solve may stop. 0 asks for rounding level, and {@link LinearStep#ROUGH_FORCING} for
 *     no particular accuracy.
 * @param preconditioner approximates (A*A)⁻¹. If there is one, the route is matrix-free.
 */
public record StepOptions<X>(
    Router router,
    OptionalDouble rankTolerance,
    double forcing,
    @Nullable LinearOperator<X, X> preconditioner) {

  /** Returns the settings for a single operator whose problems are solved to rounding level. */
  public static <X> StepOptions<X> exact(Route route) {
    return new StepOptions<>(
        new Router(route, /* singleUse= */ true),
        OptionalDouble.empty(),
        /* forcing= */ 0,
        /* preconditioner= */ null);
  }

  /** Prepares the step for an operator. */
  public <Y> LinearStep<X, Y> prepare(LinearOperator<X, Y> a) {
    return switch (routeFor(a)) {
      case DENSE -> DenseSteps.dense(a, rankTolerance);
      case SMALL_SIDE -> smallSide(a);
      case SPARSE -> new SparseStep<>(a, router.factoriser, forcing);
      default -> new KrylovStep<>(a, this);
    };
  }

  private <Y> LinearStep<X, Y> smallSide(LinearOperator<X, Y> a) {
    if (a instanceof QrFactored<?>) {
      return DenseSteps.ofQrFactored(a, rankTolerance);
    }
    return Router.dimension(a.domain()) <= Router.dimension(a.codomain())
        ? DenseSteps.smallDomain(a, rankTolerance)
        : DenseSteps.smallCodomain(a, rankTolerance);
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
