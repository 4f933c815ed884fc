package dev.riesz.spark;

import dev.riesz.internal.Vectors;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.Iterator;

/**
 * The triangular factor R of a QR factorisation of a tall matrix, accumulated from groups of its
 * rows. Factors of separate groups merge into the factor of all their rows, which is the TSQR
 * method of Demmel, Grigori, Hoemmen and Langou. As Q is orthogonal, the columns of R have the same
 * inner products as those of the matrix.
 *
 * <p>There is no pivoting, so the leading part of R is the factor of the leading columns alone.
 */
final class Triangle implements Serializable {
  private static final long serialVersionUID = 1;

  /** The columns of R. */
  private final double[][] r;

  /**
   * The columns with an entry that is not finite. They get no reflection, so that they cannot
   * contaminate the others, and any combination that uses one is NaN.
   */
  private final BitSet nonFinite = new BitSet();

  Triangle(int width) {
    r = new double[width][width];
  }

  /**
   * Updates R for more rows, by Householder reflections. The rows are given as columns, which are
   * overwritten.
   */
  void absorb(double[][] columns) {
    int length = columns[0].length;
    for (int j = 0; j < r.length; j++) {
      double[] v = columns[j];
      double below = Vectors.norm(v), top = r[j][j];
      if (!Double.isFinite(below)) {
        nonFinite.set(j);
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
   * Merges one or more factors, which are overwritten. They are merged pairwise, as in a binary
   * tree, so that rounding error grows only with the logarithm of their number.
   */
  static Triangle merge(Iterator<Triangle> parts) {
    Deque<Triangle> stack = new ArrayDeque<>();
    for (long count = 1; parts.hasNext(); count++) {
      stack.push(parts.next());
      // As in a binary counter, each carry merges two subtrees of equal size.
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
    earlier.nonFinite.or(later.nonFinite);
    later.nonFinite.stream().forEach(j -> Arrays.fill(later.r[j], 0));
    earlier.absorb(later.r);
  }

  /**
   * Returns R times these coefficients of the leading columns, which gives the coordinates of that
   * combination in the orthonormal basis Q.
   */
  double[] times(double[] factors) {
    double[] z = new double[factors.length];
    for (int j = 0; j < z.length; j++) {
      if (factors[j] != 0) {
        Vectors.axpy(nonFinite.get(j) ? Double.NaN : factors[j], r[j], z, 0, j + 1);
      }
    }
    return z;
  }
}
