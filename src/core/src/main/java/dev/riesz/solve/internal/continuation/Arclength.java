package dev.riesz.solve.internal.continuation;

import dev.riesz.solve.Branch;
import dev.riesz.space.Pair;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One run along a curve: it chooses the length of each step, and says why the run ends. */
public final class Arclength<X, Y> {
  /** The first step is this part of the longest. */
  private static final double FIRST_STEP = 0.25;

  /** Steps aim at this share of the strain that is allowed, so that few are refused. */
  private static final double AIM = 0.7;

  /** The most by which a step is longer than the one before, and longer than the limit. */
  private static final double GROWTH = 2;

  /** After this many refusals in a row the scale is wrong, and steps shrink faster. */
  private static final int FEW_REFUSALS = 3;

  /**
   * The factors by which they shrink before that and after. Neither divides 1, or the shorter steps
   * would end on the very point at which the long one was refused.
   */
  private static final double CUT = 0.53, DEEP_CUT = 0.12;

  /** Enough refusals in a row to cross the whole range of a double's exponent below 1. */
  private static final int MOST_REFUSALS = 350;

  /** The curve goes no further if steps fall to this share of each unknown's change so far. */
  private static final double SHORTEST = 1e-13;

  /** Where it goes no further, a root at the goal within this distance is its end. */
  private static final double AT_THE_END = 1e-5;

  private final Equation<X, Y> equation;
  private final Unknowns<X> unknowns;
  private final double goal;
  private final Predicate<Branch.Point<X>> until;
  private final int maxSteps;
  private final double maxStep;
  private final Trace<X> trace = new Trace<>();

  public Arclength(
      Equation<X, Y> equation,
      double goal,
      Predicate<Branch.Point<X>> until,
      int maxSteps,
      double maxStep) {
    this.equation = equation;
    this.unknowns = equation.unknowns;
    this.goal = goal;
    this.until = until;
    this.maxSteps = maxSteps;
    this.maxStep = maxStep;
  }

  /**
   * Follows the root near a start.
   *
   * @param range its sign is the way in which λ sets out
   */
  public Trace<X> from(X start, double lambda, double range) {
    return guarded(() -> leaveStart(start, lambda, range));
  }

  /** Follows the other branch from a branch point, to the side with this sign. */
  public Trace<X> from(Crossing<X> crossing, int side) {
    return guarded(() -> leaveCrossing(crossing, side));
  }

  private Trace<X> guarded(Runnable run) {
    try {
      run.run();
    } catch (CancellationException e) {
      if (!Thread.currentThread().isInterrupted()) {
        throw e; // the time limit of an enclosing solve
      }
      trace.end(false, "the thread was interrupted");
    }
    return trace;
  }

  private Departure<X, Y> departure(Pair<X, double[]> origin, double range) {
    trace.add(origin, false, null);
    Extent<X> extent = new Extent<>(unknowns, origin, range);
    return new Departure<>(equation, extent, origin, range, goal, FIRST_STEP * maxStep);
  }

  private void leaveStart(X start, double lambda, double range) {
    Equation.Attempt<X> first = equation.solve(start, lambda, Equation.MANY_ITERATIONS);
    if (!first.isRoot()) {
      trace.end(false, "there is no root near the start: %s", first.solution());
      return;
    }
    Pair<X, double[]> root = new Pair<>(first.solution().point(), new double[] {lambda});
    Departure<X, Y> departure = departure(root, range);
    Node<X, Y> node = departure.regular(root);
    if (node != null) {
      follow(departure, node);
    } else if (equation.isSteep(root)) {
      followBeside(
          departure,
          departure.withoutTangent(),
          "the derivative is not finite at the start, and no roots were found that tend to it from"
              + " the side of the goal");
    } else {
      node = departure.fromFold();
      if (node != null) {
        trace.note(
            "Lambda is stationary at the start, as at a fold, and one of the two ways was taken");
      }
      followBeside(
          departure,
          node,
          "the curve has no single tangent at the start, which may be a branch point or an isolated"
              + " root. Start beside it; trace reports a branch point, and branchOff leaves it");
    }
  }

  private void leaveCrossing(Crossing<X> crossing, int side) {
    Departure<X, Y> departure = departure(crossing.at, goal - Unknowns.lambdaOf(crossing.at));
    if (!crossing.isSimple()) {
      trace.note("The start is a multiple branch point, from which more branches may leave");
    }
    followBeside(
        departure,
        departure.along(
            unknowns.space.scale(side, crossing.across), crossing.balance, crossing.units),
        "no other branch was found on this side of the branch point");
  }

  private void followBeside(Departure<X, Y> departure, @Nullable Node<X, Y> node, String whyNot) {
    if (node == null) {
      trace.end(false, "%s", whyNot);
      return;
    }
    departure.extent().include(node.at());
    record(new Landmarks.Mark<>(0, node.at(), Landmarks.Kind.PLAIN, false, null));
    follow(departure, node);
  }

