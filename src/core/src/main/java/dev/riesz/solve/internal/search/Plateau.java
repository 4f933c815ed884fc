package dev.riesz.solve.internal.search;

import dev.riesz.internal.Vectors;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;

/**
 * Tells a root from a point at which F is 0 only because it has underflowed or saturated, as
 * exp(−x) has at 800 and tanh x − 1 at 20. A solver cannot, if it starts there, and drawn starts
 * often do. At a true root, even a multiple one, an equation changes on both sides of the point.
 */
final class Plateau {
  /** The shares of each component by which the point is moved. A root may be narrow and far out. */
  private static final double[] MOVES = {1e-1, 1e-3, 1e-6, 1e-9, 1e-12};

  private Plateau() {}

  /**
   * Whether some equation stays the same on one side of the point at every distance, and the others
   * are too few to determine the unknowns.
   *
   * @param f gives the components of F, or none where it is not defined
   * @param live the equations that are known not to be 0 everywhere
   */
  static boolean holds(double[] point, UnaryOperator<double[]> f, BitSet live) {
    double[] here = f.apply(point);
    BitSet flat = (BitSet) live.clone();
    SplittableRandom random = new SplittableRandom(1);
    double[] direction =
        Vectors.randomlyScaled(Vectors.map(point, x -> x == 0 ? 1 : Math.abs(x)), random);
    for (int k = 0; k < MOVES.length && !flat.isEmpty(); k++) {
      double[] ahead = f.apply(Vectors.combine(1, point, MOVES[k], direction, point.clone()));
      double[] behind = f.apply(Vectors.combine(1, point, -MOVES[k], direction, point.clone()));
      for (int i = 0; i < here.length; i++) {
        if ((ahead.length == 0 || ahead[i] != here[i])
            && (behind.length == 0 || behind[i] != here[i])) {
          flat.set(i, flat.get(i) && ahead.length + behind.length == 0);
        }
      }
    }
    return !flat.isEmpty() && live.cardinality() - flat.cardinality() < point.length;
  }
}
