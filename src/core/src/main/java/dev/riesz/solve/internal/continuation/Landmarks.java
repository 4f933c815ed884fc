package dev.riesz.solve.internal.continuation;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.space.Pair;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds what a step passes, in its order: branch points, a fold, the goal, the start again, and the
 * step's own end. Each is a root by the judge.
 */
final class Landmarks<X, Y> {
  /** The judge may move a point by this share of the step. More would be another root. */
  private static final double POLISH = 1e-2;

  /** Points within this share of a step are the same, to the accuracy of a located one. */
  private static final double SAME = 1e-6;

  enum Kind {
    PLAIN,
    GOAL,
    START
  }

  /** Something that a step passes. Its height is its position along the step, from 0 to 1. */
  record Mark<X>(
      double height,
      Pair<X, double[]> at,
      Kind kind,
      boolean fold,
      @Nullable Crossing<X> crossing) {
    double lambda() {
      return Unknowns.lambdaOf(at);
    }

    Mark<X> as(Kind other, Pair<X, double[]> point) {
      return new Mark<>(height, point, other, fold, crossing);
    }
  }

  private final Arc<X, Y> arc;
  private final Equation<X, Y> equation;
  private final List<Mark<X>> marks = new ArrayList<>();

  private Landmarks(Arc<X, Y> arc) {
    this.arc = arc;
    this.equation = arc.corrector().equation();
  }

  /**
   * The marks up to the first that ends the run, or null if the step must be shorter.
   *
   * @param turns whether λ turns back within the step
   * @param start the first point of the run, or null if this step leaves it
   * @param heading the tangent with which the run left that point
   */
  static <X, Y> @Nullable List<Mark<X>> of(
      Arc<X, Y> arc,
      boolean turns,
      double goal,
      @Nullable Pair<X, double[]> start,
      Pair<X, double[]> heading) {
    List<Crossing<X>> crossings = CrossingSearch.within(arc);
    if (crossings == null) {
      return null;
    }
    Landmarks<X, Y> found = new Landmarks<>(arc);
    for (Crossing<X> crossing : crossings) {
      found.insert(new Mark<>(arc.heightOf(crossing.at), crossing.at, Kind.PLAIN, false, crossing));
    }
    if (turns && !found.addFold()) {
      return null;
    }
    if (start != null) {
      found.addStart(start, heading);
    }
    return found.addEnd(goal) ? found.marks : null;
  }

  private void insert(Mark<X> mark) {
    marks.add(mark);
    marks.sort(Comparator.comparingDouble(Mark::height));
  }

  private @Nullable Pair<X, double[]> near(@Nullable Pair<X, double[]> root, Pair<X, double[]> z) {
    return root != null && arc.areWithin(POLISH * arc.length(), root, z) ? root : null;
  }

  private @Nullable Pair<X, double[]> judged(Node<X, Y> node) {
    return near(equation.rootIn(arc.corrector().plane(), node.at()), node.at());
  }

  /** What λ at a located point is uncertain by. */
  private double blur() {
    double rise = Math.abs(arc.first().rise()) + Math.abs(arc.last().rise());
    int lambda = equation.unknowns.lambda;
    return Math.max(arc.first().noise().of(lambda), arc.last().noise().of(lambda))
        + ErrorLevel.MARGIN * Vectors.EPS * rise;
  }

  private boolean addFold() {
    Arc.Place<X, Y> place = arc.zeroOf(Node::rise);
    // On the side branch of a pitchfork, λ turns at the branch point itself. So a branch point
    // whose λ
    // is as extreme as the fold's, to within its blur, is taken to be the fold.
    for (int k = 0; k < marks.size(); k++) {
      Mark<X> mark = marks.get(k);
      if (Math.signum(arc.last().rise()) * (mark.lambda() - place.node().lambda()) <= blur()) {
        marks.set(k, new Mark<>(mark.height(), mark.at(), Kind.PLAIN, true, mark.crossing()));
        return true;
      }
    }
    Pair<X, double[]> root = judged(place.node());
    if (root != null) {
      insert(new Mark<>(place.height(), root, Kind.PLAIN, true, null));
    }
    return root != null;
  }

