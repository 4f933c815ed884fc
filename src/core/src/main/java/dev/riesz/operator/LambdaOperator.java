package dev.riesz.operator;

import dev.riesz.space.HilbertSpace;
import java.util.function.Function;

/** A linear operator from a map and its adjoint. */
record LambdaOperator<X, Y>(
    HilbertSpace<X> domain,
    HilbertSpace<Y> codomain,
    Function<X, Y> forward,
    Function<Y, X> backward)
    implements LinearOperator<X, Y> {
  @Override
  public Y apply(X x) {
    return codomain.requireMember(
        forward.apply(domain.requireMember(x, "the argument")), "the operator's result");
  }

  @Override
  public X applyAdjoint(Y y) {
    return domain.requireMember(
        backward.apply(codomain.requireMember(y, "the argument")), "the adjoint's result");
  }
}