  private void follow(Departure<X, Y> departure, Node<X, Y> first) {
    Extent<X> extent = departure.extent();
    Pair<X, double[]> heading = first.tangent();
    Node<X, Y> here = limited(first, 1, extent);
    double way = wayOf(first, 0);
    int steps = 0, refusals = 0;
    while (!trace.hasEnded()) {
      if (steps == maxSteps) {
        trace.end(
            false,
            "the limit of %d steps was reached at lambda = %.9g, where |x| = %.3g. Unless the curve"
                + " runs off to infinity, raise it by withMaxSteps",
            maxSteps,
            here.lambda(),
            unknowns.space.first().norm(here.at().first()));
        return;
      }
      Stride<X, Y> stride = Stride.from(equation, extent, here);
      List<Landmarks.Mark<X>> marks = null;
      if (stride != null && isWithinLimit(stride.arc(), extent)) {
        boolean turns = way * wayOf(stride.arc().last(), way) < 0;
        marks =
            Landmarks.of(
                stride.arc(), turns, goal, steps == 0 ? null : departure.origin(), heading);
      }
      if (stride == null || marks == null) {
        here = limited(here, ++refusals > FEW_REFUSALS ? DEEP_CUT : CUT, extent);
        if (refusals == MOST_REFUSALS || isNegligible(here, extent)) {
          giveUp(here, extent);
        }
        continue;
      }
      Arc<X, Y> arc = stride.arc();
      double lengthBefore =
          extent.units(here.noise(), unknowns.zeros()).length(arc.last().tangent());
      if (arc.last().bordered().orientation() == 0) {
        trace.lackFactor();
      }
      for (Landmarks.Mark<X> mark : marks) {
        if (!trace.hasEnded()) {
          record(mark);
          extent.include(mark.at());
        }
      }
      way = wayOf(arc.last(), way);
      // Steps keep pace with the units, which grow with the unknowns.
      double lengthNow = extent.units(here.noise(), unknowns.zeros()).length(arc.last().tangent());
      double pace = lengthBefore > lengthNow ? Math.min(GROWTH, lengthBefore / lengthNow) : 1;
      double factor = Math.min(refusals > 0 ? 1 : GROWTH, pace * AIM / stride.strain());
      here = limited(arc.last().movedTo(marks.get(marks.size() - 1).at()), factor, extent);
      steps++;
      refusals = 0;
      if (!trace.hasEnded() && isNegligible(here, extent)) {
        giveUp(here, extent);
      }
    }
  }

  /** The sign of the tangent's λ, or the sign before where that is only noise. */
  private double wayOf(Node<X, Y> node, double before) {
    return Math.abs(node.rise()) > node.noise().of(unknowns.lambda)
        ? Math.signum(node.rise())
        : before;
  }

  /** The node with its step, which is its tangent, scaled by a factor and kept to the limit. */
  private Node<X, Y> limited(Node<X, Y> node, double factor, Extent<X> extent) {
    Pair<X, double[]> step = unknowns.space.scale(factor, node.tangent());
    double excess = extent.share(step, node.noise()) / maxStep;
    return node.withTangent(excess > 1 ? unknowns.space.scale(1 / excess, step) : step);
  }

  private boolean isWithinLimit(Arc<X, Y> arc, Extent<X> extent) {
    return extent.shareOfLambda(unknowns.space.subtract(arc.last().at(), arc.first().at()))
        <= GROWTH * maxStep;
  }

  private boolean isNegligible(Node<X, Y> node, Extent<X> extent) {
    double[] motion = node.noise().beyond(unknowns.sizes(node.tangent())), change = extent.change();
    return IntStream.range(0, motion.length).allMatch(i -> motion[i] <= SHORTEST * change[i]);
  }

  private void record(Landmarks.Mark<X> mark) {
    Branch.Point<X> point = trace.add(mark.at(), mark.fold(), mark.crossing());
    if (mark.kind() == Landmarks.Kind.GOAL) {
      trace.end(true, "lambda reached %.9g%s", goal, mark.fold() ? ", at a fold" : "");
    } else if (until.test(point)) {
      trace.end(true, "the test ended it at lambda = %.9g", point.lambda());
    } else if (mark.kind() == Landmarks.Kind.START) {
      trace.close();
    }
  }

  /** Ends the run where no step goes on. The goal may be just there, on the edge of F's region. */
  private void giveUp(Node<X, Y> here, Extent<X> extent) {
    Units<X> units = extent.units(here.noise(), unknowns.zeros());
    Pair<X, double[]> root =
        units.length(unknowns.alongLambda(goal - here.lambda())) <= AT_THE_END
                && units.sizes[unknowns.lambda] > 0
            ? equation.rootAt(here.at().first(), goal, Equation.MANY_ITERATIONS)
            : null;
    if (root != null && units.length(unknowns.space.subtract(root, here.at())) <= AT_THE_END) {
      record(new Landmarks.Mark<>(0, root, Landmarks.Kind.GOAL, false, null));
    } else {
      trace.end(
          false,
          "no step goes on from lambda = %.9g: the branch ends, has a corner, runs off to infinity"
              + " or leaves the region where F is defined, or F or its derivative is too inaccurate"
              + " there",
          here.lambda());
    }
  }
}
