package dev.riesz.autodiff.internal.ode;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import java.util.Arrays;

/**
 * How large the states that feed a state could make it within a given time, the horizon.
 *
 * <p>Ahead of a moving front, states are many decades below their neighbours' neighbours, and to
 * hold each to its own size would take ever shorter steps for digits that the front wipes out. So
 * an error may pass that is below the rounding of what the state is coupled to. The coupling is
 * read from the Jacobian, which converts between the states' units: a large state lends nothing to
 * one that it does not feed.
 */
final class Coupling {
  /** Units lie within this factor of 1, so that their products with a Jacobian do not overflow. */
  private static final double LARGEST_UNIT = 1e100;

  /**
   * Sizes within this factor of each other serve as units, at the cost of at most that many digits.
   */
  private static final double ALIKE = 1e-3;

  private final Sparse jacobian;

  /** For each entry Jᵢⱼ off the diagonal, the size that state i takes for each unit of state j. */
  private final double[] gains;

  /**
   * An input acts on state i for the shortest of three times: the horizon; the time 1/√|JᵢⱼJⱼᵢ| of
   * its fastest exchange with another state; and the time of its own decay, beyond those exchanges.
   * Diffusion thus has the gain 1, and no pair of states can raise each other.
   */
  Coupling(Sparse jacobian, double[] mass, double horizon) {
    this.jacobian = jacobian;
    this.gains = new double[jacobian.size()];
    int n = jacobian.rows;
    for (int i = 0; i < n; i++) {
      double fastest = mass[i] / horizon, decay = 0;
      int from = jacobian.starts[i], to = from;
      for (; to < jacobian.starts[i + 1] && jacobian.indices[to] < n; to++) {
        int j = jacobian.indices[to];
        double entry = Math.abs(jacobian.values[to]),
            exchange = j == i ? 0 : Math.sqrt(entry * Math.abs(jacobian.get(j, i)));
        fastest = Math.max(fastest, exchange);
        decay += j == i ? entry : -exchange;
      }
      double rate = Math.max(fastest, decay);
      for (int k = from; k < to && rate > 0; k++) {
        gains[k] = jacobian.indices[k] == i ? 0 : Math.abs(jacobian.values[k]) / rate;
      }
    }
  }

  /**
   * For each state, the larger of its own magnitude and what reaches it along chains of other
   * states. One sweep in each direction finds the chains of a mesh. The result never exceeds the
   * largest state, which only makes it more cautious where units differ.
   */
  double[] reach(double[] x) {
    double[] sizes = Vectors.abs(Arrays.copyOf(x, jacobian.rows));
    return spread(sizes, Vectors.maxAbs(sizes));
  }

  /**
   * A unit for each state, in which no entry of the Jacobian is large by the accident of units
   * alone. Pivots must be chosen in such units, or a small state would be computed from the
   * equation of a large one.
   */
  static double[] units(Sparse jacobian, double[] mass, double horizon, double[] x) {
    double[] sizes = new double[x.length];
    double least = LARGEST_UNIT;
    for (int i = 0; i < x.length; i++) {
      sizes[i] = Math.max(1 / LARGEST_UNIT, Math.min(LARGEST_UNIT, Math.abs(x[i])));
      least = Math.min(least, sizes[i]);
    }
    return least > ALIKE * Vectors.maxAbs(sizes) && least > 1 / LARGEST_UNIT
        ? sizes
        : new Coupling(jacobian, mass, horizon).spread(sizes, LARGEST_UNIT);
  }

  private double[] spread(double[] reach, double largest) {
    int n = jacobian.rows;
    for (int visit = 0; visit < 2 * n; visit++) {
      int i = visit < n ? visit : 2 * n - 1 - visit;
      for (int k = jacobian.starts[i]; k < jacobian.starts[i + 1] && jacobian.indices[k] < n; k++) {
        double fed = gains[k] * reach[jacobian.indices[k]];
        if (fed > reach[i]) {
          reach[i] = Math.min(largest, fed);
        }
      }
    }
    return reach;
  }
}
