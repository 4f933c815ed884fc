package dev.riesz.solve.internal.flow;

import dev.riesz.internal.Checks;

/**
 * An explicit Runge–Kutta scheme with its step.
 *
 * @param rows the rows of the Butcher tableau from the second stage on; the last holds the weights
 *     that give the new state
 * @param firstStep the fixed step, or the first one that an adaptive scheme tries
 * @param accuracy the error allowed in a step relative to the distance moved, or 0 for a fixed step
 */
@SuppressWarnings({"ArrayRecordComponent", "MutablePublicArray"}) // never compared or changed
public record Tableau(double[][] rows, double firstStep, double accuracy) {
  public static final double[][] EULER = {{1}};
  public static final double[][] CLASSICAL = {
    {0.5}, {0, 0.5}, {0, 0, 1}, {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}
  };
  public static final double[][] DORMAND_PRINCE = {
    {1.0 / 5},
    {3.0 / 40, 9.0 / 40},
    {44.0 / 45, -56.0 / 15, 32.0 / 9},
    {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
    {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
    {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}
  };

  /** The fifth-order weights less the fourth-order ones; the last is for the slope at the end. */
  static final double[] ERROR_WEIGHTS = {
    71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40
  };

  public Tableau {
    Checks.positive(firstStep, "the time step");
  }
}
