package dev.riesz.linear.internal;

import dev.riesz.internal.Deadline;

/**
 * The outcome of an iterative solve.
 *
 * @param exact whether it reached rounding level, and not just the forcing term or the limit
 * @param operatorNorm a lower bound on ‖A‖
 */
public record Krylov<V>(V solution, boolean exact, double operatorNorm) {
  static final int MOST_ITERATIONS = 10_000;

  /**
   * The forcing term applies only after this many iterations. Small problems are then solved
   * exactly, however ill-conditioned, and large ones lose little.
   */
  static final int LEAST_INEXACT_ITERATIONS = 25;

  /** Passes a norm through, and ends the solve if it is not finite or its time is up. */
  static double checked(double norm) {
    if (!Double.isFinite(norm)) {
      throw new NonFiniteOperator("a product with it or its adjoint has norm " + norm);
    }
    Deadline.check();
    return norm;
  }
}
