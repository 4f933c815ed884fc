package dev.riesz.solve;

import static dev.riesz.internal.Checks.format;

import java.util.List;

/**
 * A curve of roots of F(x, λ), as {@link Continuation} has followed it.
 *
 * @param points the roots in their order, from the start on; none if no root was found there
 * @param folds the points at which λ turns back, which are among them
 * @param complete whether the curve reached the goal, or the test that was to end it
 * @param message why it ends
 * @param <X> the vectors of the domain
 */
public record Branch<X>(
    List<Point<X>> points, List<Point<X>> folds, boolean complete, String message) {
  /**
   * A root.
   *
   * @param x the unknowns
   * @param lambda the parameter
   * @param <X> the vectors of the domain
   */
  public record Point<X>(X x, double lambda) {}

  /** Copies the lists. */
  public Branch {
    points = List.copyOf(points);
    folds = List.copyOf(folds);
  }

  /**
   * Returns the last point.
   *
   * @throws IllegalStateException with the message, unless the branch is complete
   */
  public Point<X> end() {
    if (!complete) {
      throw new IllegalStateException("the branch is not complete: " + message);
    }
    return points.get(points.size() - 1);
  }

  @Override
  public String toString() {
    return format(
        "%d points, with folds at %s: %s",
        points.size(), folds.stream().map(fold -> format("%.9g", fold.lambda())).toList(), message);
  }
}
