package dev.riesz.commons;

import org.apache.commons.math3.fitting.leastsquares.LeastSquaresOptimizer;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresProblem.Evaluation;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/** The final evaluation with the two counts. Commons Math's own class for this is not public. */
record CommonsOptimum(Evaluation last, int evaluations, int iterations)
    implements LeastSquaresOptimizer.Optimum {
  @Override
  public int getEvaluations() {
    return evaluations;
  }

  @Override
  public int getIterations() {
    return iterations;
  }

  @Override
  public RealMatrix getCovariances(double threshold) {
    return last.getCovariances(threshold);
  }

  @Override
  public RealVector getSigma(double threshold) {
    return last.getSigma(threshold);
  }

  @Override
  public double getRMS() {
    return last.getRMS();
  }

  @Override
  public RealMatrix getJacobian() {
    return last.getJacobian();
  }

  @Override
  public double getCost() {
    return last.getCost();
  }

  @Override
  public RealVector getResiduals() {
    return last.getResiduals();
  }

  @Override
  public RealVector getPoint() {
    return last.getPoint();
  }
}
