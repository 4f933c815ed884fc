package dev.riesz.autodiff.internal.ode;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Measures the rounding error of a rate whose terms its Jacobian does not show. Near x = 0, 1 − eˣ
 * is a staircase with steps of 10⁻¹⁶, and no step could follow a decay to its own size through
 * that. The method is that of Moré and Wild: on a short line, high differences of a smooth function
 * are its noise.
 */
final class RateNoise {
  /** The relative spacing at which the fourth differences of a smooth rate are below rounding. */
  private static final double SPACING = 3e-5;

  /** A rate that does not change at all is probed again, this many times as far. */
  private static final double WIDENING = 64;

  /**
   * So many widenings take the spacing to a thousand times the state, which may be noise itself.
   */
  private static final int MOST_WIDENINGS = 4;

  /** A fourth difference takes five points, and magnifies independent errors √70 times. */
  private static final double[] FOURTH_DIFFERENCE = {1, -4, 6, -4, 1};

  private static final double MAGNIFICATION = Math.sqrt(70);

  /**
   * Noise up to this multiple of the visible rounding is that rounding, and shrinks with the
   * states.
   */
  private static final double VISIBLE = 16;

  private RateNoise() {}

  /** Raises each entry of {@code noise} to the hidden noise of that rate near (t, x). */
  static void measure(Field rate, double t, double[] x, Sparse jacobian, double[] noise) {
    int n = x.length, points = FOURTH_DIFFERENCE.length;
    double[] terms = jacobian.absoluteTimes(Arrays.copyOf(Vectors.abs(x), jacobian.columns));
    BitSet open = new BitSet();
    IntStream.range(0, n).filter(i -> terms[i] > 0).forEach(open::set);
    double spacing = SPACING;
    for (int round = 0; round <= MOST_WIDENINGS && !open.isEmpty(); round++, spacing *= WIDENING) {
      double[][] values = new double[2 * points][];
      for (int k = 0; k < values.length; k++) {
        double move = k * spacing;
        values[k] =
            rate.at(t, Vectors.tabulate(n, j -> x[j] + move * (1 + Math.cos(j) / 2) * x[j]));
      }
      for (int i : open.stream().toArray()) {
        double first = 0, second = 0;
        for (int k = 0; k < points; k++) {
          first += FOURTH_DIFFERENCE[k] * (values[k][i] - values[0][i]);
          second += FOURTH_DIFFERENCE[k] * (values[points + k][i] - values[points][i]);
        }
        // A true jump or kink lies among only one of the two groups of points.
        double found = Math.min(Math.abs(first), Math.abs(second)) / MAGNIFICATION;
        if (found > VISIBLE * EPS * (terms[i] + Math.abs(values[0][i])) && Double.isFinite(found)) {
          noise[i] = Math.max(noise[i], found);
        }
        // A rate that the Jacobian says should have moved, and has not, is on one tread of a
        // staircase.
        boolean flat =
            values[0][i] == values[points - 1][i] || values[points][i] == values[2 * points - 1][i];
        open.set(i, flat && spacing * terms[i] > VISIBLE * EPS * Math.abs(values[0][i]));
      }
    }
  }
}
