package dev.riesz.space.internal;

import static dev.riesz.internal.Checks.require;

import dev.riesz.space.ArraySpace;
import dev.riesz.space.Components;
import dev.riesz.space.Coordinates;
import dev.riesz.space.HilbertSpace;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An array space whose vectors are presented as another type, such as arrays of complex numbers.
 * Every operation converts to {@code double[]} and back, and both conversions make new objects.
 */
public final class ArrayView<V> implements HilbertSpace<V>, Coordinates<V>, Components<V> {
  private final String name;
  private final ArraySpace arrays;
  private final Function<V, double[]> unwrap;
  private final Function<double[], V> wrap;

  public ArrayView(
      String name, ArraySpace arrays, Function<V, double[]> unwrap, Function<double[], V> wrap) {
    this.name = name;
    this.arrays = arrays;
    this.unwrap = unwrap;
    this.wrap = wrap;
  }

  @Override
  public V zero() {
    return wrap.apply(arrays.zero());
  }

  @Override
  public V combine(double a, V x, double b, V y) {
    return wrap.apply(arrays.combine(a, toComponents(x), b, toComponents(y)));
  }

  @Override
  public double inner(V x, V y) {
    return arrays.inner(toComponents(x), toComponents(y));
  }

  @Override
  public V requireMember(V x, String called) {
    int length = unwrap.apply(x).length;
    require(
        length == dimension(),
        "%s has %d real components, but vectors of %s have %d",
        called,
        length,
        this,
        dimension());
    return x;
  }

  @Override
  public int dimension() {
    return arrays.dimension();
  }

  @Override
  public double[] toComponents(V x) {
    return arrays.requireMember(unwrap.apply(x), "a vector");
  }

  @Override
  public V fromComponents(double[] components) {
    return wrap.apply(arrays.requireMember(components, "a vector"));
  }

  @Override
  public double[] toCoordinates(V x) {
    return arrays.toCoordinates(toComponents(x));
  }

  @Override
  public V fromCoordinates(double[] coordinates) {
    return wrap.apply(arrays.fromCoordinates(coordinates));
  }

  @Override
  public double[] weights() {
    return arrays.weights();
  }

  @Override
  public double[] gram(double[] x) {
    return arrays.gram(x);
  }

  @Override
  public double[] gramInverse(double[] x) {
    return arrays.gramInverse(x);
  }

  @Override
  public Optional<Coordinates<V>> coordinates() {
    return Optional.of(this);
  }

  @Override
  public Optional<Components<V>> components() {
    return Optional.of(this);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ArrayView<?> that
        && name.equals(that.name)
        && arrays.equals(that.arrays);
  }

  @Override
  public int hashCode() {
    return arrays.hashCode();
  }

  @Override
  public String toString() {
    return name;
  }
}
