package dev.riesz.solve;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.operator.Operators;
import java.util.Arrays;

/** Products with a diagonal matrix on components, which keep the matrix behind an operator. */
final class Diagonals {
  private Diagonals() {}

  /** A·diag(d). A factor of 0 also removes a column that is not finite. */
  static <X, Y> LinearOperator<X, Y> scaleColumns(LinearOperator<X, Y> a, double[] d) {
    if (a.matrix().isEmpty()) {
      return a.compose(Operators.diagonal(a.domain(), d));
    }
    double[][] columns = a.matrix().get().toColumns();
    Arrays.setAll(
        columns, j -> d[j] == 0 ? new double[columns[j].length] : Vectors.times(d[j], columns[j]));
    return LinearOperator.ofMatrix(a.domain(), a.codomain(), Matrix.ofColumns(columns));
  }

  /** diag(d)·A. */
  static <X, Y> LinearOperator<X, Y> scaleRows(double[] d, LinearOperator<X, Y> a) {
    if (a.matrix().isEmpty()) {
      return Operators.diagonal(a.codomain(), d).compose(a);
    }
    double[][] columns = a.matrix().get().toColumns();
    for (double[] column : columns) {
      Vectors.product(d, column, column);
    }
    return LinearOperator.ofMatrix(a.domain(), a.codomain(), Matrix.ofColumns(columns));
  }
}
