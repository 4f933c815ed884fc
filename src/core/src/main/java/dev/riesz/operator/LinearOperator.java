package dev.riesz.operator;

import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * A bounded linear map A from one Hilbert space to another, with its adjoint: (Ax, y) = (x, A*y) in
 * the two spaces' own inner products. The adjoint is the transpose only where both are Euclidean;
 * {@link #ofMatrix} and {@link #ofTranspose} derive it for you.
 *
 * @param <X> the vectors of the domain
 * @param <Y> the vectors of the codomain
 */
public interface LinearOperator<X, Y> {
  /** Returns the space of arguments. */
  HilbertSpace<X> domain();

  /** Returns the space of results. */
  HilbertSpace<Y> codomain();

  /** Returns Ax, which may be x itself. Leaves x unchanged. */
  Y apply(X x);

  /** Returns A*y, which may be y itself. Leaves y unchanged. */
  X applyAdjoint(Y y);

  /**
   * Returns Ax, and may overwrite {@code target} to hold it. The target may be x; the result
   * aliases no argument but the target.
   */
  default Y applyInto(X x, Y target) {
    Y y = apply(x);
    return codomain().combineInto(1, y, 0, y, target);
  }

  /** Returns A*y, on the terms of {@link #applyInto}. */
  default X applyAdjointInto(Y y, X target) {
    X x = applyAdjoint(y);
    return domain().combineInto(1, x, 0, x, target);
  }

  /** Returns the dense matrix that maps components to components, if one is at hand. */
  default Optional<Matrix> matrix() {
    return Optional.empty();
  }

  /** Returns A*. */
  default LinearOperator<Y, X> adjoint() {
    return new Adjoint<>(this);
  }

  /** Returns the operator with these two maps. The second must be the true adjoint. */
  static <X, Y> LinearOperator<X, Y> of(
      HilbertSpace<X> domain,
      HilbertSpace<Y> codomain,
      Function<X, Y> apply,
      Function<Y, X> adjoint) {
    return new LambdaOperator<>(domain, codomain, apply, adjoint);
  }

  /**
   * Returns the operator x ↦ Mx on components, given M and its plain transpose as maps. The adjoint
   * is G⁻¹MᵀH, where G and H are the Gram matrices of the domain and the codomain.
   */
  static <X, Y> LinearOperator<X, Y> ofTranspose(
      HilbertSpace<X> domain,
      HilbertSpace<Y> codomain,
      UnaryOperator<double[]> apply,
      UnaryOperator<double[]> transpose) {
    return new ComponentOperator<>(domain, codomain, apply, transpose, null);
  }

  /** Returns the operator x ↦ Mx on components, with the adjoint of {@link #ofTranspose}. */
  static <X, Y> LinearOperator<X, Y> ofMatrix(
      HilbertSpace<X> domain, HilbertSpace<Y> codomain, Matrix matrix) {
    return new ComponentOperator<>(
        domain, codomain, matrix::times, matrix.transpose()::times, matrix);
  }

  /** Returns the operator between Euclidean spaces whose matrix has these rows. */
  static LinearOperator<double[], double[]> ofMatrix(double[]... rows) {
    Matrix matrix = Matrix.ofRows(rows);
    return ofMatrix(
        EuclideanSpace.of(matrix.columnCount()), EuclideanSpace.of(matrix.rowCount()), matrix);
  }
}
