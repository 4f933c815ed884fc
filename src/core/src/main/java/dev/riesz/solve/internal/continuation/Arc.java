package dev.riesz.solve.internal.continuation;

import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * A piece of the curve within one step. Its parameter is the height in the step's planes, which
 * runs from 0 to 1 over the step, and both tangents are derivatives by it.
 */
record Arc<X, Y>(
    Corrector<X, Y> corrector, double from, Node<X, Y> first, double to, Node<X, Y> last) {
  /**
   * How far a step may turn, in radians, and miss its prediction, as a share of its length. More
   * could be a jump to another branch.
   */
  static final double MOST_TURN = 0.3;

  /** A zero is located to this share of an arc, a little above the accuracy of the corrector. */
  private static final double LOCATED = 1e-9;

  /** The Illinois method needs about 8 passes at a simple zero, and many more at a multiple one. */
  private static final int MOST_PASSES = 60;

  /** A point of the arc, with its parameter. */
  record Place<X, Y>(double height, Node<X, Y> node) {}

  Units<X> units() {
    return corrector.units();
  }

  private HilbertSpace<Pair<X, double[]>> space() {
    return units().unknowns.space;
  }

  double length() {
    return distance(first.at(), last.at());
  }

  double distance(Pair<X, double[]> u, Pair<X, double[]> v) {
    return units().length(space().subtract(u, v));
  }

  /** Whether two points are no further apart than a length, but for rounding. */
  boolean areWithin(double length, Pair<X, double[]> u, Pair<X, double[]> v) {
    return units().lengthOf(last.noise().beyond(units().unknowns.distances(u, v))) <= length;
  }

  double heightOf(Pair<X, double[]> z) {
    return from + corrector.plane().height(space().subtract(z, first.at()));
  }

  /** The height at a share of the way. */
  double heightAt(double share) {
    return from + share * (to - from);
  }

  Arc<X, Y> before(Place<X, Y> place) {
    return new Arc<>(corrector, from, first, place.height(), place.node());
  }

  Arc<X, Y> after(Place<X, Y> place) {
    return new Arc<>(corrector, place.height(), place.node(), to, last);
  }

  /** Hermite's cubic through both ends. */
  Pair<X, double[]> interpolate(double height) {
    double width = to - from, s = (height - from) / width;
    Pair<X, double[]> bend =
        space().combine(s * (1 - s) * (1 - s), first.tangent(), -s * s * (1 - s), last.tangent());
    Pair<X, double[]> chord = space().subtract(last.at(), first.at());
    return space().add(first.at(), space().combine(s * s * (3 - 2 * s), chord, width, bend));
  }

  /** The point of the curve at a height, or null if none lies smoothly between the ends. */
  @Nullable Place<X, Y> at(double height) {
    Pair<X, double[]> guess = interpolate(height);
    Node<X, Y> node = corrector.from(guess, length(), units().sizes, first.noise());
    if (node == null || !areWithin(MOST_TURN * length(), node.at(), guess)) {
      return null;
    }
    Pair<X, double[]> mean = space().combine(0.5, first.tangent(), 0.5, last.tangent());
    double allowed = MOST_TURN * units().length(mean) + distance(first.tangent(), last.tangent());
    return distance(node.tangent(), mean) <= allowed ? new Place<>(height, node) : null;
  }

  /**
   * The place at which a figure changes sign, by the Illinois method. Where the corrector gives
   * out, as it does next to a branch point, this is the best place so far.
   */
  Place<X, Y> zeroOf(ToDoubleFunction<Node<X, Y>> figure) {
    double low = figure.applyAsDouble(first), high = figure.applyAsDouble(last);
    Place<X, Y> best =
        Math.abs(low) < Math.abs(high) ? new Place<>(from, first) : new Place<>(to, last);
    Arc<X, Y> bracket = this;
    int kept = 0;
    for (int pass = 0; pass < MOST_PASSES && Math.signum(low) * Math.signum(high) < 0; pass++) {
      double height = bracket.heightAt(low / (low - high));
      Place<X, Y> place = bracket.at(height);
      place = place != null ? place : bracket.at(bracket.heightAt(0.5));
      if (place == null) {
        break;
      }
      double value = figure.applyAsDouble(place.node());
      boolean settled =
          pass > 0 && Math.abs(place.height() - best.height()) <= LOCATED * (to - from);
      best = Math.abs(value) <= Math.abs(figure.applyAsDouble(best.node())) ? place : best;
      if (settled) {
        break;
      }
      if (Math.signum(value) == Math.signum(low)) {
        bracket = bracket.after(place);
        low = value;
        high /= kept > 0 ? 2 : 1;
        kept = 1;
      } else {
        bracket = bracket.before(place);
        high = value;
        low /= kept < 0 ? 2 : 1;
        kept = -1;
      }
    }
    return best;
  }
}
