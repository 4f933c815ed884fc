package dev.riesz.solve.internal.continuation;

import dev.riesz.internal.Vectors;
import dev.riesz.space.Pair;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Newton's method within a plane. It is not damped: a prediction from which the corrections do not
 * contract is too far from the curve to be sure of which root it leads to.
 */
record Corrector<X, Y>(Equation<X, Y> equation, Plane<X> plane, Units<X> units) {
  /**
   * An unknown sets out in a step if it moves by this many times its whole change before, and its
   * predicted motion, as x = λ² does from λ = 0. No shorter step would predict it any better.
   */
  private static final double SETTING_OUT = 100;

  /** Unknowns that set out may drive one another, so they need not contract in the first passes. */
  private static final int FREE_PASSES = 6;

  /** Each correction is at most this share of the one before, as Kantorovich's theorem asks. */
  private static final double CONTRACTION = 0.5;

  /** The factor is kept while the corrections fall to this share, which gains a digit a pass. */
  private static final double KEEP_FACTOR = 0.1;

  /** A correction of this share of the step ends the iteration. The judge sees to the rest. */
  private static final double CONVERGED = 1e-10;

  /** Below this share of the step, corrections that do not contract are taken for noise in F. */
  private static final double STALLED = 1e-4;

  /** Enough to converge at the rate {@link #KEEP_FACTOR} after the free passes. */
  private static final int MOST_PASSES = 20;

  /**
   * Whether an unknown has moved far more than its past and the tangent foresaw, as on leaving 0.
   */
  static boolean setsOut(double motion, double foreseen) {
    return motion > SETTING_OUT * foreseen;
  }

  /**
   * The point of the curve in the plane of a guess, or null.
   *
   * @param length the length of the step that led to the guess
   * @param foreseen each unknown's change so far and predicted motion
   * @param before the noise at a point close by, if there is one
   */
  @Nullable Node<X, Y> from(
      Pair<X, double[]> guess, double length, double[] foreseen, @Nullable Noise<Y> before) {
    Unknowns<X> unknowns = equation.unknowns;
    Pair<X, double[]> z = guess;
    Y value = equation.value(z);
    Bordered<X, Y> bordered = value == null ? null : equation.border(z, plane, units);
    if (value == null || bordered == null) {
      return null;
    }
    Noise<Y> noise = Noise.at(equation, z, value, bordered, before);
    Units<X> seen = units;
    double[] last = null;
    for (int pass = 0; pass < MOST_PASSES; pass++) {
      Pair<X, double[]> correction = bordered.solve(value);
      double[] size = noise.beyond(unknowns.sizes(correction));
      Units<X> trial = seen.covering(size);
      if (last != null && !(trial.lengthOf(size) <= KEEP_FACTOR * trial.lengthOf(last))) {
        bordered = equation.border(z, plane, seen);
        if (bordered == null) {
          return null;
        }
        correction = bordered.solve(value);
        size = noise.beyond(unknowns.sizes(correction));
      }
      Pair<X, double[]> next = unknowns.space.subtract(z, correction);
      double[] moved = unknowns.distances(next, guess);
      seen = seen.covering(moved);
      double now = seen.lengthOf(size);
      Units<X> bound = pass < FREE_PASSES ? seen.only(i -> !setsOut(moved[i], foreseen[i])) : seen;
      boolean slow = last != null && !(now <= CONTRACTION * seen.lengthOf(last));
      if (now <= (slow ? STALLED : CONVERGED) * length) {
        // Where the guess was right, as on a straight branch, its factor serves.
        return Vectors.maxAbs(moved) == 0
            ? new Node<>(next, bordered.tangent(), bordered, noise)
            : node(next, seen, noise.beyond(moved), noise, before);
      }
      if (slow && last != null && !(bound.lengthOf(size) <= CONTRACTION * seen.lengthOf(last))) {
        return null;
      }
      z = next;
      last = size;
      value = equation.value(z);
      if (value == null) {
        return null;
      }
    }
    return null;
  }

  /** The node at a root. The noise at the guess serves unless an unknown has changed its size. */
  private @Nullable Node<X, Y> node(
      Pair<X, double[]> root,
      Units<X> seen,
      double[] moved,
      Noise<Y> atGuess,
      @Nullable Noise<Y> before) {
    Y value = equation.value(root);
    Bordered<X, Y> bordered = value == null ? null : equation.border(root, plane, seen);
    if (value == null || bordered == null) {
      return null;
    }
    double[] sizes = equation.unknowns.sizes(root);
    boolean alike = IntStream.range(0, sizes.length).allMatch(i -> moved[i] <= sizes[i]);
    Noise<Y> noise = alike ? atGuess : Noise.at(equation, root, value, bordered, before);
    return new Node<>(root, bordered.tangent(), bordered, noise);
  }
}
