package dev.riesz.solve.internal.continuation;

import dev.riesz.internal.Vectors;
import dev.riesz.space.Pair;
import java.util.function.IntPredicate;

/** A unit for each unknown, and the lengths that follow. One whose unit is 0 does not count. */
final class Units<X> {
  /**
   * No unknown moves by more than this share of its unit in a step. One that has hardly changed so
   * far is thus measured by its own motion, and cannot drown the others.
   */
  static final double STEP_SHARE = 0.1;

  final Unknowns<X> unknowns;
  final double[] sizes;
  final double[] reciprocals;

  Units(Unknowns<X> unknowns, double[] sizes) {
    this.unknowns = unknowns;
    this.sizes = sizes;
    this.reciprocals = Vectors.map(sizes, size -> size >= Double.MIN_NORMAL ? 1 / size : 0);
  }

  /** These units, raised as {@link #STEP_SHARE} asks for a step with this motion. */
  Units<X> covering(double[] motion) {
    return new Units<>(unknowns, Unknowns.larger(sizes, Vectors.times(1 / STEP_SHARE, motion)));
  }

  /** These units, for the unknowns whose indices pass a test. */
  Units<X> only(IntPredicate counts) {
    return new Units<>(
        unknowns, Vectors.tabulate(sizes.length, i -> counts.test(i) ? sizes[i] : 0));
  }

  double inner(Pair<X, double[]> u, Pair<X, double[]> v) {
    return unknowns.inner(reciprocals, u, v);
  }

  double length(Pair<X, double[]> v) {
    return lengthOf(unknowns.sizes(v));
  }

  /** The length of a vector whose unknowns have these sizes. */
  double lengthOf(double[] motion) {
    double[] shares = Vectors.product(motion, reciprocals);
    return Math.sqrt(Vectors.weightedDot(unknowns.weights, shares, shares));
  }
}
