package dev.riesz.signal;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Parallel;
import dev.riesz.internal.Vectors;
import dev.riesz.space.internal.Collocation;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Gauss's rule on (0, ∞), with half as many nodes again as the space has coefficients, against the
 * aliasing of products.
 */
final class GaussLaguerre implements Collocation {
  /** The nodes take quadratic time. */
  static final int MOST_TERMS = 1 << 14;

  private static final long MOST_KEPT = 1 << 23;

  private final double alpha;
  private final int terms;
  private final double[] nodes;
  private final double[] weights;
  private final double @Nullable [][] table;

  GaussLaguerre(double alpha, int terms) {
    require(
        terms <= MOST_TERMS,
        "values in time need a signal space of at most %d frequencies, but this has %d",
        2 * MOST_TERMS,
        2 * terms);
    this.alpha = alpha;
    this.terms = terms;
    int count = terms + terms / 2 + 16;
    double[] times = new double[count], masses = new double[count];
    double[][] rows = (long) terms * count <= MOST_KEPT ? new double[count][] : null;
    Parallel.each(
        count,
        10L * count * count,
        j -> {
          times[j] = zero(count, j) / (2 * alpha);
          double[] all = functions(alpha, times[j], count);
          masses[j] = 1 / Vectors.dot(all, all);
          if (rows != null) {
            rows[j] = Arrays.copyOf(all, terms);
          }
        });
    this.nodes = times;
    this.weights = masses;
    this.table = rows;
  }

  /** Zero j of the Laguerre polynomial, by Newton's method from Tricomi's approximation. */
  private static double zero(int degree, int j) {
    double nu = 4.0 * degree + 2, phase = Math.PI * (4.0 * (degree - j) - 1) / nu, angle = Math.PI;
    for (int pass = 0; pass < 40; pass++) {
      angle -= (angle - Math.sin(angle) - phase) / (1 - Math.cos(angle));
    }
    double x = nu * Math.pow(Math.cos(angle / 2), 2), change = x;
    for (int pass = 0; pass < 10 && Math.abs(change) > 1e-9 * Math.sqrt(x / nu); pass++) {
      double[] l = functions(0.5, x, degree + 1);
      change = l[degree] / (degree * (l[degree] - l[degree - 1]) / x - l[degree] / 2);
      x -= change;
    }
    return x;
  }

  /**
   * The first Laguerre functions at a time. The exponent is kept apart, because each factor alone
   * can overflow.
   */
  static double[] functions(double alpha, double time, int count) {
    double x = 2 * alpha * time,
        exponent = -x / 2,
        factor = Math.sqrt(2 * alpha) * Math.exp(exponent),
        current = 1,
        difference = 0;
    double[] values = new double[count];
    for (int k = 0; k < count && x < 1e50; k++) {
      values[k] = factor * current;
      difference = (k * difference - x * current) / (k + 1);
      current += difference; // this form keeps its digits near 0
      double size = Math.abs(current);
      if (size > 1e50) {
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
