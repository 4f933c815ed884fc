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
 * What a loss needs of a space: functions of each entry of a vector. A space whose entries do not
 * fit one array implements this itself.
 */
public interface Entrywise<V> {
  /** A function that can be sent to where the entries are. */
  @FunctionalInterface
  interface Curve extends DoubleUnaryOperator, Serializable {}

  long size();

  V map(V x, Curve f);

  /** The mean of f over the entries, without weights. */
  double mean(V x, Curve f);

  /** The value and the derivative of f applied to each entry of a map's value. */
  default <X> Linearization<X, V> map(Linearization<X, V> local, Curve f, Curve slope) {
    return new Linearization<>(
        map(local.value(), f), () -> scaled(local.derivative().get(), map(local.value(), slope)));
  }

  /** An operator with each entry of its results multiplied by a factor. */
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
