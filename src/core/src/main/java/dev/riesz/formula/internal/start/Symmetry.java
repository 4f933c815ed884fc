package dev.riesz.formula.internal.start;

import dev.riesz.solve.internal.search.Findings;
import java.util.Arrays;
import java.util.Comparator;

/**
 * Many formulas give one curve at several points: two peaks may swap, a width may change its sign,
 * and a phase may move by whole turns. Such points are one answer, and the plainest stands for all.
 */
final class Symmetry {
  /** The ends of two descents into one flat minimum agree to about this share. */
  private static final double SAME = 1e-3;

  private Symmetry() {}

  /** Whether two points hold the same numbers, apart from their order and signs. */
  static boolean areTwins(double[] a, double[] b) {
    return Findings.agree(sizes(a), sizes(b), SAME, 0);
  }

  private static double[] sizes(double[] x) {
    return Arrays.stream(x).map(Math::abs).sorted().toArray();
  }

  /** Returns the values that might give the same curve as this one. They must be tested. */
  static double[] otherForms(double value) {
    return new double[] {
      -value,
      Math.IEEEremainder(value, 2 * Math.PI),
      Math.IEEEremainder(value + Math.PI, 2 * Math.PI)
    };
  }

  /** Fewer negative amplitudes are plainer; then a smaller entry j; and then a positive one. */
  static boolean isPlainer(double[] a, double[] b, int j, int[] amplitudes) {
    return Comparator.<double[]>comparingLong(
                x -> Arrays.stream(amplitudes).filter(k -> x[k] < 0).count())
            .thenComparingDouble(x -> Math.abs(x[j]))
            .thenComparing(x -> x[j] < 0)
            .compare(a, b)
        < 0;
  }
}
