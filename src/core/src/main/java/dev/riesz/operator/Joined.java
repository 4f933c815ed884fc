package dev.riesz.operator;

import dev.riesz.operator.internal.Approximate;
import dev.riesz.space.HilbertSpace;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Two maps of one unknown, joined linearly: their sum, or their pair. */
record Joined<X, A, B, Y>(
    FrechetDifferentiable<X, A> f,
    FrechetDifferentiable<X, B> g,
    HilbertSpace<Y> codomain,
    BiFunction<A, B, Y> values,
    BiFunction<LinearOperator<X, A>, LinearOperator<X, B>, LinearOperator<X, Y>> derivatives)
    implements FrechetDifferentiable<X, Y>, Approximate {
  @Override
  public HilbertSpace<X> domain() {
    return f.domain();
  }

  @Override
  public Y apply(X x) {
    return join(f.apply(x), () -> g.apply(x));
  }

  /** Copies, since either value may be x itself, or a buffer that the two maps share. */
  private Y join(A first, Supplier<B> second) {
    return values.apply(f.codomain().scale(1, first), g.codomain().scale(1, second.get()));
  }

  @Override
  public LinearOperator<X, Y> derivative(X x) {
    return derivatives.apply(f.derivative(x), g.derivative(x));
  }

  @Override
  public Linearization<X, Y> linearize(X x) {
    Linearization<X, A> first = f.linearize(x);
    Linearization<X, B> second = g.linearize(x);
    return new Linearization<>(
        join(first.value(), second::value),
        () -> derivatives.apply(first.derivative().get(), second.derivative().get()));
  }

  @Override
  public boolean isDefinedAt(X x) {
    return f.isDefinedAt(x) && g.isDefinedAt(x);
  }

  @Override
  public Optional<String> whyUndefinedAt(X x) {
    return f.isDefinedAt(x) ? g.whyUndefinedAt(x) : f.whyUndefinedAt(x);
  }

  @Override
  public FrechetDifferentiable<X, Y> definedWhere(Predicate<X> region) {
    return new Joined<>(
        f.definedWhere(region), g.definedWhere(region), codomain, values, derivatives);
  }

  @Override
  public Accuracy accuracy() {
    return Accuracy.of(f, g);
  }
}
