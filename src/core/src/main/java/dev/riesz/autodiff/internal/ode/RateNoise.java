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

  /**
   * A rate that does not follow its Jacobian may be on one tread of a staircase. It is probed
   * again, this many times as far.
   */
  private static final double WIDENING = 64;

  /** So many widenings take the spacing to far beyond the state, which may be noise itself. */
  private static final int MOST_WIDENINGS = 5;

  /** A fourth difference takes five points, and magnifies independent errors √70 times. */
  private static final double[] FOURTH_DIFFERENCE = {1, -4, 6, -4, 1};

  private static final double MAGNIFICATION = Math.sqrt(70);

  /**
   * Noise up to this multiple of the visible rounding is that rounding, and shrinks with the
   * states.
   */
  private static final double VISIBLE = 16;

  /**
   * Noise is measured only where the rate follows its Jacobian to this share, so never across a
   * jump or a kink.
   */
  private static final double LINEAR = 0.02;

  private RateNoise() {}

  /**
   * Raises each entry of {@code noise} to the hidden noise of that rate near (t, x). One
   * measurement is one random sample, and another {@link Uneven} pattern gives another.
   */
  static void measure(Field rate, double t, double[] x, int pattern, double[] noise) {
    Sparse jacobian = rate.jacobian(t, x);
    double[]
        direction =
            Vectors.tabulate(
                jacobian.columns, j -> j < x.length ? Uneven.weight(j, pattern) * x[j] : 0),
        slopes = jacobian.times(direction),
        terms = jacobian.absoluteTimes(Vectors.abs(direction));
    BitSet open = new BitSet();
    IntStream.range(0, x.length)
        .filter(i -> terms[i] > 0 && Double.isFinite(terms[i]))
        .forEach(open::set);
    int points = FOURTH_DIFFERENCE.length;
    for (int round = 0; round <= MOST_WIDENINGS && !open.isEmpty(); round++) {
      double spacing = SPACING * Math.pow(WIDENING, round), length = (2 * points - 1) * spacing;
      double[][] values = new double[2 * points][];
      Arrays.setAll(
          values,
          k -> rate.probe(t, Vectors.tabulate(x.length, j -> x[j] + k * spacing * direction[j])));
      for (int i : open.stream().toArray()) {
        double visible = VISIBLE * EPS * (terms[i] + Math.abs(values[0][i])),
            miss = Math.abs(values[2 * points - 1][i] - values[0][i] - length * slopes[i]),
            // A small jump lies among only one of the two groups of points.
            found =
                Math.min(fourthDifference(values, 0, i), fourthDifference(values, points, i))
                    / MAGNIFICATION;
        boolean linear = miss <= LINEAR * length * terms[i] + visible;
        if (linear && found > visible) {
          noise[i] = Math.max(noise[i], found);
        }
        open.set(i, !linear && Double.isFinite(miss));
      }
    }
  }

  private static double fourthDifference(double[][] values, int first, int i) {
    double sum = 0;
    for (int k = 0; k < FOURTH_DIFFERENCE.length; k++) {
      sum += FOURTH_DIFFERENCE[k] * (values[first + k][i] - values[first][i]);
    }
    return Math.abs(sum);
  }
}
