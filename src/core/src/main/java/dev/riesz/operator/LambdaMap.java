package dev.riesz.operator;

import dev.riesz.operator.internal.Approximate;
import dev.riesz.space.HilbertSpace;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * A differentiable map that is given by functions for its value, its linearisation and its region
 * of definition.
 */
record LambdaMap<X, Y>(
    HilbertSpace<X> domain,
    HilbertSpace<Y> codomain,
    Function<X, Y> value,
    Function<X, Linearization<X, Y>> both,
    Predicate<X> region,
    Function<X, Optional<String>> whyUndefined,
    Approximate.Accuracy accuracy)
    implements FrechetDifferentiable<X, Y>, Approximate {
  @Override
  public Y apply(X x) {
    return codomain.requireMember(value.apply(domain.requireMember(x, "the argument")), "F(x)");
  }

  @Override
  public LinearOperator<X, Y> derivative(X x) {
    return linearize(x).derivative().get();
  }

  @Override
  public Linearization<X, Y> linearize(X x) {
    return both.apply(domain.requireMember(x, "the argument"));
  }

  @Override
  public boolean isDefinedAt(X x) {
    return region.test(x);
  }

  @Override
  public Optional<String> whyUndefinedAt(X x) {
    return whyUndefined.apply(x);
  }
}
