package dev.riesz.function.internal.basis;

import dev.riesz.function.internal.basis.Landmark.Kind;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/**
 * Reads a function's zeros and extrema from its landmarks. Neighbours that noise cannot tell apart
 * form a stretch, which counts once.
 */
public final class Outline {
  private final Landmark[] marks;
  private final int last;

  Outline(Landmark[] marks) {
    this.marks = marks;
    this.last = marks.length - 1;
  }

  /** Returns the zeros of the surveyed function, whose values f gives. */
  public double[] zeros(DoubleUnaryOperator f) {
    DoubleStream.Builder zeros = DoubleStream.builder();
    int before = -1; // the latest landmark that has a sign
    for (int i = 0; i <= last; i++) {
      double sign = marks[i].sign();
      if (sign == 0) {
        continue;
      }
      boolean stretch = i > before + 1, crosses = before >= 0 && marks[before].sign() != sign;
      if (crosses && (stretch || marks[i].kind() != Kind.LANDING)) {
        // The far side of a jump is left out of the bracket.
        int left = marks[before + 1].kind() == Kind.LANDING ? before + 1 : before;
        int right = marks[i].kind() == Kind.LANDING ? i - 1 : i;
        zeros.add(SignChanges.between(f, marks[left].x(), marks[right].x(), -sign));
      } else if (stretch) {
        zeros.add(place(before + 1, i - 1, -sign));
      }
      before = i;
    }
    if (before < last) {
      zeros.add(place(before + 1, last, 0));
    }
    return zeros.build().filter(Double::isFinite).sorted().distinct().toArray();
  }

  /** Returns the places where the function turns back by more than its noise. */
  public double[] extrema() {
    DoubleStream.Builder places = DoubleStream.builder();
    double direction = 0;
    int low = 0, high = 0; // the least and the largest since the function last turned
    for (int i = 1; i <= last; i++) {
      boolean falls = direction >= 0 && marks[high].stepTo(marks[i]) < 0;
      boolean rises = direction <= 0 && marks[low].stepTo(marks[i]) > 0;
      if (falls || rises) {
        if (direction != 0) {
          places.add(placeAround(falls ? high : low, direction));
        }
        direction = falls ? -1 : 1;
        low = i;
        high = i;
      }
      low = marks[i].value() < marks[low].value() ? i : low;
      high = marks[i].value() > marks[high].value() ? i : high;
    }
    return places.build().sorted().distinct().toArray();
  }

  /** Returns the place of the largest value for the direction 1, and of the least for −1. */
  public double extreme(double direction) {
    int best = 0;
    for (int i = 1; i <= last; i++) {
      best = direction * marks[i].value() > direction * marks[best].value() ? i : best;
    }
    int first = 0;
    while (marks[first].stepTo(marks[best]) != 0) {
      first++;
    }
    return placeAround(first, direction);
  }

  /** The place of the stretch that is level with a landmark. */
  private double placeAround(int peak, double direction) {
    int from = peak, to = peak;
    while (from > 0 && marks[peak].stepTo(marks[from - 1]) == 0) {
      from--;
    }
    while (to < last && marks[peak].stepTo(marks[to + 1]) == 0) {
      to++;
    }
    return place(from, to, direction);
  }

  /**
   * The point that stands for a stretch: an end of the interval if it has one, or else the landmark
   * that lies farthest in a direction. Turns come first, since a zero of the slope is known to
   * twice as many digits as values can tell.
   */
  private double place(int from, int to, double direction) {
    if (from == 0 || to == last) {
      return marks[from == 0 ? 0 : last].x();
    }
    Landmark best = marks[from];
    for (int i = from + 1; i <= to; i++) {
      boolean turns = marks[i].kind() == Kind.TURN;
      if (turns == (best.kind() == Kind.TURN)
          ? direction * marks[i].value() > direction * best.value()
          : turns) {
        best = marks[i];
      }
    }
    return best.x();
  }
}
