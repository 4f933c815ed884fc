package dev.riesz.operator;

import dev.riesz.operator.internal.Approximate;
import dev.riesz.space.HilbertSpace;
import java.util.Optional;
import java.util.function.Predicate;

/** x ↦ F(G(x)), with the chain rule. */
record Composition<W, X, Y>(FrechetDifferentiable<X, Y> outer, FrechetDifferentiable<W, X> inner)
    implements FrechetDifferentiable<W, Y>, Approximate {
  @Override
  public HilbertSpace<W> domain() {
    return inner.domain();
  }

  @Override
  public HilbertSpace<Y> codomain() {
    return outer.codomain();
  }

  @Override
  public Y apply(W w) {
    return outer.apply(inner.apply(w));
  }

  @Override
  public LinearOperator<W, Y> derivative(W w) {
    return linearize(w).derivative().get();
  }

  @Override
  public Linearization<W, Y> linearize(W w) {
    Linearization<W, X> first = inner.linearize(w);
    // The outer derivative may keep its point, so that must not be a buffer of the inner map.
    Linearization<X, Y> second = outer.linearize(inner.codomain().scale(1, first.value()));
    return new Linearization<>(
        second.value(), () -> second.derivative().get().compose(first.derivative().get()));
  }

  @Override
  public boolean isDefinedAt(W w) {
    return inner.isDefinedAt(w)
        && (outer instanceof LinearOperator<?, ?> || outer.isDefinedAt(inner.apply(w)));
  }

  @Override
  public Optional<String> whyUndefinedAt(W x) {
    return inner.isDefinedAt(x) ? outer.whyUndefinedAt(inner.apply(x)) : inner.whyUndefinedAt(x);
  }

  @Override
  public FrechetDifferentiable<W, Y> definedWhere(Predicate<W> region) {
    return new Composition<>(outer, inner.definedWhere(region));
  }

  @Override
  public Accuracy accuracy() {
    return Accuracy.of(outer, inner);
  }
}
