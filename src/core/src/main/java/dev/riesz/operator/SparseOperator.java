package dev.riesz.operator;

import dev.riesz.internal.Sparse;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.OrthonormalSpace;
import dev.riesz.space.internal.Spaces;

/**
 * A sparse matrix on components. Between array spaces with diagonal Gram matrices the adjoint is a
 * sparse matrix too, and both products are made in place, with no copy.
 */
record SparseOperator<X, Y>(LinearOperator<X, Y> general, Sparse forward, Sparse backward)
    implements LinearOperator<X, Y> {
  static <X, Y> LinearOperator<X, Y> of(
      HilbertSpace<X> domain, HilbertSpace<Y> codomain, Sparse matrix) {
    Sparse transpose = matrix.transpose();
    LinearOperator<X, Y> general =
        LinearOperator.ofTranspose(domain, codomain, matrix::times, transpose::times);
    if (!Spaces.isDiagonal(domain) || !Spaces.isDiagonal(codomain)) {
      return general;
    }
    if (domain instanceof OrthonormalSpace && codomain instanceof OrthonormalSpace) {
      return new SparseOperator<>(general, matrix, transpose);
    }
    return new SparseOperator<>(
        general,
        matrix,
        transpose.weighted(
            domain.components().orElseThrow().weights(),
            codomain.components().orElseThrow().weights()));
  }

  @Override
  public HilbertSpace<X> domain() {
    return general.domain();
  }

  @Override
  public HilbertSpace<Y> codomain() {
    return general.codomain();
  }

  @Override
  public Y apply(X x) {
    return applyInto(x, codomain().zero());
  }

  @Override
  public X applyAdjoint(Y y) {
    return applyAdjointInto(y, domain().zero());
  }

  @Override
  public Y applyInto(X x, Y target) {
    return multiplied(
            forward,
            domain().requireMember(x, "the argument"),
            codomain().requireMember(target, "the target"))
        ? target
        : general.apply(x);
  }

  @Override
  public X applyAdjointInto(Y y, X target) {
    return multiplied(
            backward,
            codomain().requireMember(y, "the argument"),
            domain().requireMember(target, "the target"))
        ? target
        : general.applyAdjoint(y);
  }

  private static boolean multiplied(Sparse matrix, Object argument, Object target) {
    if (argument instanceof double[] from && target instanceof double[] to && from != to) {
      matrix.times(from, to);
      return true;
    }
    return false;
  }
}
