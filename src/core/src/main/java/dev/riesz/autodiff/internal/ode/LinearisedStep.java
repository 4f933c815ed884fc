package dev.riesz.autodiff.internal.ode;

import static dev.riesz.autodiff.internal.ode.RadauTableau.STAGES;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.factor.Inverse;

/**
 * The derivative of one step of the integrator. A change is one array: that of the states, and then
 * that of the parameters.
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record LinearisedStep(double h, Sparse[] slopes, Inverse inverse) {
  /** The changes of the stages' increments. */
  double[] increments(double[] change) {
    int n = slopes[0].rows;
    double[] force = new double[STAGES * n];
    for (int k = 0; k < force.length; k++) {
      force[k] = h * slopes[k / n].rowTimes(k % n, change);
    }
    return inverse.solve(force);
  }

  void advance(double[] change, double[] increments) {
    int n = slopes[0].rows;
    for (int i = 0; i < n; i++) {
      change[i] += increments[(STAGES - 1) * n + i];
    }
  }

  /** The transpose of the step, in place. */
  void retreat(double[] pull) {
    int n = slopes[0].rows;
    double[] last = new double[STAGES * n];
    System.arraycopy(pull, 0, last, (STAGES - 1) * n, n);
    double[] weights = inverse.solveTransposed(last);
    for (int k = 0; k < weights.length; k++) {
      slopes[k / n].addRow(k % n, h * weights[k], pull);
    }
  }
}
