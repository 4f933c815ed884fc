package dev.riesz.linear.internal.krylov;

import dev.riesz.internal.Deadline;
import dev.riesz.linear.internal.NonFiniteOperator;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;

/**
 * The outcome of an iterative solve.
 *
 * @param exact whether it reached rounding level, and not just the forcing term or the limit
 * @param operatorNorm a lower bound on ‖A‖
 */
public record KrylovResult<V>(V solution, boolean exact, double operatorNorm, int iterations) {
  public static final int MOST_ITERATIONS = 10_000;

  /**
   * The forcing term applies only after this many iterations. Small problems are then solved
   * exactly, however ill-conditioned, and large ones lose little.
   */
  static final int LEAST_INEXACT_ITERATIONS = 25;

  /** Passes a norm through, and ends the solve if it is not finite or its time is up. */
  public static double checked(double norm) {
    if (!Double.isFinite(norm)) {
      throw new NonFiniteOperator("a product with it or its adjoint has norm " + norm);
    }
    Deadline.check();
    return norm;
  }

  /**
   * ‖A‖ within a modest factor, by two steps of the power method; or 0 if the domain cannot make a
   * vector.
   */
  public static <X, Y> double roughNorm(LinearOperator<X, Y> a) {
    HilbertSpace<X> xs = a.domain();
    if (xs.components().isEmpty() && xs.coordinates().isEmpty()) {
      return 0;
    }
    X v = Spaces.random(xs, "a norm estimate");
    double norm = xs.norm(v);
    for (int pass = 0; pass < 2 && norm >= Double.MIN_NORMAL; pass++) {
      Y u = a.apply(xs.scale(1 / norm, v));
      v =
          a.applyAdjoint(
              a.codomain().scale(1 / Math.max(a.codomain().norm(u), Double.MIN_NORMAL), u));
      norm = checked(xs.norm(v));
    }
    return norm;
  }
}
