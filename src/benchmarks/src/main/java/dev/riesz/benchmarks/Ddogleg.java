package dev.riesz.benchmarks;

import dev.riesz.internal.Vectors;
import org.ddogleg.optimization.FactoryOptimization;
import org.ddogleg.optimization.UtilOptimize;
import org.ddogleg.optimization.functions.FunctionNtoM;
import org.ddogleg.optimization.functions.FunctionNtoMxN;
import org.ejml.data.DMatrixRMaj;

/** A {@link TanhFit} by ddogleg's Levenberg–Marquardt, in its faster form with Cholesky. */
final class Ddogleg implements FunctionNtoM, FunctionNtoMxN<DMatrixRMaj> {
  private final TanhFit fit;

  private Ddogleg(TanhFit fit) {
    this.fit = fit;
  }

  /** Returns the final ‖F‖. */
  static double solve(TanhFit fit) {
    var optimizer = FactoryOptimization.levenbergMarquardt(null, false);
    Ddogleg function = new Ddogleg(fit);
    optimizer.setFunction(function, function);
    optimizer.initialize(new double[fit.n], 1e-10, 1e-12);
    UtilOptimize.process(optimizer, 500);
    return Math.sqrt(2 * optimizer.getFunctionValue());
  }

  @Override
  public void process(double[] x, double[] residual) {
    Vectors.combine(1, fit.model(x), -1, fit.y, residual);
  }

  @Override
  public void process(double[] x, DMatrixRMaj jacobian) {
    double[] model = fit.model(x);
    for (int i = 0; i < fit.m; i++) {
      double slope = 1 - model[i] * model[i];
      for (int j = 0; j < fit.n; j++) {
        jacobian.data[i * fit.n + j] = slope * fit.a[i][j];
      }
    }
  }

  @Override
  public DMatrixRMaj declareMatrixMxN() {
    return new DMatrixRMaj(fit.m, fit.n);
  }

  @Override
  public int getNumOfInputsN() {
    return fit.n;
  }

  @Override
  public int getNumOfOutputsM() {
    return fit.m;
  }
}
