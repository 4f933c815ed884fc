package dev.riesz.solve.internal.continuation;

import dev.riesz.internal.Vectors;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the first regular node of a run. That is the start itself, unless the start has no tangent
 * along which λ moves: at a fold, at a branch point, or where the derivative is infinite.
 *
 * @param share the share of the range of λ, or of the size of x, for the first step
 * @param range its sign is the way in which λ sets out
 */
record Departure<X, Y>(
    Equation<X, Y> equation,
    Extent<X> extent,
    Pair<X, double[]> origin,
    double range,
    double goal,
    double share) {

  /** The factor between trial lengths where nothing gives the unit of x. */
  private static final double RUNG = 4;

  /** Enough rungs for a unit that is wrong by 10⁶⁰. */
  private static final int MOST_RUNGS = 100;

  /**
   * A step from a singular point is no longer than this part of a first step, since nothing is
   * sought within it.
   */
  private static final double SHORT = 1.0 / 16;

  /** The shares of the range at which roots are sought beside an infinite derivative. */
  private static final double NEAR = 1e-6, NEARER = 1e-9;

  /** The nearer of those roots is within this share of the other's distance, as λ^0.1 still is. */
  private static final double CONTINUOUS = 0.6;

  private HilbertSpace<Pair<X, double[]>> space() {
    return equation.unknowns.space;
  }

  /** The units at a start, where only sizes are known. */
  private Units<X> unitsAt(Pair<X, double[]> z) {
    double[] sizes = equation.unknowns.sizes(z);
    sizes[equation.unknowns.lambda] = Math.abs(range);
    return new Units<>(equation.unknowns, sizes);
  }

  /** The node at a root where λ can move, or null. */
  @Nullable Node<X, Y> regular(Pair<X, double[]> root) {
    Unknowns<X> unknowns = equation.unknowns;
    Plane<X> plane = Plane.ofLambda(unknowns, unknowns.alongLambda(share * range));
    Node<X, Y> node = node(root, plane);
    if (node == null) {
      return null;
    }
    // Within rounding of a fold, the tangent changes as λ moves by its own noise.
    double blur = node.noise().of(unknowns.lambda) / Math.abs(node.rise());
    Node<X, Y> beside = node(space().combine(1, root, blur, node.tangent()), plane);
    Units<X> units = extent.units(node.noise(), unknowns.sizes(node.tangent()));
    return beside != null
            && units.length(space().subtract(beside.tangent(), node.tangent()))
                <= Arc.MOST_TURN * units.length(node.tangent())
        ? node
        : null;
  }

  private @Nullable Node<X, Y> node(Pair<X, double[]> root, Plane<X> plane) {
    Y value = equation.value(root);
    Bordered<X, Y> bordered = value == null ? null : equation.border(root, plane, unitsAt(root));
    return value == null || bordered == null
        ? null
        : new Node<>(
            root, bordered.tangent(), bordered, Noise.at(equation, root, value, bordered, null));
  }

  /** A node beside the origin if λ is stationary there, as at a fold, or null. */
  @Nullable Node<X, Y> fromFold() {
    Unknowns<X> unknowns = equation.unknowns;
    Units<X> units =
        new Units<>(unknowns, Vectors.map(unknowns.sizes(origin), size -> size > 0 ? size : 1))
            .only(i -> i != unknowns.lambda);
    Pair<X, double[]> any = unknowns.random(units.sizes, new SplittableRandom(1));
    Node<X, Y> fold = node(origin, new Plane<>(units, any != null ? any : origin));
    if (fold == null) {
      return null;
    }
    Units<X> balance = fold.bordered().balance(),
        known = unitsAt(origin).only(i -> i == unknowns.lambda);
    // The two signs of the range lead to the two halves of a fold.
    Pair<X, double[]> way = space().scale(Math.signum(range), fold.tangent());
    Node<X, Y> one = along(way, balance, known);
    if (one != null && one.rise() * Math.signum(range) > 0) {
      return one;
    }
    // At an inflection, as of x³ = λ, the two ways differ.
    Node<X, Y> other = along(space().scale(-1, way), balance, known);
    return one == null || (other != null && other.rise() * Math.signum(range) > 0) ? other : one;
  }

  /** A node beside the origin, found without a tangent, or null if no roots tend to the origin. */
  @Nullable Node<X, Y> withoutTangent() {
    double from = Unknowns.lambdaOf(origin);
    Pair<X, double[]> near =
        equation.rootAt(origin.first(), from + NEAR * range, Equation.MANY_ITERATIONS);
    Pair<X, double[]> nearer =
        equation.rootAt(origin.first(), from + NEARER * range, Equation.MANY_ITERATIONS);
    Node<X, Y> node = near == null ? null : regular(near);
    if (node == null || nearer == null) {
      return null;
    }
    double[] far = equation.unknowns.distances(node.at(), origin);
    double[] close = node.noise().beyond(equation.unknowns.distances(nearer, origin));
    return IntStream.range(0, far.length).allMatch(i -> close[i] <= CONTINUOUS * far[i])
        ? node.withTangent(space().scale(NEAR / share, node.tangent()))
        : null;
  }

  /**
   * A node on the branch that leaves the origin across the planes at right angles to a null vector,
   * or null. Its distance is sought on a ladder, since x may be 0 and so have no size.
   */
  @Nullable Node<X, Y> along(Pair<X, double[]> direction, Units<X> balance, Units<X> units) {
    double known = units.length(direction), longest = SHORT * share;
    double length = known > longest ? longest / known : 1;
    Node<X, Y> first = null, best = null;
    for (int rung = 0; rung < MOST_RUNGS; rung++) {
      Pair<X, double[]> step = space().scale(length, direction);
      Node<X, Y> node = length * known <= 2 * longest ? reach(step, balance, units) : null;
      if (node == null && best != null) {
        return judged(best, direction, balance);
      }
      if (node != null) {
        first = first == null ? node : first;
        best = node;
      }
      length *= node == null ? 1 / RUNG : RUNG;
    }
    // No length was too long: the branch is a ray at constant λ, as in a linear eigenproblem.
    return first == null ? null : judged(first, direction, balance);
  }

  private @Nullable Node<X, Y> judged(
      Node<X, Y> node, Pair<X, double[]> direction, Units<X> balance) {
    Pair<X, double[]> root = equation.rootIn(new Plane<>(balance, direction), node.at());
    return root == null ? null : node.movedTo(root);
  }

  /**
   * The node in the plane of a step, if it is close by and its tangent points back to the origin.
   */
  private @Nullable Node<X, Y> reach(Pair<X, double[]> step, Units<X> balance, Units<X> known) {
    Unknowns<X> unknowns = equation.unknowns;
    Units<X> units = known.covering(unknowns.sizes(step));
    Node<X, Y> node =
        new Corrector<>(equation, new Plane<>(balance, step), units)
            .from(space().add(origin, step), units.length(step), unknowns.zeros(), null);
    if (node == null) {
      return null;
    }
    Pair<X, double[]> chord = space().subtract(node.at(), origin);
    units = units.covering(unknowns.sizes(chord));
    double miss = units.lengthOf(node.noise().beyond(unknowns.distances(chord, node.tangent())));
    return extent.shareOfLambda(chord) <= SHORT * share
            && Math.abs(Unknowns.lambdaOf(chord)) < Math.abs(goal - Unknowns.lambdaOf(origin))
            && miss <= units.length(chord)
        ? node
        : null;
  }
}
