package dev.riesz.linear.internal.krylov;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.operator.LinearOperator;
import dev.riesz.space.Coordinates;
import dev.riesz.space.HilbertSpace;

/**
 * Fong and Saunders, "LSMR: an iterative algorithm for sparse least-squares problems": minimises
 * ‖Ax − b‖² + ε‖x‖² from x = 0, which keeps x orthogonal to the null space. The loop allocates
 * nothing where the spaces and the operator work in place.
 */
public final class Lsmr {
  private static final double ROUNDING = 8 * EPS;

  private Lsmr() {}

  /**
   * The share of ‖A‖‖r‖ at which the gradient counts as zero. Rounding gives a deficient operator
   * singular values of about ε√n, and an iteration that went on would invert them.
   */
  private static double gradientFloor(HilbertSpace<?> xs, HilbertSpace<?> ys) {
    return ROUNDING * Math.sqrt(Math.max(knownDimension(xs), knownDimension(ys)));
  }

  private static int knownDimension(HilbertSpace<?> space) {
    return space.coordinates().map(Coordinates::dimension).orElse(1);
  }

  public static <X, Y> KrylovResult<X> solve(
      LinearOperator<X, Y> a, Y b, double damping, double forcing, int mostIterations) {
    HilbertSpace<X> xs = a.domain();
    HilbertSpace<Y> ys = a.codomain();
    X x = xs.zero();
    double size = ys.norm(b);
    if (size < Double.MIN_NORMAL) {
      return new KrylovResult<>(x, true, 0, 0);
    }
    // u and v are kept as β and α times the unit vectors, which saves two passes over memory.
    // The solve is for b/‖b‖, and all is divided by ‖A*u₁‖, so that no product of norms overflows.
    Y u = ys.scale(1 / size, b);
    X v = a.applyAdjointInto(u, xs.zero());
    double unit = KrylovResult.checked(xs.norm(v));
    if (unit < Double.MIN_NORMAL) {
      return new KrylovResult<>(x, true, 0, 0);
    }
    v = xs.combineInto(1 / unit, v, 0, v, v);
    X h = xs.scale(1, v);
    X hBar = xs.zero();
    X back = xs.zero();
    Y forth = ys.zero();
    double lambda = Math.sqrt(damping) / unit;
    double alpha = 1, beta = 1, alphaBar = 1, zetaBar = 1, rho = 1, rhoBar = 1, cBar = 1, sBar = 0;
    double norm = 1, residual = 1, dampedPart = 0;
    double floor = gradientFloor(xs, ys);
    boolean exact = false;
    int done = 0;
    while (done < mostIterations && !exact) {
      done++;
      forth = a.applyInto(v, forth);
      u = ys.combineInto(1 / (unit * alpha), forth, -alpha / beta, u, u);
      beta = KrylovResult.checked(ys.norm(u));
      norm = Math.max(norm, Math.hypot(alpha, beta));
      if (beta <= ROUNDING * norm) {
        alpha = 0;
      } else {
        back = a.applyAdjointInto(u, back);
        v = xs.combineInto(1 / (unit * beta), back, -beta / alpha, v, v);
        alpha = KrylovResult.checked(xs.norm(v));
      }

      double alphaHat = Math.hypot(alphaBar, lambda);
      double rhoOld = rho;
      rho = Math.hypot(alphaHat, beta);
      double theta = beta / rho * alpha;
      dampedPart = Math.hypot(dampedPart, residual * lambda / alphaHat);
      residual *= alphaBar / alphaHat * beta / rho;
      alphaBar = alphaHat / rho * alpha;
      double rhoBarOld = rhoBar;
      double thetaBar = sBar * rho;
      rhoBar = Math.hypot(cBar * rho, theta);
      cBar = cBar * rho / rhoBar;
      sBar = theta / rhoBar;
      double zeta = cBar * zetaBar;
      zetaBar *= -sBar;

      hBar = xs.combineInto(1, h, -thetaBar * rho / (rhoOld * rhoBarOld), hBar, hBar);
      x = xs.combineInto(1, x, zeta / (rho * rhoBar), hBar, x);
      // |zetaBar| is the norm of the gradient; `residual` is LSQR's, a close lower bound on ours.
      double left = Math.hypot(residual, dampedPart);
      exact = alpha == 0 || left <= ROUNDING || Math.abs(zetaBar) <= floor * norm * left;
      if (exact
          || (done >= KrylovResult.LEAST_INEXACT_ITERATIONS && Math.abs(zetaBar) <= forcing)) {
        break;
      }
      h = xs.combineInto(1 / alpha, v, -theta / rho, h, h);
    }
    return new KrylovResult<>(xs.combineInto(size / unit, x, 0, x, x), exact, norm * unit, done);
  }
}
