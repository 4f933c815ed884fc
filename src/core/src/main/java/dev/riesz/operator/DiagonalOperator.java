package dev.riesz.operator;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.internal.Assembled;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/**
 * A diagonal matrix on {@link Components}. Composed with an operator that has a dense matrix, it
 * gives one that has a dense matrix too. On an array space with a diagonal Gram matrix it is its
 * own adjoint, and works in place.
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record DiagonalOperator<X>(HilbertSpace<X> domain, double[] factors)
    implements LinearOperator<X, X>, Assembled {
  @Override
  public Sparse entries() {
    return Sparse.diagonal(factors);
  }

  @Override
  public HilbertSpace<X> codomain() {
    return domain;
  }

  @Override
  public X apply(X x) {
    return applyInto(x, domain.zero());
  }

  @Override
  public X applyAdjoint(X y) {
    return applyAdjointInto(y, domain.zero());
  }

  @Override
  public X applyInto(X x, X target) {
    if (!Spaces.isDiagonal(domain)) {
      return general().apply(x);
    }
    Vectors.product(
        factors,
        (double[]) domain.requireMember(x, "the argument"),
        (double[]) domain.requireMember(target, "the target"));
    return target;
  }

  @Override
  public X applyAdjointInto(X y, X target) {
    return Spaces.isDiagonal(domain) ? applyInto(y, target) : general().applyAdjoint(y);
  }

  private LinearOperator<X, X> general() {
    UnaryOperator<double[]> stretch = x -> Vectors.product(factors, x, x);
    return LinearOperator.ofTranspose(domain, domain, stretch, stretch);
  }

  /** The matrix of diag(d)·A. */
  Matrix scaleRows(Matrix a) {
    double[][] columns = a.toColumns();
    for (double[] column : columns) {
      Vectors.product(factors, column, column);
    }
    return Matrix.ofColumns(columns);
  }

  /** The matrix of A·diag(d). A factor of 0 also removes a column that is not finite. */
  Matrix scaleColumns(Matrix a) {
    double[][] columns = a.toColumns();
    Arrays.setAll(
        columns,
        j ->
            factors[j] == 0
                ? new double[columns[j].length]
                : Vectors.times(factors[j], columns[j]));
    return Matrix.ofColumns(columns);
  }
}
