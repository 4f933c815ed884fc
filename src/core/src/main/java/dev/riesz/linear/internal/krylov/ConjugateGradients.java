package dev.riesz.linear.internal.krylov;

import static dev.riesz.internal.Checks.require;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.operator.LinearOperator;
import dev.riesz.space.HilbertSpace;

/**
 * Preconditioned conjugate gradients on the normal equations (A*A + εI)x = A*b. As in CGLS, it
 * updates the residual b − Ax and never forms A*A. The matrix-free route uses it where the user
 * gives a preconditioner.
 */
public final class ConjugateGradients {
  /** A relative size that counts as rounding error, with room for the few operations of a step. */
  private static final double ROUNDING = 8 * EPS;

  private ConjugateGradients() {}

  /**
   * Minimises ‖Ax − b‖² + ε‖x‖² from x = 0. Progress is measured by the energy (g, Mg) of the
   * negative gradient g = A*(b − Ax) − εx. Within the limit on iterations, it stops at the first of
   * these:
   *
   * <ul>
   *   <li>√(g, Mg) falls to rounding level beside its first value, and the result is exact;
   *   <li>it falls to {@code forcing} times its first value, and the result is inexact;
   *   <li>a step changes the damped residual (b − Ax, √ε·x) by no more than the rounding error of
   *       b, and the result is exact.
   * </ul>
   *
   * @param forcing the relative accuracy that is good enough
   * @param preconditioner M, a positive definite approximation of (A*A)⁻¹
   */
  public static <X, Y> KrylovResult<X> solve(
      LinearOperator<X, Y> a,
      Y b,
      double damping,
      double forcing,
      LinearOperator<X, X> preconditioner) {
    HilbertSpace<X> xs = a.domain();
    HilbertSpace<Y> ys = a.codomain();
    X x = xs.zero();
    X gradient = xs.zero();
    X preconditioned = xs.zero();
    X direction = xs.zero();
    Y image = ys.zero();
    Y residual = ys.scale(1, b);
    double dataNorm = ys.norm(b);
    double operatorNorm = 0, firstEnergy = 0, previousEnergy = 1;
    for (int k = 0; k < KrylovResult.MOST_ITERATIONS; k++) {
      gradient = a.applyAdjointInto(residual, gradient);
      gradient = xs.combineInto(1, gradient, -damping, x, gradient);
      preconditioned = preconditioner.applyInto(gradient, preconditioned);
      double energy = KrylovResult.checked(xs.inner(gradient, preconditioned));
      require(
          energy >= 0, "the preconditioner must be positive definite, but (g, Mg) = %s", energy);
      firstEnergy = k == 0 ? energy : firstEnergy;
      if (energy <= ROUNDING * ROUNDING * firstEnergy) {
        return new KrylovResult<>(x, /* exact= */ true, operatorNorm, k);
      }
      if (energy <= forcing * forcing * firstEnergy) {
        return new KrylovResult<>(x, /* exact= */ false, operatorNorm, k);
      }
      direction = xs.combineInto(1, preconditioned, energy / previousEnergy, direction, direction);
      image = a.applyInto(direction, image);
      double directionNorm = xs.norm(direction);
      double imageNorm = KrylovResult.checked(ys.norm(image));
      operatorNorm = Math.max(operatorNorm, imageNorm / directionNorm);
      // The exact minimum along the direction. The textbook has the energy in place of the slope,
      // which is equal in exact arithmetic but can diverge once the gradient is rounding error.
      double slope = xs.inner(gradient, direction);
      double step = slope / (imageNorm * imageNorm + damping * directionNorm * directionNorm);
      x = xs.combineInto(1, x, step, direction, x);
      residual = ys.combineInto(1, residual, -step, image, residual);
      // The objective falls by step·slope, the squared norm of the change in the damped residual.
      double residualChange = Math.sqrt(step * slope);
      if (residualChange <= ROUNDING * dataNorm) {
        return new KrylovResult<>(x, /* exact= */ true, operatorNorm, k);
      }
      previousEnergy = energy;
    }
    return new KrylovResult<>(x, /* exact= */ false, operatorNorm, KrylovResult.MOST_ITERATIONS);
  }
}
