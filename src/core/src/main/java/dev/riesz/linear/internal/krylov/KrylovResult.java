package dev.riesz.linear.internal.krylov;

import dev.riesz.internal.Deadline;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.NonFiniteOperator;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.Components;
import dev.riesz.space.Coordinates;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;

/**
 * The outcome of an iterative least-squares solve. The limits and checks that the iterative methods
 * share are here too.
 *
 * @param exact whether it reached rounding level, rather than the forcing term (the relative
 *     accuracy that the caller accepts) or the limit on iterations
 * @param operatorNorm a lower bound on ‖A‖, which the iteration yields at no cost
 */
public record KrylovResult<V>(V solution, boolean exact, double operatorNorm, int iterations) {

  /** Ends a solve that converges too slowly to be of use. Its result is marked inexact. */
  public static final int MOST_ITERATIONS = 10_000;

  /**
   * The cap on the forcing term of an iterative solve. A caller may pass {@link
   * LinearStep#ROUGH_FORCING}, which x = 0 would already meet.
   */
  public static final double LOOSEST_FORCING = 1e-2;

  /**
   * LSMR may stop at the forcing term only after this many iterations. Small problems are then
   * solved to rounding level, however ill-conditioned, and large ones lose little.
   */
  static final int LEAST_INEXACT_ITERATIONS = 25;

  /**
   * The steps of the power method in {@link #roughNorm}, which needs only the order of magnitude.
   */
  private static final int POWER_STEPS = 2;

  /** Passes a norm through, and ends the solve if it is not finite or its time is up. */
  public static double checked(double norm) {
    if (!Double.isFinite(norm)) {
      throw new NonFiniteOperator("a product with it or its adjoint has norm " + norm);
    }
    Deadline.check();
    return norm;
  }

  /**
   * Returns ‖A‖ within a modest factor, by the power method on A*A. Returns 0 if the domain has
   * neither {@link Components} nor {@link Coordinates} from which to make a starting vector.
   */
  public static <X, Y> double roughNorm(LinearOperator<X, Y> a) {
    HilbertSpace<X> xs = a.domain();
    if (xs.components().isEmpty() && xs.coordinates().isEmpty()) {
      return 0;
    }
    X v = Spaces.random(xs, "a norm estimate");
    double norm = xs.norm(v);
    for (int pass = 0; pass < POWER_STEPS && norm >= Double.MIN_NORMAL; pass++) {
      Y u = a.apply(xs.scale(1 / norm, v));
      v =
          a.applyAdjoint(
              a.codomain().scale(1 / Math.max(a.codomain().norm(u), Double.MIN_NORMAL), u));
      norm = checked(xs.norm(v));
    }
    return norm;
  }
}
