package dev.riesz.operator.internal;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.Operators;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * Applies scalar functions to each entry of a vector, which is what a robust loss needs of the
 * space of residuals. {@link #of} provides it for any space with {@link Components}. A space whose
 * entries do not fit in one array, such as a distributed one, implements it itself.
 */
public interface Entrywise<V> {
  /**
   * A scalar function that is serialisable, so that it can be sent to the machines that hold the
   * entries.
   */
  @FunctionalInterface
  interface Curve extends DoubleUnaryOperator, Serializable {}

  /** The number of entries in a vector. */
  long size();

  V map(V x, Curve f);

  /** The mean of f over the entries, without weights. */
  double mean(V x, Curve f);

  /** Turns the linearisation of F into that of f applied to each entry of F, by the chain rule. */
  default <X> Linearization<X, V> map(Linearization<X, V> local, Curve f, Curve slope) {
    return new Linearization<>(
        map(local.value(), f), () -> scaled(local.derivative().get(), map(local.value(), slope)));
  }

  /** Returns diag(factors)·A. */
  <X> LinearOperator<X, V> scaled(LinearOperator<X, V> a, V factors);

  @SuppressWarnings("unchecked") // a space is entrywise in its own vectors
  static <V> Entrywise<V> of(HilbertSpace<V> space, String purpose) {
    if (space instanceof Entrywise<?> own) {
      return (Entrywise<V>) own;
    }
    Components<V> entries = Spaces.components(space, purpose);
    return new Entrywise<>() {
      @Override
      public long size() {
        return entries.dimension();
      }

      @Override
      public V map(V x, Curve f) {
        return entries.fromComponents(Vectors.map(entries.toComponents(x), f));
      }

      @Override
      public double mean(V x, Curve f) {
        return Arrays.stream(entries.toComponents(x)).map(f).average().orElseThrow();
      }

      @Override
      public <X> LinearOperator<X, V> scaled(LinearOperator<X, V> a, V factors) {
        return Operators.diagonal(space, entries.toComponents(factors)).compose(a);
      }
    };
  }
}
