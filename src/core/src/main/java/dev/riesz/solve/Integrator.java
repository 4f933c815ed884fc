package dev.riesz.solve;

import static dev.riesz.internal.Checks.require;

import dev.riesz.solve.internal.flow.Tableau;

/** How a continuous method follows its flow: an explicit Runge–Kutta scheme and its step. */
public final class Integrator {

  /** The first adaptive step: a tenth of the time scale 1 on which the flows move. */
  private static final double FIRST_STEP = 0.1;

  /** A finer accuracy would be lost in the rounding error of a step. */
  private static final double FINEST_ACCURACY = 1e-13;

  final Tableau tableau;

  private Integrator(Tableau tableau) {
    this.tableau = tableau;
  }

  /** Returns Euler's method with a fixed step: one slope for each step. */
  public static Integrator euler(double step) {
    return new Integrator(new Tableau(Tableau.EULER, step, 0));
  }

  /** Returns the classical fourth-order method with a fixed step: four slopes for each step. */
  public static Integrator rk4(double step) {
    return new Integrator(new Tableau(Tableau.CLASSICAL, step, 0));
  }

  /**
   * Returns Dormand and Prince's pair of orders 5 and 4: six slopes for each step. The error of a
   * step is kept below this share of the distance that it moves.
   */
  public static Integrator adaptive(double accuracy) {
    require(
        accuracy >= FINEST_ACCURACY && accuracy < 1,
        "the accuracy must be in [1e-13, 1), but is %s",
        accuracy);
    return new Integrator(new Tableau(Tableau.DORMAND_PRINCE, FIRST_STEP, accuracy));
  }
}
