package dev.riesz.control;

import dev.riesz.solve.Solution;
import java.util.List;

/**
 * The controls that a solver found, with the trajectory that they produce.
 *
 * @param solution all controls, the terminal miss and the stop reason
 * @param trajectory the states x[0] to x[N]
 * @param impulses the controls that are not zero, in order of time
 */
public record Manoeuvre(
    Solution<double[]> solution, List<double[]> trajectory, List<Impulse> impulses) {
  /** The most impulses that {@link #toString} lists. Beyond that it gives only their number. */
  private static final int MOST_PRINTED = 20;

  /**
   * One nonzero control.
   *
   * @param step its step, counted from 0
   * @param control which control it is, counted from 0
   * @param value its value, held over that step
   */
  public record Impulse(int step, int control, double value) {}

  @Override
  public String toString() {
    return solution
        + (impulses.size() <= MOST_PRINTED
            ? "; " + impulses
            : "; " + impulses.size() + " nonzero controls");
  }
}
