package dev.riesz.operator;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Deadline;
import dev.riesz.internal.Vectors;
import dev.riesz.space.HilbertSpace;
import java.util.Arrays;

/**
 * Estimates ‖A‖ from below, for {@link Operators#norm}. Golub–Kahan (Lanczos) bidiagonalisation
 * builds a small bidiagonal matrix from products with A and A*. Its largest singular value rises
 * towards ‖A‖ much faster than the estimate of the power method.
 */
final class NormEstimate {
  /**
   * The limit on steps, which is reached where the largest singular values are clustered. The
   * estimate is then good to about 0.1 %.
   */
  private static final int MOST_STEPS = 60;

  /**
   * A new entry below this fraction of the estimate is rounding error: the Krylov space is
   * exhausted.
   */
  private static final double BREAKDOWN = 8 * EPS;

  /**
   * The relative growth in one step, just above rounding level, at which the estimate has
   * converged.
   */
  private static final double CONVERGED = 1e-13;

  /** One bisection for each bit of a double's fraction. */
  private static final int BISECTIONS = 52;

  private NormEstimate() {}

  static <X, Y> double of(LinearOperator<X, Y> a, X start) {
    HilbertSpace<X> xs = a.domain();
    HilbertSpace<Y> ys = a.codomain();
    double[] bidiagonal = new double[2 * MOST_STEPS];
    X v = xs.scale(1 / Checks.positive(xs.norm(start), "the norm of the start"), start);
    Y u = ys.zero();
    double estimate = 0, beta = 0;
    for (int k = 0; k < MOST_STEPS; k++) {
      Deadline.checkInSolve();
      u = ys.combineInto(1, a.apply(v), -beta, u, u);
      double alpha = ys.norm(u);
      if (!(alpha > BREAKDOWN * estimate && alpha < Double.POSITIVE_INFINITY)) {
        return Math.max(estimate, alpha);
      }
      u = ys.combineInto(1 / alpha, u, 0, u, u);
      v = xs.combineInto(1, a.applyAdjoint(u), -alpha, v, v);
      beta = xs.norm(v);
      bidiagonal[2 * k] = alpha;
      bidiagonal[2 * k + 1] = beta;
      double before = estimate;
      estimate = largestSingularValue(Arrays.copyOf(bidiagonal, 2 * k + 2));
      if (!(beta > BREAKDOWN * estimate) || estimate - before <= CONVERGED * estimate) {
        break;
      }
      v = xs.combineInto(1 / beta, v, 0, v, v);
    }
    return estimate;
  }

  /**
   * Returns the largest singular value of the bidiagonal matrix with the entries α₁, β₁, α₂, … It
   * is the largest eigenvalue of the symmetric tridiagonal matrix T that has those beside a zero
   * diagonal, and lies between the largest entry and twice that. Bisection finds it, since μ
   * exceeds it just when all pivots of μI − T are positive.
   */
  private static double largestSingularValue(double[] bidiagonal) {
    double unit = Vectors.maxAbs(bidiagonal);
    double low = 1, high = 2;
    for (int pass = 0; pass < BISECTIONS; pass++) {
      double middle = (low + high) / 2;
      double pivot = middle;
      for (int k = 0; k < bidiagonal.length && pivot > 0; k++) {
        pivot = middle - (bidiagonal[k] / unit) * (bidiagonal[k] / unit) / pivot;
      }
      if (pivot > 0) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return low * unit;
  }
}
