package dev.riesz.operator;

import dev.riesz.operator.internal.Approximate;
import dev.riesz.space.HilbertSpace;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * x ↦ F(x) − data. It returns F's own derivative, and so keeps any matrix or solver that this has.
 */
record Shifted<X, Y>(FrechetDifferentiable<X, Y> f, Y data)
    implements FrechetDifferentiable<X, Y>, Approximate {
  @Override
  public HilbertSpace<X> domain() {
    return f.domain();
  }

  @Override
  public HilbertSpace<Y> codomain() {
    return f.codomain();
  }

  @Override
  public Y apply(X x) {
    return codomain().subtract(f.apply(x), data);
  }

  @Override
  public LinearOperator<X, Y> derivative(X x) {
    return f.derivative(x);
  }

  @Override
  public Linearization<X, Y> linearize(X x) {
    Linearization<X, Y> local = f.linearize(x);
    return new Linearization<>(
        codomain().subtract(codomain().requireMember(local.value(), "F(x)"), data),
        local.derivative());
  }

  @Override
  public boolean isDefinedAt(X x) {
    return f.isDefinedAt(x);
  }

  @Override
  public Optional<String> whyUndefinedAt(X x) {
    return f.whyUndefinedAt(x);
  }

  @Override
  public FrechetDifferentiable<X, Y> definedWhere(Predicate<X> region) {
    return new Shifted<>(f.definedWhere(region), data);
  }

  @Override
  public Accuracy accuracy() {
    return Accuracy.of(f);
  }
}
