package dev.riesz.solve;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;

/** How a continuous method follows its flow: an explicit Runge–Kutta scheme and its step. */
public final class Integrator {
  private static final double[][] DORMAND_PRINCE = {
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

  /** Butcher's rows from the second stage on; the last row gives the new state. */
  final double[][] rows;

  final double firstStep;

  /** 0 for a fixed step. */
  final double accuracy;

  private Integrator(double[][] rows, double firstStep, double accuracy) {
    this.rows = rows;
    this.firstStep = Checks.positive(firstStep, "the time step");
    this.accuracy = accuracy;
  }

  /** Returns Euler's method with a fixed step: one slope for each step. */
  public static Integrator euler(double step) {
    return new Integrator(new double[][] {{1}}, step, 0);
  }

  /** Returns the classical fourth-order method with a fixed step: four slopes for each step. */
  public static Integrator rk4(double step) {
    return new Integrator(
        new double[][] {{0.5}, {0, 0.5}, {0, 0, 1}, {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}}, step, 0);
  }

  /**
   * Returns Dormand and Prince's pair of orders 5 and 4: six slopes for each step. The error of a
   * step is kept below this share of the distance that it moves.
   */
  public static Integrator adaptive(double accuracy) {
    require(
        accuracy >= 1e-13 && accuracy < 1,
        "the accuracy must be in [1e-13, 1), but is %s",
        accuracy);
    return new Integrator(DORMAND_PRINCE, 0.1, accuracy);
  }
}
