package dev.riesz.space;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * Pairs of vectors, with the sum of the two inner products. It has coordinates or components if
 * both factors have, the first factor's coming first. Nest it for more factors.
 *
 * @param first the first factor
 * @param second the second factor
 * @param <A> the vectors of the first factor
 * @param <B> the vectors of the second factor
 */
public record ProductSpace<A, B>(HilbertSpace<A> first, HilbertSpace<B> second)
    implements HilbertSpace<Pair<A, B>> {
  @Override
  public Pair<A, B> zero() {
    return new Pair<>(first.zero(), second.zero());
  }

  @Override
  public Pair<A, B> combine(double a, Pair<A, B> x, double b, Pair<A, B> y) {
    return new Pair<>(
        first.combine(a, x.first(), b, y.first()), second.combine(a, x.second(), b, y.second()));
  }

  @Override
  public Pair<A, B> combineInto(double a, Pair<A, B> x, double b, Pair<A, B> y, Pair<A, B> target) {
    return new Pair<>(
        first.combineInto(a, x.first(), b, y.first(), target.first()),
        second.combineInto(a, x.second(), b, y.second(), target.second()));
  }

  @Override
  public double inner(Pair<A, B> x, Pair<A, B> y) {
    return first.inner(x.first(), y.first()) + second.inner(x.second(), y.second());
  }

  @Override
  public Pair<A, B> requireMember(Pair<A, B> x, String name) {
    first.requireMember(x.first(), "the first part of " + name);
    second.requireMember(x.second(), "the second part of " + name);
    return x;
  }

  @Override
  public Optional<Coordinates<Pair<A, B>>> coordinates() {
    return first
        .coordinates()
        .flatMap(a -> second.coordinates().map(b -> new BothCoordinates<>(a, b)));
  }

  @Override
  public Optional<Components<Pair<A, B>>> components() {
    return first
        .components()
        .flatMap(a -> second.components().map(b -> new BothComponents<>(a, b)));
  }

  private static Pair<double[], double[]> split(double[] x, int head, int whole) {
    Checks.length(x, whole, "the array");
    return new Pair<>(Arrays.copyOf(x, head), Arrays.copyOfRange(x, head, whole));
  }

  private record BothCoordinates<A, B>(Coordinates<A> a, Coordinates<B> b)
      implements Coordinates<Pair<A, B>> {
    @Override
    public int dimension() {
      return a.dimension() + b.dimension();
    }

    @Override
    public double[] toCoordinates(Pair<A, B> x) {
      return Vectors.concat(a.toCoordinates(x.first()), b.toCoordinates(x.second()));
    }

    @Override
    public Pair<A, B> fromCoordinates(double[] coordinates) {
      Pair<double[], double[]> parts = split(coordinates, a.dimension(), dimension());
      return new Pair<>(a.fromCoordinates(parts.first()), b.fromCoordinates(parts.second()));
    }
  }

  private record BothComponents<A, B>(Components<A> a, Components<B> b)
      implements Components<Pair<A, B>> {
    @Override
    public int dimension() {
      return a.dimension() + b.dimension();
    }

    @Override
    public double[] toComponents(Pair<A, B> x) {
      return Vectors.concat(a.toComponents(x.first()), b.toComponents(x.second()));
    }

    @Override
    public Pair<A, B> fromComponents(double[] components) {
      Pair<double[], double[]> parts = split(components, a.dimension(), dimension());
      return new Pair<>(a.fromComponents(parts.first()), b.fromComponents(parts.second()));
    }

    @Override
    public double[] weights() {
      return Vectors.concat(a.weights(), b.weights());
    }

    @Override
    public double[] gram(double[] x) {
      return each(x, a::gram, b::gram);
    }

    @Override
    public double[] gramInverse(double[] x) {
      return each(x, a::gramInverse, b::gramInverse);
    }

    private double[] each(double[] x, UnaryOperator<double[]> f, UnaryOperator<double[]> g) {
      Pair<double[], double[]> parts = split(x, a.dimension(), dimension());
      return Vectors.concat(f.apply(parts.first()), g.apply(parts.second()));
    }
  }
}
