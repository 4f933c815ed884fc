package dev.riesz.linear.internal.krylov;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.operator.LinearOperator;
import dev.riesz.space.Coordinates;
import dev.riesz.space.HilbertSpace;

/**
 * The method of Fong and Saunders, "LSMR: an iterative algorithm for sparse least-squares
 * problems", which is MINRES on the normal equations by Golub–Kahan bidiagonalisation. It minimises
 * ‖Ax − b‖² + ε‖x‖² from x = 0, which keeps x orthogonal to the null space. The scalars have their
 * names from the paper. The loop allocates nothing where the spaces and the operator work in place.
 */
public final class Lsmr {
  /** A relative size that counts as rounding error, with room for the few operations of a step. */
  private static final double ROUNDING = 8 * EPS;

  private Lsmr() {}

  /**
   * Returns the fraction of ‖A‖‖r‖ below which the gradient A*r of the residual r counts as zero.
   * In n dimensions, rounding gives a rank-deficient operator singular values of about √n·EPS·‖A‖,
   * and an iteration that went on would invert them.
   */
  private static double gradientFloor(HilbertSpace<?> xs, HilbertSpace<?> ys) {
    return ROUNDING * Math.sqrt(Math.max(knownDimension(xs), knownDimension(ys)));
  }

  private static int knownDimension(HilbertSpace<?> space) {
    return space.coordinates().map(Coordinates::dimension).orElse(1);
  }

  /**
   * Iterates until the residual or the gradient is at rounding level, or an inexact stop applies.
   *
   * @param forcing the fraction of its first norm to which the gradient must fall for an inexact
   *     stop, which is allowed only after {@code KrylovResult.LEAST_INEXACT_ITERATIONS} iterations
   */
  public static <X, Y> KrylovResult<X> solve(
      LinearOperator<X, Y> a, Y b, double damping, double forcing, int mostIterations) {
    HilbertSpace<X> xs = a.domain();
    HilbertSpace<Y> ys = a.codomain();
    X x = xs.zero();
    double dataNorm = ys.norm(b);
    if (dataNorm < Double.MIN_NORMAL) {
      return new KrylovResult<>(x, /* exact= */ true, /* operatorNorm= */ 0, /* iterations= */ 0);
    }
    // u and v are kept as β and α times the unit vectors, which saves two passes over memory.
    // The problem is scaled so that no product of norms overflows: b is divided by its norm to
    // give u₁, and A by unit = ‖A*u₁‖. The first residual and gradient then have norm 1.
    Y u = ys.scale(1 / dataNorm, b);
    X v = a.applyAdjointInto(u, xs.zero());
    double unit = KrylovResult.checked(xs.norm(v));
    if (unit < Double.MIN_NORMAL) {
      return new KrylovResult<>(x, /* exact= */ true, /* operatorNorm= */ 0, /* iterations= */ 0);
    }
    v = xs.combineInto(1 / unit, v, 0, v, v);
    X h = xs.scale(1, v);
    X hBar = xs.zero();
    X adjointImage = xs.zero();
    Y image = ys.zero();
    double lambda = Math.sqrt(damping) / unit;
    double alpha = 1, beta = 1, alphaBar = 1, zetaBar = 1, rho = 1, rhoBar = 1, cBar = 1, sBar = 0;
    double norm = 1, residual = 1, dampedPart = 0;
    double floor = gradientFloor(xs, ys);
    boolean exact = false;
    int done = 0;
    while (done < mostIterations && !exact) {
      done++;
      // One step of the bidiagonalisation. A negligible β means that the Krylov space is exhausted.
      image = a.applyInto(v, image);
      u = ys.combineInto(1 / (unit * alpha), image, -alpha / beta, u, u);
      beta = KrylovResult.checked(ys.norm(u));
      norm = Math.max(norm, Math.hypot(alpha, beta));
      if (beta <= ROUNDING * norm) {
        alpha = 0;
      } else {
        adjointImage = a.applyAdjointInto(u, adjointImage);
        v = xs.combineInto(1 / (unit * beta), adjointImage, -beta / alpha, v, v);
        alpha = KrylovResult.checked(xs.norm(v));
      }

      // Two plane rotations eliminate the damping λ and then β from the bidiagonal matrix.
      double alphaHat = Math.hypot(alphaBar, lambda);
      double rhoOld = rho;
      rho = Math.hypot(alphaHat, beta);
      double theta = beta / rho * alpha;
      dampedPart = Math.hypot(dampedPart, residual * lambda / alphaHat);
      residual *= alphaBar / alphaHat * beta / rho;
      alphaBar = alphaHat / rho * alpha;
      // A third rotation eliminates θ: the second QR factorisation, which LSQR does not have.
      double rhoBarOld = rhoBar;
      double thetaBar = sBar * rho;
      rhoBar = Math.hypot(cBar * rho, theta);
      cBar = cBar * rho / rhoBar;
      sBar = theta / rhoBar;
      double zeta = cBar * zetaBar;
      zetaBar *= -sBar;

      hBar = xs.combineInto(1, h, -thetaBar * rho / (rhoOld * rhoBarOld), hBar, hBar);
      x = xs.combineInto(1, x, zeta / (rho * rhoBar), hBar, x);
      // |zetaBar| is the norm of the gradient. The norm of the residual is that which LSQR would
      // have at this step, a close lower bound on LSMR's.
      double dampedResidual = Math.hypot(residual, dampedPart);
      exact =
          alpha == 0
              || dampedResidual <= ROUNDING
              || Math.abs(zetaBar) <= floor * norm * dampedResidual;
      if (exact
          || (done >= KrylovResult.LEAST_INEXACT_ITERATIONS && Math.abs(zetaBar) <= forcing)) {
        break;
      }
      h = xs.combineInto(1 / alpha, v, -theta / rho, h, h);
    }
    return new KrylovResult<>(
        xs.combineInto(dataNorm / unit, x, 0, x, x), exact, norm * unit, done);
  }
}
