package dev.riesz.operator;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Deadline;
import dev.riesz.internal.Vectors;
import dev.riesz.space.HilbertSpace;
import java.util.Arrays;

/** The norm of the bidiagonal matrix that Golub and Kahan's process builds from an operator. */
final class NormEstimate {
  private static final int MOST_STEPS = 60;

  private NormEstimate() {}

  static <X, Y> double of(LinearOperator<X, Y> a, X start) {
    HilbertSpace<X> xs = a.domain();
    HilbertSpace<Y> ys = a.codomain();
    double[] chain = new double[2 * MOST_STEPS];
    X v = xs.scale(1 / Checks.positive(xs.norm(start), "the norm of the start"), start);
    Y u = ys.zero();
    double estimate = 0, beta = 0;
    for (int k = 0; k < MOST_STEPS; k++) {
      Deadline.checkInSolve();
      u = ys.combineInto(1, a.apply(v), -beta, u, u);
      double alpha = ys.norm(u);
      if (!(alpha > 8 * EPS * estimate && alpha < Double.POSITIVE_INFINITY)) {
        return Math.max(estimate, alpha);
      }
      u = ys.combineInto(1 / alpha, u, 0, u, u);
      v = xs.combineInto(1, a.applyAdjoint(u), -alpha, v, v);
      beta = xs.norm(v);
      chain[2 * k] = alpha;
      chain[2 * k + 1] = beta;
      double before = estimate;
      estimate = largest(Arrays.copyOf(chain, 2 * k + 2));
      if (!(beta > 8 * EPS * estimate) || estimate - before <= 1e-13 * estimate) {
        break;
      }
      v = xs.combineInto(1 / beta, v, 0, v, v);
    }
    return estimate;
  }

  /** The top eigenvalue of the tridiagonal matrix with these off-diagonals, by Sturm bisection. */
  private static double largest(double[] chain) {
    double unit = Vectors.maxAbs(chain);
    double low = 1, high = 2;
    for (int pass = 0; pass < 52; pass++) {
      double middle = (low + high) / 2;
      double pivot = middle;
      for (int k = 0; k < chain.length && pivot > 0; k++) {
        pivot = middle - (chain[k] / unit) * (chain[k] / unit) / pivot;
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
