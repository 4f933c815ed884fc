package dev.riesz.function.internal.refinement;

import dev.riesz.function.internal.collocation.Approximation;

/**
 * The last terms of each piece's series, relative to the largest value of the function. They show
 * where a mesh is too coarse. They do not prove that it is fine enough.
 */
final class Tails {
  /**
   * At xᵝ the error is about this many tails over 1 − 2^−β, since the terms fall only as k^(−2β−1).
   */
  private static final double TAILS_TO_COME = 4;

  /** A tail that halving does not lower by this share counts as falling by that much. */
  private static final double LEAST_FALL = 1e-3;

  /** Tails up to this are rounding. */
  private static final double ROUNDING = 4e-15;

  private Tails() {}

  /**
   * Returns the error of a solution where halving its pieces gains little. Beside a singularity xᵝ
   * it changes the solution by only 1 − 2^−β of the error, and the tails fall by that same share.
   */
  static double errorAtSingularities(Approximation coarse, Approximation fine) {
    double[] before = ofValues(coarse), after = ofValues(fine);
    double error = 0;
    for (int piece = 0; piece < after.length; piece++) {
      double parent = before[coarse.mesh().pieceAt(fine.mesh().breakAt(piece))];
      if (after[piece] > ROUNDING) {
        double fall = Math.max(LEAST_FALL, 1 - after[piece] / parent);
        error = Math.max(error, TAILS_TO_COME * (after[piece] - ROUNDING) / fall);
      }
    }
    return error;
  }

  /** Returns the tail on each piece, of the function that has the largest. */
  static double[] ofValues(Approximation at) {
    double[] tails = new double[at.mesh().pieces()];
    for (int u = 0; u < at.layout.functionCount(); u++) {
      raise(tails, at, u, 0, at.size(u));
    }
    return tails;
  }

  /** The same for the derivatives that are continuous. One that is negligible is left out. */
  static double[] ofDerivatives(Approximation at) {
    double[] tails = new double[at.mesh().pieces()];
    for (int u = 0; u < at.layout.functionCount(); u++) {
      for (int d = 1; d < at.layout.order(u); d++) {
        raise(tails, at, u, d, at.largest(u, d) + at.size(u) / Math.pow(at.layout.length(), d));
      }
    }
    return tails;
  }

  private static void raise(double[] tails, Approximation at, int u, int derivative, double size) {
    for (int piece = 0; size > 0 && piece < tails.length; piece++) {
      tails[piece] = Math.max(tails[piece], of(at.series(u, piece, derivative)) / size);
    }
  }

  /** Two terms are taken, since a symmetric function has every other one 0. */
  static double of(double[] series) {
    return Math.abs(series[series.length - 1]) + Math.abs(series[series.length - 2]);
  }
}
