package dev.riesz.spark;

import dev.riesz.internal.Vectors;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.Iterator;

/**
 * The R of a QR factorisation of some long columns, gathered from pieces of their rows (TSQR).
 * Nothing is pivoted, so the leading columns' part does not depend on the others.
 */
final class Triangle implements Serializable {
  private static final long serialVersionUID = 1;

  /** By columns. */
  private final double[][] r;

  /**
   * The columns with an entry that is not finite. They count as zero, so as not to spoil the
   * others.
   */
  private final BitSet spoiled = new BitSet();

  Triangle(int width) {
    r = new double[width][width];
  }

  /** Takes in more rows, by Householder reflections, and overwrites them. */
  void absorb(double[][] columns) {
    int length = columns[0].length;
    for (int j = 0; j < r.length; j++) {
      double[] v = columns[j];
      double below = Vectors.norm(v), top = r[j][j];
      if (!Double.isFinite(below)) {
        spoiled.set(j);
      } else if (below >= Double.MIN_NORMAL) {
        double diagonal = -Math.copySign(Math.hypot(top, below), top),
            tau = (diagonal - top) / diagonal;
        Vectors.combine(1 / (top - diagonal), v, 0, v, v);
        r[j][j] = diagonal;
        for (int l = j + 1; l < r.length; l++) {
          double w = tau * (r[l][j] + Vectors.dot(v, columns[l]));
          r[l][j] -= w;
          Vectors.axpy(-w, v, columns[l], 0, length);
        }
      }
    }
  }

  /**
   * Merges in pairs, so that rounding grows with the logarithm of their number. There must be one
   * at least, and they are used up.
   */
  static Triangle merge(Iterator<Triangle> parts) {
    Deque<Triangle> stack = new ArrayDeque<>();
    for (long count = 1; parts.hasNext(); count++) {
      stack.push(parts.next());
      for (int carry = Long.numberOfTrailingZeros(count); carry > 0; carry--) {
        mergeTop(stack);
      }
    }
    while (stack.size() > 1) {
      mergeTop(stack);
    }
    return stack.pop();
  }

  private static void mergeTop(Deque<Triangle> stack) {
    Triangle later = stack.pop(), earlier = stack.element();
    earlier.spoiled.or(later.spoiled);
    later.spoiled.stream().forEach(j -> Arrays.fill(later.r[j], 0));
    earlier.absorb(later.r);
  }

  /** Returns the orthonormal coordinates of a combination of the leading columns. */
  double[] times(double[] factors) {
    double[] z = new double[factors.length];
    for (int j = 0; j < z.length; j++) {
      if (factors[j] != 0) {
        Vectors.axpy(spoiled.get(j) ? Double.NaN : factors[j], r[j], z, 0, j + 1);
      }
    }
    return z;
  }
}
