package dev.riesz.solve.internal.continuation;

import dev.riesz.internal.Checks;
import dev.riesz.solve.Branch;
import dev.riesz.space.Pair;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What a run has met so far, and in the end its result. */
public final class Trace<X> {
  /** The most branch points that the message names. */
  private static final int MOST_NAMED = 12;

  private final List<Branch.Point<X>> points = new ArrayList<>();
  private final List<Branch.Point<X>> folds = new ArrayList<>();
  private final List<Crossing<X>> crossings = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();
  private boolean sought = true;
  private boolean closed;
  private boolean complete;
  private String reason = "";

  Trace() {}

  Branch.Point<X> add(Pair<X, double[]> z, boolean fold, @Nullable Crossing<X> crossing) {
    Branch.Point<X> point = new Branch.Point<>(z.first(), Unknowns.lambdaOf(z));
    points.add(point);
    if (fold) {
      folds.add(point);
    }
    if (crossing != null) {
      crossings.add(crossing);
    }
    return point;
  }

  void note(String remark) {
    notes.add(remark);
  }

  /** Records that a step had no factor, without which a branch point can go unseen. */
  void lackFactor() {
    sought = false;
  }

  void end(boolean reached, String template, Object... arguments) {
    complete = reached;
    reason = Checks.format(template, arguments);
  }

  void close() {
    closed = true;
    end(false, "the curve is a closed loop, which does not reach the goal");
  }

  boolean hasEnded() {
    return !reason.isEmpty();
  }

  public List<Crossing<X>> crossings() {
    return crossings;
  }

  /** Whether a step was made, and each was searched for branch points. */
  public boolean wasSearched() {
    return sought && points.size() > 1;
  }

  public boolean isClosed() {
    return closed;
  }

  public Branch<X> branch() {
    List<String> sentences = new ArrayList<>(List.of(reason));
    sentences.addAll(notes);
    if (!crossings.isEmpty()) {
      sentences.add(
          crossings.stream()
              .limit(MOST_NAMED)
              .map(crossing -> Checks.format("%.9g", crossing.point().lambda()))
              .collect(
                  Collectors.joining(
                      ", ",
                      crossings.size() == 1
                          ? "It passed a branch point at lambda = "
                          : "It passed branch points at lambda = ",
                      crossings.size() > MOST_NAMED
                          ? " and " + (crossings.size() - MOST_NAMED) + " more"
                          : "")));
    }
    if (!sought) {
      sentences.add(
          "Branch points were not looked for in full, since the derivative could not be factored");
    }
    return new Branch<>(points, folds, complete, String.join(". ", sentences));
  }
}
