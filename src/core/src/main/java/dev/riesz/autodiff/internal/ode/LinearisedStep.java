package dev.riesz.autodiff.internal.ode;

import static dev.riesz.autodiff.internal.ode.RadauTableau.STAGES;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.Inverse;
import java.util.Arrays;

/**
 * The derivative of one Radau step, which is the same step for the linearised equation.
 *
 * @param jacobians those of the rate at the stages
 * @param inverse that of the {@link StageMatrix} with these Jacobians
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record LinearisedStep(double h, Sparse[] jacobians, Inverse inverse) implements Transition {
  /** The course of a tangent's states over the step. */
  StepPolynomial path(double[] tangent) {
    int n = jacobians[0].rows;
    double[] rates = new double[STAGES * n];
    for (int s = 0; s < STAGES; s++) {
      for (int i = 0; i < n; i++) {
        rates[s * n + i] = h * jacobians[s].rowTimes(i, tangent);
      }
    }
    return new StepPolynomial(Arrays.copyOf(tangent, n), inverse.solve(rates), h);
  }

  /**
   * The same course after one step of iterative refinement. The pivots suit the sizes of the
   * states, and can cost a tangent of other proportions the digits of its small entries.
   */
  StepPolynomial refined(StepPolynomial path, double[] tangent, double[] mass) {
    int n = mass.length;
    double[] defect = new double[STAGES * n], stage = tangent.clone();
    for (int s = 0; s < STAGES; s++) {
      System.arraycopy(path.atNode(s), 0, stage, 0, n);
      double[] slope = path.plus(new double[n], RadauTableau.SLOPES[s]);
      for (int i = 0; i < n; i++) {
        defect[s * n + i] = h * jacobians[s].rowTimes(i, stage) - mass[i] * slope[i];
      }
    }
    double[] increments = inverse.solve(defect);
    Vectors.axpy(1, path.increments(), increments, 0, increments.length);
    return new StepPolynomial(path.start(), increments, h);
  }

  @Override
  public void advance(double[] tangent) {
    System.arraycopy(path(tangent).end(), 0, tangent, 0, jacobians[0].rows);
  }

  @Override
  public void retreat(double[] adjoint) {
    int n = jacobians[0].rows;
    double[] last = new double[STAGES * n];
    System.arraycopy(adjoint, 0, last, (STAGES - 1) * n, n);
    double[] weights = inverse.solveTransposed(last);
    for (int k = 0; k < weights.length; k++) {
      jacobians[k / n].addRow(k % n, h * weights[k], adjoint);
    }
  }
}
