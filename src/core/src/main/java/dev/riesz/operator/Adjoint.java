package dev.riesz.operator;

import dev.riesz.space.HilbertSpace;

/** A*, as a view of A. */
record Adjoint<X, Y>(LinearOperator<Y, X> adjoint) implements LinearOperator<X, Y> {
  @Override
  public HilbertSpace<X> domain() {
    return adjoint.codomain();
  }

  @Override
  public HilbertSpace<Y> codomain() {
    return adjoint.domain();
  }

  @Override
  public Y apply(X x) {
    return adjoint.applyAdjoint(x);
  }

  @Override
  public X applyAdjoint(Y y) {
    return adjoint.apply(y);
  }

  @Override
  public Y applyInto(X x, Y target) {
    return adjoint.applyAdjointInto(x, target);
  }

  @Override
  public X applyAdjointInto(Y y, X target) {
    return adjoint.applyInto(y, target);
  }
}
