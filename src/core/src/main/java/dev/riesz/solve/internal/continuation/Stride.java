package dev.riesz.solve.internal.continuation;

import dev.riesz.internal.Vectors;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A step along the curve that has passed the tests against a jump to another.
 *
 * @param strain the larger of its turn and its miss, as a share of what is allowed. The turn is the
 *     change of the unit tangent, and the miss is the distance from the prediction beyond noise,
 *     over the length of the step.
 */
record Stride<X, Y>(Arc<X, Y> arc, double strain) {
  /**
   * λ is held fixed while it moves at least this share as fast as x. Its planes keep the matrix
   * sparse, and are not tilted by unknowns whose units are still far too small.
   */
  private static final double BRISK = 0.7;

  /**
   * By the mean value theorem an unknown moves no faster than its tangent somewhere on the way. One
   * that outruns this multiple of the faster of its two ends has jumped.
   */
  private static final double OUTRUN = 1.2;

  /** λ may turn twice within a step if its cubic slows to this share of the slower end. */
  private static final double SLOWING = 0.5;

  /** Returns the step to the end of the node's tangent, or null if it must be shorter. */
  static <X, Y> @Nullable Stride<X, Y> from(
      Equation<X, Y> equation, Extent<X> extent, Node<X, Y> here) {
    Unknowns<X> unknowns = equation.unknowns;
    HilbertSpace<Pair<X, double[]>> space = unknowns.space;
    Pair<X, double[]> ahead = here.tangent(), guess = space.add(here.at(), ahead);
    double[] predicted = unknowns.sizes(ahead), change = extent.change();
    double[] foreseen =
        Vectors.tabulate(change.length, i -> change[i] + predicted[i] + here.noise().of(i));
    Units<X> before = extent.units(here.noise(), predicted);
    boolean brisk =
        before.only(i -> i == unknowns.lambda).length(ahead)
            >= BRISK * before.only(i -> i != unknowns.lambda).length(ahead);
    Plane<X> plane = brisk ? Plane.ofLambda(unknowns, ahead) : new Plane<>(before, ahead);
    Node<X, Y> next =
        new Corrector<>(equation, plane, before)
            .from(guess, before.length(ahead), foreseen, here.noise());
    if (next == null) {
      return null;
    }
    double[] moved = unknowns.distances(next.at(), here.at());
    Noise<Y> noise = here.noise().with(next.noise(), here.bordered());
    Units<X> after = extent.units(noise, Unknowns.larger(predicted, moved));
    // An unknown that only now begins to move has no unit yet, and is left out of both.
    Units<X> judged = after.only(i -> !Corrector.setsOut(moved[i], foreseen[i]));
    double length = judged.length(ahead);
    double miss = judged.lengthOf(noise.beyond(unknowns.distances(next.at(), guess))) / length;
    double turn =
        judged.length(
            space.combine(1 / length, ahead, -1 / judged.length(next.tangent()), next.tangent()));
    double strain = Math.max(miss, turn) / Arc.MOST_TURN;
    Node<X, Y> first = new Node<>(here.at(), ahead, here.bordered(), noise);
    Arc<X, Y> arc = new Arc<>(new Corrector<>(equation, plane, after), 0, first, 1, next);
    return strain <= 1 && !jumps(arc, moved) && !hidesFolds(arc) ? new Stride<>(arc, strain) : null;
  }

  /** Tests each unknown by itself, since a length hardly shows one among thousands. */
  private static <X, Y> boolean jumps(Arc<X, Y> arc, double[] moved) {
    Units<X> units = arc.units();
    double[] fastest =
        Unknowns.larger(
            units.unknowns.sizes(arc.first().tangent()),
            units.unknowns.sizes(arc.last().tangent()));
    double slack = Arc.MOST_TURN * Math.min(arc.length(), Units.STEP_SHARE);
    return IntStream.range(0, moved.length)
        .anyMatch(
            i ->
                moved[i]
                    > OUTRUN * fastest[i] + slack * units.sizes[i] + arc.first().noise().of(i));
  }

  /** Whether λ runs backwards where Hermite's cubic for it is slowest, though at neither end. */
  private static <X, Y> boolean hidesFolds(Arc<X, Y> arc) {
    double way = Math.signum(arc.first().rise());
    double first = way * arc.first().rise(), last = way * arc.last().rise();
    double mean = way * (arc.last().lambda() - arc.first().lambda());
    double noise = arc.first().noise().of(arc.units().unknowns.lambda);
    // The cubic's slope is first + linear·s + square·s².
    double linear = 6 * mean - 4 * first - 2 * last, square = 3 * (first + last) - 6 * mean;
    double slowest = -linear / (2 * square);
    if (!(Math.min(first, last) > noise && square > 0 && slowest > 0 && slowest < 1)
        || first + linear * slowest / 2 > SLOWING * Math.min(first, last)) {
      return false;
    }
    Arc.Place<X, Y> place = arc.at(slowest);
    return place == null || way * place.node().rise() < -noise;
  }
}
