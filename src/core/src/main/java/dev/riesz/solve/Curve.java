package dev.riesz.solve;

import dev.riesz.solve.internal.continuation.Trace;
import java.util.List;

/**
 * A {@link Branch}, with the branch points on it and whether it closes.
 *
 * @param <X> the vectors of the domain
 */
public final class Curve<X> {
  private final Branch<X> branch;
  private final List<BranchPoint<X>> branchPoints;
  private final boolean searched;
  private final boolean closed;

  Curve(Trace<X> trace) {
    branch = trace.branch();
    branchPoints = trace.crossings().stream().map(BranchPoint::new).toList();
    searched = trace.wasSearched();
    closed = trace.isClosed();
  }

  /** Returns the points, the folds and why the curve ends. */
  public Branch<X> branch() {
    return branch;
  }

  /** Returns the branch points that were found, in their order. They are among the points. */
  public List<BranchPoint<X>> branchPoints() {
    return branchPoints;
  }

  /**
   * Returns whether every step was searched for branch points, which needs the entries of the
   * derivative. If not, an empty list of them does not mean that there are none.
   */
  public boolean wasSearched() {
    return searched;
  }

  /** Returns whether the curve came back to its start, which is then its last point too. */
  public boolean isClosed() {
    return closed;
  }

  @Override
  public String toString() {
    return branch.toString();
  }
}
