package dev.riesz.linear.internal.krylov;

import static dev.riesz.internal.Checks.require;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.operator.LinearOperator;
import dev.riesz.space.HilbertSpace;

/** Preconditioned conjugate gradients on (A*A + εI)x = A*b, without forming A*A. */
public final class ConjugateGradients {
  private ConjugateGradients() {}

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
    X smoothed = xs.zero();
    X direction = xs.zero();
    Y image = ys.zero();
    Y residual = ys.scale(1, b);
    double size = ys.norm(b);
    double norm = 0, first = 0, previous = 1;
    for (int k = 0; k < KrylovResult.MOST_ITERATIONS; k++) {
      gradient = a.applyAdjointInto(residual, gradient);
      gradient = xs.combineInto(1, gradient, -damping, x, gradient);
      smoothed = preconditioner.applyInto(gradient, smoothed);
      double energy = KrylovResult.checked(xs.inner(gradient, smoothed));
      require(
          energy >= 0, "the preconditioner must be positive definite, but (g, Mg) = %s", energy);
      first = k == 0 ? energy : first;
      if (energy <= 64 * EPS * EPS * first) {
        return new KrylovResult<>(x, true, norm, k);
      }
      if (energy <= forcing * forcing * first) {
        return new KrylovResult<>(x, false, norm, k);
      }
      direction = xs.combineInto(1, smoothed, energy / previous, direction, direction);
      image = a.applyInto(direction, image);
      double length = xs.norm(direction);
      double stretch = KrylovResult.checked(ys.norm(image));
      norm = Math.max(norm, stretch / length);
      // The exact line minimum, which unlike the textbook's step cannot diverge at rounding level.
      double slope = xs.inner(gradient, direction);
      double step = slope / (stretch * stretch + damping * length * length);
      x = xs.combineInto(1, x, step, direction, x);
      residual = ys.combineInto(1, residual, -step, image, residual);
      double gained = Math.sqrt(step * slope);
      if (gained <= 8 * EPS * size) {
        return new KrylovResult<>(x, true, norm, k);
      }
      previous = energy;
    }
    return new KrylovResult<>(x, false, norm, KrylovResult.MOST_ITERATIONS);
  }
}
