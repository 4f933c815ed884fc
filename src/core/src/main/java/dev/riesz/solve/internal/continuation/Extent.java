package dev.riesz.solve.internal.continuation;

import dev.riesz.internal.Vectors;
import dev.riesz.space.Pair;

/** How large each unknown has been and how far it has moved, from which its unit comes. */
final class Extent<X> {
  /** A unit is at least this many times its unknown's noise, so that noise turns no tangent. */
  private static final double ABOVE_NOISE = 1e4;

  /**
   * The limit on a step counts an unknown as up to this many times its size, if it is growing that
   * fast. One that grows from nearly nothing would else take hundreds of steps to do so.
   */
  private static final double HEADROOM = 20;

  private final Unknowns<X> unknowns;
  private final Pair<X, double[]> origin;
  private final double range;
  private double[] size;
  private double[] change;

  Extent(Unknowns<X> unknowns, Pair<X, double[]> origin, double range) {
    this.unknowns = unknowns;
    this.origin = origin;
    this.range = Math.abs(range);
    this.size = unknowns.sizes(origin);
    this.change = unknowns.zeros();
  }

  void include(Pair<X, double[]> z) {
    size = Unknowns.larger(size, unknowns.sizes(z));
    change = Unknowns.larger(change, unknowns.distances(z, origin));
  }

  double[] change() {
    return change;
  }

  /**
   * The units of the arclength for a step with this motion: each unknown's change so far, which no
   * origin disturbs. One that rests has the unit of which its noise is the rounding error.
   */
  Units<X> units(Noise<?> noise, double[] motion) {
    double[] sizes = unknowns.zeros();
    for (int i = 0; i < sizes.length; i++) {
      boolean rests = Math.max(change[i], motion[i]) <= noise.of(i);
      sizes[i] = Math.max(change[i], noise.unknowns()[i] * (rests ? 1 / Vectors.EPS : ABOVE_NOISE));
    }
    return new Units<>(unknowns, sizes).covering(motion);
  }

  /** The share of the range of λ in a step. The range grows if the curve leaves it. */
  double shareOfLambda(Pair<X, double[]> step) {
    return Math.abs(Unknowns.lambdaOf(step)) / Math.max(range, change[unknowns.lambda]);
  }

  /** The larger of a step's shares of the range of λ and of the size of x. */
  double share(Pair<X, double[]> step, Noise<?> noise) {
    double ofLambda = shareOfLambda(step);
    double[] motion = unknowns.sizes(step), sizes = unknowns.zeros();
    for (int i = 0; i < unknowns.lambda; i++) {
      double known = Math.max(size[i], ABOVE_NOISE * noise.unknowns()[i]);
      double overRange = motion[i] == 0 ? 0 : motion[i] / ofLambda;
      // An unknown that has never been more than noise has no size yet.
      sizes[i] =
          size[i] <= noise.of(i) ? 0 : Math.max(known, Math.min(overRange, HEADROOM * known));
    }
    // Like a unit, a size is at least the motion, or the few unknowns of a mesh that pass through 0
    // would set the step.
    double[] saturated = Vectors.tabulate(sizes.length, i -> Math.min(motion[i], sizes[i]));
    return Math.max(ofLambda, new Units<>(unknowns, sizes).lengthOf(saturated));
  }
}
