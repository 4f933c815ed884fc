package dev.riesz.autodiff.internal.ode;

/**
 * What an integration must achieve, and what it may spend.
 *
 * @param relative the error to aim at in each state, as a share of that state's own size
 * @param absolute for each state, an error that is always acceptable
 * @param mostSteps the limit on steps from one stop to the next
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record Tolerances(double relative, double[] absolute, int mostSteps) {
  /**
   * The relative size that a step's error estimate may have. The estimate is of order h⁶ and the
   * error of the solution of order h⁹, so it may be the tolerance to the power 6/9. The factor is
   * that of Hairer and Wanner's RADAU.
   */
  double forEstimate() {
    return 0.1 * Math.pow(relative, 2.0 / 3);
  }
}
