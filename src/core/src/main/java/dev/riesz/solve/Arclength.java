package dev.riesz.solve;

import static dev.riesz.internal.Checks.format;

import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * One run of a {@link Continuation}. Lengths count λ in units of its range, and x in units of what
 * it first changes by over that range.
 */
final class Arclength<X, Y> {
  private static final Solver CORRECTOR = new LevenbergMarquardt().withMaxIterations(10);

  /**
   * How far a step may turn, in radians, and miss its prediction, as a share of its length. More
   * could be a jump to another branch.
   */
  private static final double MOST_TURN = 0.3;

  private final Sections<X, double[], Y> parts;
  private final HilbertSpace<Pair<X, double[]>> space;
  private final double goal;

  /** Its sign is the way in which λ sets out. */
  private final double range;

  private double unit = 1;
  private final List<Branch.Point<X>> points = new ArrayList<>();
  private final List<Branch.Point<X>> folds = new ArrayList<>();

  /** A root with the curve's unit tangent there. */
  private record Node<X>(Pair<X, double[]> at, Pair<X, double[]> tangent) {
    double lambda() {
      return at.second()[0];
    }

    double rise() {
      return tangent.second()[0];
    }

    Branch.Point<X> point() {
      return new Branch.Point<>(at.first(), lambda());
    }
  }

  Arclength(Sections<X, double[], Y> parts, double goal, double range) {
    this.parts = parts;
    this.space = parts.g().domain();
    this.goal = goal;
    this.range = range;
  }

  Branch<X> follow(
      X start, double from, Predicate<Branch.Point<X>> until, int maxSteps, double maxStep) {
    Solution<X> first = new LevenbergMarquardt().solve(parts.at(new double[] {from}), start);
    if (first.stopReason() != StopReason.ROOT) {
      return end(false, "there is no root near the start: " + first);
    }
    Pair<X, double[]> root = new Pair<>(first.point(), new double[] {from}),
        heading = tangent(root, new Pair<>(parts.states().zero(), new double[] {range}));
    double change = parts.states().norm(heading.first()) * Math.abs(range / heading.second()[0]),
        size = parts.states().norm(first.point());
    unit =
        change > 1e-6 * size && Double.isFinite(change)
            ? Math.min(change, size > 0 ? 100 * size : change)
            : size > 0 ? size : 1;
    Node<X> here = new Node<>(root, space.scale(1 / length(heading), heading));
    points.add(here.point());
    double h = maxStep / 4;
    while (points.size() - folds.size() <= maxSteps) {
      if (Thread.currentThread().isInterrupted()) {
        return end(false, "the thread was interrupted");
      }
      Node<X> next = step(here, h);
      double turn =
          next == null ? Double.NaN : length(space.subtract(next.tangent(), here.tangent()));
      if (next == null || !(turn <= MOST_TURN)) {
        h /= 2;
        if (!(h > 1e-10)) {
          return end(
              false,
              format(
                  "no step goes on from lambda = %.9g: the branch ends, has a corner or leaves the"
                      + " region where F is defined",
                  here.lambda()));
        }
        continue;
      }
      Node<X> fold = here.rise() * next.rise() < 0 ? locate(here, h, next, Node::rise) : null;
      for (Node<X> node : fold == null ? List.of(next) : List.of(fold, next)) {
        if ((here.lambda() - goal) * (node.lambda() - goal) <= 0) {
          return land(here, node);
        }
        points.add(node.point());
        here = node;
        if (node.equals(fold)) {
          folds.add(node.point());
        }
        if (until.test(node.point())) {
          return end(true, format("the test ended it at lambda = %.9g", node.lambda()));
        }
      }
      h =
          Math.min(
              h * (turn < MOST_TURN / 3 ? 2 : 1),
              maxStep * Math.max(1, parts.states().norm(here.at().first()) / unit));
    }
    return end(
        false,
        format(
            "the limit of %d steps was reached at lambda = %.9g. Raise it by withMaxSteps",
            maxSteps, here.lambda()));
  }

  private Branch<X> end(boolean complete, String message) {
    return new Branch<>(points, folds, complete, message);
  }

  private Branch<X> land(Node<X> before, Node<X> beyond) {
    double h = space.inner(normal(before.tangent()), space.subtract(beyond.at(), before.at()));
    Solution<X> last =
        CORRECTOR.solve(
            parts.at(new double[] {goal}),
            locate(before, h, beyond, node -> node.lambda() - goal).at().first());
    if (last.stopReason() != StopReason.ROOT) {
      return end(false, "the branch passes the goal, but gives no root there: " + last);
    }
    points.add(new Branch.Point<>(last.point(), goal));
    return end(true, format("lambda reached %.9g", goal));
  }

  /** The node between two others at which a figure changes sign, by the Illinois method. */
  private Node<X> locate(Node<X> from, double h, Node<X> to, ToDoubleFunction<Node<X>> figure) {
    double a = 0,
        b = h,
        fa = figure.applyAsDouble(from),
        fb = figure.applyAsDouble(to),
        first = Math.abs(fa - fb);
    Node<X> best = to;
    for (int pass = 0; pass < 30 && Math.abs(fb) > 1e-8 * first; pass++) {
      double c = b - fb * (b - a) / (fb - fa);
      Node<X> node = step(from, c);
      if (node == null) {
        break;
      }
      double fc = figure.applyAsDouble(node);
      if (fc * fb < 0) {
        a = b;
        fa = fb;
      } else {
        fa /= 2;
      }
      b = c;
      fb = fc;
      best = node;
    }
    return best;
  }

  private double length(Pair<X, double[]> v) {
    return Math.hypot(parts.states().norm(v.first()) / unit, v.second()[0] / range);
  }

  /** The vector whose inner products give those with v in this run's units. */
  private Pair<X, double[]> normal(Pair<X, double[]> v) {
    return new Pair<>(
        parts.states().scale(1 / unit / unit, v.first()),
        new double[] {v.second()[0] / range / range});
  }

  private LinearOperator<Pair<X, double[]>, double[]> along(Pair<X, double[]> direction) {
    Pair<X, double[]> normal = normal(direction);
    return LinearOperator.of(
        space,
        EuclideanSpace.of(1),
        v -> new double[] {space.inner(normal, v)},
        c -> space.scale(c[0], normal));
  }

  /** The tangent at a root, on the side of a direction. */
  private Pair<X, double[]> tangent(Pair<X, double[]> root, Pair<X, double[]> direction) {
    return Sections.inverse(Operators.stack(parts.g().derivative(root), along(direction)))
        .apply(new Pair<>(parts.g().codomain().zero(), new double[] {1}));
  }

  /** The root on the plane at a distance along the tangent, or null. */
  private @Nullable Node<X> step(Node<X> from, double h) {
    Pair<X, double[]> guess = space.combine(1, from.at(), h, from.tangent());
    LinearOperator<Pair<X, double[]>, double[]> plane = along(from.tangent());
    Solution<Pair<X, double[]>> found =
        Double.isFinite(h) && parts.g().isDefinedAt(guess)
            ? CORRECTOR.solve(Operators.stack(parts.g(), plane.minus(plane.apply(guess))), guess)
            : null;
    if (found == null
        || found.stopReason() != StopReason.ROOT
        || length(space.subtract(found.point(), guess)) > MOST_TURN * h + 1e-9) {
      return null;
    }
    Pair<X, double[]> tangent = tangent(found.point(), from.tangent());
    return new Node<>(found.point(), space.scale(1 / length(tangent), tangent));
  }
}
