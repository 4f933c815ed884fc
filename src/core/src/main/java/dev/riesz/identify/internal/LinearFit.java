package dev.riesz.identify.internal;

import dev.riesz.internal.Vectors;
import dev.riesz.linear.Route;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.EuclideanSpace;
import java.util.List;

/**
 * The solution of a linear least-squares problem. The columns are equilibrated first, so that the
 * numerical rank does not depend on their units.
 *
 * @param weights the coefficient of each column
 * @param error the norm of the residual
 */
@SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
public record LinearFit(double[] weights, double error) {
  /**
   * Fits a combination of the columns to the target. If a column is not finite, all weights are 0.
   */
  public static LinearFit of(List<double[]> columns, double[] target) {
    int n = columns.size();
    if (n == 0 || columns.stream().anyMatch(column -> !Double.isFinite(Vectors.norm(column)))) {
      return new LinearFit(new double[n], Vectors.norm(target));
    }
    var a =
        LinearOperator.ofMatrix(
            EuclideanSpace.of(n),
            EuclideanSpace.of(target.length),
            Matrix.ofColumns(columns.toArray(double[][]::new)));
    double[] weights =
        StepOptions.<double[]>exact(Route.DENSE)
            .prepare(a)
            .equilibrated()
            .solutions(target)
            .apply(0);
    return new LinearFit(weights, Vectors.norm(a.codomain().subtract(a.apply(weights), target)));
  }
}
