package dev.riesz.signal;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Parallel;
import dev.riesz.internal.Vectors;
import dev.riesz.space.internal.Collocation;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Gauss–Laguerre quadrature on (0, ∞), which converts between a signal's Laguerre coefficients and
 * its values in time, as pointwise maps need. It has half as many nodes again as there are
 * coefficients, to reduce the aliasing of products, like the 3/2 rule of spectral methods.
 */
final class GaussLaguerre implements Collocation {
  /**
   * A rough count of the multiply-adds for each node and each Laguerre function. It decides only
   * whether the work runs in parallel.
   */
  private static final long WORK_PER_TERM = 10;

  /** The most coefficients. Finding the nodes takes time quadratic in their number. */
  static final int MOST_TERMS = 1 << 14;

  /**
   * The most values of Laguerre functions that are stored (64 MiB). Beyond that they are recomputed
   * for each use.
   */
  private static final long MOST_TABLE_ENTRIES = 1 << 23;

  /** Nodes added to the 3/2 rule, so that a very small space still has a useful quadrature. */
  private static final int EXTRA_NODES = 16;

  /**
   * The Newton steps for the angle in Tricomi's approximation. They are many because convergence is
   * at first only linear where the angle is small.
   */
  private static final int ANGLE_ITERATIONS = 40;

  /** Bounds the Newton steps for a zero, in case rounding keeps the tolerance out of reach. */
  private static final int MOST_ZERO_ITERATIONS = 10;

  /**
   * The Newton step, relative to the scale √(x/ν) of the spacing of the zeros, after which
   * quadratic convergence leaves only rounding error.
   */
  private static final double ZERO_TOLERANCE = 1e-9;

  /**
   * The size at which the recurrence is rescaled. An argument above it gives values of 0, so one
   * step of the recurrence cannot overflow.
   */
  private static final double HUGE = 1e50;

  private final double alpha;
  private final int terms;
  private final double[] nodes;
  private final double[] weights;

  /** The Laguerre functions at each node, or null if there are too many to store. */
  private final double @Nullable [][] table;

  GaussLaguerre(double alpha, int terms) {
    require(
        terms <= MOST_TERMS,
        "values in time need a signal space of at most %d frequencies, but this has %d",
        2 * MOST_TERMS,
        2 * terms);
    this.alpha = alpha;
    this.terms = terms;
    int count = terms + terms / 2 + EXTRA_NODES;
    double[] times = new double[count], christoffel = new double[count];
    double[][] rows = (long) terms * count <= MOST_TABLE_ENTRIES ? new double[count][] : null;
    Parallel.each(
        count,
        WORK_PER_TERM * count * count,
        j -> {
          times[j] = zero(count, j) / (2 * alpha);
          double[] all = functions(alpha, times[j], count);
          // Christoffel's formula: a Gauss weight is 1/Σ lₖ² over the orthonormal functions lₖ.
          christoffel[j] = 1 / Vectors.dot(all, all);
          if (rows != null) {
            rows[j] = Arrays.copyOf(all, terms);
          }
        });
    this.nodes = times;
    this.weights = christoffel;
    this.table = rows;
  }

  /** Zero j of the Laguerre polynomial, by Newton's method from Tricomi's approximation. */
  private static double zero(int degree, int j) {
    double nu = 4.0 * degree + 2, phase = Math.PI * (4.0 * (degree - j) - 1) / nu, angle = Math.PI;
    for (int pass = 0; pass < ANGLE_ITERATIONS; pass++) {
      angle -= (angle - Math.sin(angle) - phase) / (1 - Math.cos(angle));
    }
    double x = nu * Math.pow(Math.cos(angle / 2), 2), change = x;
    for (int pass = 0;
        pass < MOST_ZERO_ITERATIONS && Math.abs(change) > ZERO_TOLERANCE * Math.sqrt(x / nu);
        pass++) {
      double[] l = functions(0.5, x, degree + 1);
      change = l[degree] / (degree * (l[degree] - l[degree - 1]) / x - l[degree] / 2);
      x -= change;
    }
    return x;
  }

  /**
   * Returns the Laguerre functions √(2α)·e^(−αt)·Lₖ(2αt) for k below {@code count}, by the
   * three-term recurrence. At late times the polynomial alone would overflow and the exponential
   * underflow, so the growth of the first is moved into the exponent of the second.
   */
  static double[] functions(double alpha, double time, int count) {
    double x = 2 * alpha * time,
        exponent = -x / 2,
        factor = Math.sqrt(2 * alpha) * Math.exp(exponent),
        current = 1,
        difference = 0;
    double[] values = new double[count];
    for (int k = 0; k < count && x < HUGE; k++) {
      values[k] = factor * current;
      difference = (k * difference - x * current) / (k + 1);
      current += difference; // Updating Lₖ₊₁ − Lₖ avoids cancellation at small x.
      double size = Math.abs(current);
      if (size > HUGE) {
        difference /= size;
        current /= size;
        exponent += Math.log(size);
        factor = Math.sqrt(2 * alpha) * Math.exp(exponent);
      }
    }
    return values;
  }

  private double[] row(int j) {
    return table != null ? table[j] : functions(alpha, nodes[j], terms);
  }

  @Override
  public double[] nodes() {
    return nodes.clone();
  }

  @Override
  public double[] values(double[] coefficients) {
    return Vectors.tabulate(nodes.length, j -> Vectors.dot(row(j), coefficients));
  }

  @Override
  public double[] coefficients(double[] values) {
    double[] sum = new double[terms];
    for (int j = 0; j < nodes.length; j++) {
      Vectors.axpy(weights[j] * values[j], row(j), sum, 0, terms);
    }
    return sum;
  }
}
