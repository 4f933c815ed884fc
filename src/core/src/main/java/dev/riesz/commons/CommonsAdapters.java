package dev.riesz.commons;

import static dev.riesz.internal.Checks.require;

import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.ArrayView;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealLinearOperator;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/** Commons Math's vectors and operators as Riesz's. */
public final class CommonsAdapters {
  private CommonsAdapters() {}

  /** Returns the vectors of dimension n with the dot product. */
  public static HilbertSpace<RealVector> space(int n) {
    return new ArrayView<>(
        "RealVector(" + n + ")", EuclideanSpace.of(n), RealVector::toArray, ArrayRealVector::new);
  }

  /** Returns a copy of a matrix as an operator between two such spaces. */
  public static LinearOperator<RealVector, RealVector> matrix(RealMatrix matrix) {
    return LinearOperator.ofMatrix(
        space(matrix.getColumnDimension()),
        space(matrix.getRowDimension()),
        Matrix.ofRows(matrix.getData()));
  }

  /** Returns a view of an operator, which must be transposable, between two such spaces. */
  public static LinearOperator<RealVector, RealVector> operator(RealLinearOperator operator) {
    if (operator instanceof RealMatrix entries && !operator.isTransposable()) {
      return matrix(entries);
    }
    require(
        operator.isTransposable(),
        "the operator has no adjoint: override operateTranspose and isTransposable");
    return LinearOperator.of(
        space(operator.getColumnDimension()),
        space(operator.getRowDimension()),
        operator::operate,
        operator::operateTranspose);
  }
}
