package dev.riesz.linear.internal;

import static dev.riesz.internal.Checks.require;

import dev.riesz.linear.Route;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.Coordinates;
import dev.riesz.space.HilbertSpace;
import org.jspecify.annotations.Nullable;

/**
 * How to take a linear step.
 *
 * @param rankTolerance relative size below which a direction counts as null; NaN for the default
 * @param forcing the share of ‖A*b‖ that a long matrix-free solve may leave in its gradient
 * @param preconditioner approximates (A*A)⁻¹
 */
public record StepOptions<X>(
    Route route,
    double rankTolerance,
    double forcing,
    @Nullable LinearOperator<X, X> preconditioner) {
  /** Beyond these sizes, building a matrix by products costs more than iterating, as a rule. */
  private static final int DENSE_SIDE = 1000;

  private static final long DENSE_ENTRIES = 1L << 25;
  private static final int SMALL_SIDE = 200;

  public static <X> StepOptions<X> exact(Route route) {
    return new StepOptions<>(route, Double.NaN, 0, null);
  }

  /** Prepares the step for an operator. */
  public <Y> LinearStep<X, Y> prepare(LinearOperator<X, Y> a) {
    return switch (routeFor(a)) {
      case DENSE -> Reductions.dense(a, rankTolerance);
      case SMALL_SIDE ->
          dimension(a.domain()) <= dimension(a.codomain())
              ? Reductions.smallDomain(a, rankTolerance)
              : Reductions.smallCodomain(a, rankTolerance);
      default -> new KrylovStep<>(a, forcing, preconditioner);
    };
  }

  /** Returns the route that {@link #prepare} takes. */
  public Route routeFor(LinearOperator<X, ?> a) {
    if (route != Route.AUTOMATIC) {
      require(
          preconditioner == null || route == Route.MATRIX_FREE,
          "a preconditioner is for the matrix-free route, but the route is set to %s",
          route);
      return route;
    }
    if (preconditioner != null) {
      return Route.MATRIX_FREE;
    }
    long small = Math.min(dimension(a.domain()), dimension(a.codomain()));
    long large = Math.max(dimension(a.domain()), dimension(a.codomain()));
    if (large == Integer.MAX_VALUE) {
      return small <= SMALL_SIDE ? Route.SMALL_SIDE : Route.MATRIX_FREE;
    }
    boolean affordable = small <= 16 || (small <= DENSE_SIDE && small * large <= DENSE_ENTRIES);
    return affordable || a.matrix().isPresent() ? Route.DENSE : Route.MATRIX_FREE;
  }

  private static int dimension(HilbertSpace<?> space) {
    return space.coordinates().map(Coordinates::dimension).orElse(Integer.MAX_VALUE);
  }
}
