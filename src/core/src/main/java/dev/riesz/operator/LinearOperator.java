package dev.riesz.operator;

import dev.riesz.internal.Checks;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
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
public interface LinearOperator<X, Y> extends FrechetDifferentiable<X, Y> {
  /** Returns the space of arguments. */
  @Override
  HilbertSpace<X> domain();

  /** Returns the space of results. */
  @Override
  HilbertSpace<Y> codomain();

  /** Returns Ax, which may be x itself. Leaves x unchanged. */
  @Override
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

  /**
   * Returns this operator's own solver, if it has one. Solvers and pseudoinverses then take their
   * linear steps by it.
   */
  default Optional<LeastSquaresSolver<X, Y>> solver() {
    return Optional.empty();
  }

  /**
   * Returns this operator with a solver of its own. A multiple of the result keeps the solver; a
   * sum or a composition does not. Nor is it used for a step under a robust loss or with an active
   * bound, since those change the operator.
   */
  default LinearOperator<X, Y> withSolver(LeastSquaresSolver<X, Y> solver) {
    return new Composite.Annotated<>(this, solver);
  }

  /** Returns A*. */
  default LinearOperator<Y, X> adjoint() {
    return new Adjoint<>(this);
  }

  /** Returns A, since a linear map is its own derivative. */
  @Override
  default LinearOperator<X, Y> derivative(X x) {
    return this;
  }

  /** Returns A + B. The two must have equal domains and equal codomains. */
  default LinearOperator<X, Y> plus(LinearOperator<X, Y> b) {
    Spaces.requireEqual(domain(), b.domain(), "a sum");
    Spaces.requireEqual(codomain(), b.codomain(), "a sum");
    return new Composite.Sum<>(this, b);
  }

  /** Returns c·A. */
  @Override
  default LinearOperator<X, Y> times(double c) {
    return new Composite.Multiple<>(Checks.finite(c, "the factor"), this);
  }

  /** Returns AB. The codomain of B must equal the domain of A. */
  default <W> LinearOperator<W, Y> compose(LinearOperator<W, X> b) {
    Spaces.requireEqual(b.codomain(), domain(), "a composition");
    if (this instanceof DiagonalOperator<?> d && b.matrix().isPresent()) {
      return ofMatrix(b.domain(), codomain(), d.scaleRows(b.matrix().get()));
    }
    if (b instanceof DiagonalOperator<?> d && matrix().isPresent()) {
      return ofMatrix(b.domain(), codomain(), d.scaleColumns(matrix().get()));
    }
    return new Composite.Product<>(this, b);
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
   * is G⁻¹MᵀH, where G and H are the Gram matrices of the domain and the codomain. Each map gets an
   * array of its own, which it may overwrite and return.
   */
  static <X, Y> LinearOperator<X, Y> ofTranspose(
      HilbertSpace<X> domain,
      HilbertSpace<Y> codomain,
      UnaryOperator<double[]> apply,
      UnaryOperator<double[]> transpose) {
    return new ComponentOperator<>(domain, codomain, apply, transpose, /* matrix= */ null);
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
