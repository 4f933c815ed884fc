package dev.riesz.solve;

import static dev.riesz.internal.Checks.format;

import java.util.OptionalInt;

/** One line of a solver's history: an accepted point, and the step that led to it. */
public final class Iteration {
  private final int index;
  private final double residualNorm;
  private final double cost;
  private final double time;
  private final double stepLength;
  private final OptionalInt rank;
  private final boolean finishing;

  Iteration(int index, double timeBefore, Step<?, ?> step) {
    this.index = index;
    this.residualNorm = step.to().plainNorm();
    this.cost = step.to().norm() * step.to().norm() / 2;
    this.time = timeBefore + step.length();
    this.stepLength = step.length();
    this.rank = step.rank();
    this.finishing = step.kind() == Step.Kind.FINISHING;
  }

  /** Returns the number of steps so far; the start has 0. */
  public int index() {
    return index;
  }

  /** Returns ‖F(x)‖. */
  public double residualNorm() {
    return residualNorm;
  }

  /** Returns V = ½‖F(x)‖², or the robust cost under a {@link Loss}. */
  public double cost() {
    return cost;
  }

  /** Returns the sum of the step lengths so far, which for a flow is its time. */
  public double time() {
    return time;
  }

  /** Returns the step's length as a multiple of the method's full step, or a flow's time step. */
  public double stepLength() {
    return stepLength;
  }

  /** Returns the numerical rank of the derivative behind the step, unless that ran matrix-free. */
  public OptionalInt rank() {
    return rank;
  }

  /**
   * Returns whether the step came after V had stopped resolving progress. Such a step is accepted
   * because the corrections shrink, and may move V by a rounding error either way.
   */
  public boolean finishing() {
    return finishing;
  }

  @Override
  public String toString() {
    return format("%d: V = %.9e, step length %.3g", index, cost(), stepLength)
        + (rank.isPresent() ? ", rank " + rank.getAsInt() : "")
        + (finishing ? ", finishing" : "");
  }
}
