package dev.riesz.operator;

import dev.riesz.internal.Vectors;
import dev.riesz.space.HilbertSpace;

/** A diagonal matrix on an array space with a diagonal Gram matrix, where it is its own adjoint. */
@SuppressWarnings("ArrayRecordComponent") // never compared
record DiagonalOperator<X>(HilbertSpace<X> domain, double[] factors)
    implements LinearOperator<X, X> {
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
    return apply(y);
  }

  @Override
  public X applyInto(X x, X target) {
    Vectors.product(
        factors,
        (double[]) domain.requireMember(x, "the argument"),
        (double[]) domain.requireMember(target, "the target"));
    return target;
  }

  @Override
  public X applyAdjointInto(X y, X target) {
    return applyInto(y, target);
  }
}