  /** Marks the start if the arc runs through it in the same direction, and not merely close by. */
  private void addStart(Pair<X, double[]> start, Pair<X, double[]> heading) {
    double height = arc.heightOf(start);
    if (!(height > 0 && height <= 1 + SAME && arc.corrector().plane().height(heading) > 0)
        || !arc.areWithin(Arc.MOST_TURN * arc.length(), arc.interpolate(height), start)) {
      return;
    }
    for (int k = 0; k < marks.size(); k++) {
      if (arc.areWithin(SAME * arc.length(), marks.get(k).at(), start)) {
        marks.set(k, marks.get(k).as(Kind.START, start));
        return;
      }
    }
    Arc.Place<X, Y> place = arc.at(height);
    if (place != null && arc.areWithin(SAME * arc.length(), place.node().at(), start)) {
      insert(new Mark<>(height, start, Kind.START, false, null));
    }
  }

  /** Cuts the marks off at the goal or the start, or else adds the end of the step. */
  private boolean addEnd(double goal) {
    marks.add(new Mark<>(1, arc.last().at(), Kind.PLAIN, false, null));
    double side = Math.signum(arc.first().lambda() - goal);
    for (int k = 0; k < marks.size(); k++) {
      Mark<X> mark = marks.get(k), end = mark.kind() == Kind.START ? mark : null;
      double shortBy = side * (mark.lambda() - goal);
      boolean singular = mark.fold() || mark.crossing() != null;
      if (singular && Math.abs(shortBy) <= blur()) {
        end = touch(mark, goal);
      }
      if (shortBy <= 0 && (end == null || end.kind() == Kind.START)) {
        end = land(mark.height(), goal);
        if (end == null) {
          return false;
        }
      }
      if (end != null) {
        marks.subList(k, marks.size()).clear();
        marks.add(end);
        return true;
      }
    }
    Pair<X, double[]> root = judged(arc.last());
    if (root != null) {
      marks.set(marks.size() - 1, new Mark<>(1, root, Kind.PLAIN, false, null));
    }
    return root != null;
  }

  /** The goal at a fold or a branch point whose λ cannot be told from it, or null. */
  private @Nullable Mark<X> touch(Mark<X> mark, double goal) {
    X x = mark.at().first();
    Pair<X, double[]> root = near(equation.rootAt(x, goal, Equation.MANY_ITERATIONS), mark.at());
    if (root == null
        && Math.abs(mark.lambda() - goal) <= arc.last().noise().of(equation.unknowns.lambda)) {
      // The judge has granted this root, and the goal is its λ to rounding.
      root = new Pair<>(x, new double[] {goal});
    }
    return root == null ? null : mark.as(Kind.GOAL, root);
  }

  /** The root at the goal, which λ passes below a height, or null. */
  private @Nullable Mark<X> land(double height, double goal) {
    Arc<X, Y> part = arc;
    Mark<X> fold = marks.stream().filter(Mark::fold).findFirst().orElse(null);
    if (fold != null) {
      // Only the side of the fold on which λ first meets the goal is searched.
      Node<X, Y> node = arc.last().movedTo(fold.at());
      Arc.Place<X, Y> place = arc.at(fold.height());
      place = place != null ? place : new Arc.Place<>(fold.height(), node);
      part = height <= fold.height() ? arc.before(place) : arc.after(place);
    }
    Arc.Place<X, Y> place = part.zeroOf(node -> node.lambda() - goal);
    Pair<X, double[]> z = place.node().at();
    Pair<X, double[]> root = near(equation.rootAt(z.first(), goal, Equation.MANY_ITERATIONS), z);
    return root == null ? null : new Mark<>(place.height(), root, Kind.GOAL, false, null);
  }
}
