package dev.riesz.solve;

import static dev.riesz.internal.Checks.format;

import dev.riesz.internal.Checks;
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

  private Iteration(
      int index,
      double residualNorm,
      double cost,
      double time,
      double stepLength,
      OptionalInt rank,
      boolean finishing) {
    this.index = Checks.atLeast(index, 0, "the index");
    this.residualNorm = residualNorm;
    this.cost = cost;
    this.time = time;
    this.stepLength = stepLength;
    this.rank = rank;
    this.finishing = finishing;
  }

  /** Returns the line for a point that full steps led to, for a {@link Solver} of your own. */
  public static Iteration of(int index, double residualNorm) {
    return of(
        index,
        residualNorm,
        residualNorm * residualNorm / 2,
        index,
        Math.min(index, 1),
        OptionalInt.empty(),
        false);
  }

  /** Returns the line whose accessors give these values. */
  public static Iteration of(
      int index,
      double residualNorm,
      double cost,
      double time,
      double stepLength,
      OptionalInt rank,
      boolean finishing) {
    return new Iteration(index, residualNorm, cost, time, stepLength, rank, finishing);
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
