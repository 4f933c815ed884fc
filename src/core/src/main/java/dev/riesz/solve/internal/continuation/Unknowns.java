package dev.riesz.solve.internal.continuation;

import dev.riesz.internal.Vectors;
import dev.riesz.space.Components;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import dev.riesz.space.ProductSpace;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Divides the unknowns (x, λ) into those that have a unit of their own: each component of x, or all
 * of x if it has no components, and last λ. Arrays of sizes in this package have an entry for each.
 */
final class Unknowns<X> {
  final ProductSpace<X, double[]> space;
  final @Nullable Components<Pair<X, double[]>> components;

  /** The quadrature weights, scaled so that x as a whole counts as much as λ on every mesh. */
  final double[] weights;

  /** The index of λ. */
  final int lambda;

  Unknowns(HilbertSpace<X> states) {
    space = new ProductSpace<>(states, EuclideanSpace.of(1));
    components = space.components().orElse(null);
    double[] own = states.components().map(c -> Vectors.abs(c.weights())).orElse(new double[] {1});
    weights = Vectors.concat(Vectors.times(1 / Arrays.stream(own).sum(), own), new double[] {1});
    lambda = own.length;
  }

  static double lambdaOf(Pair<?, double[]> z) {
    return z.second()[0];
  }

  static double[] larger(double[] a, double[] b) {
    return Vectors.tabulate(a.length, i -> Math.max(a[i], b[i]));
  }

  double[] zeros() {
    return new double[weights.length];
  }

  Pair<X, double[]> alongLambda(double change) {
    return new Pair<>(space.first().zero(), new double[] {change});
  }

  double[] sizes(Pair<X, double[]> v) {
    return components != null
        ? Vectors.abs(components.toComponents(v))
        : new double[] {space.first().norm(v.first()), Math.abs(lambdaOf(v))};
  }

  double[] distances(Pair<X, double[]> u, Pair<X, double[]> v) {
    return sizes(space.subtract(u, v));
  }

  /** The vector with each unknown multiplied by its factor. */
  Pair<X, double[]> times(double[] factors, Pair<X, double[]> v) {
    return components != null
        ? components.fromComponents(Vectors.product(factors, components.toComponents(v)))
        : new Pair<>(
            space.first().scale(factors[0], v.first()), new double[] {factors[1] * lambdaOf(v)});
  }

  /** The weighted inner product, after each unknown of both vectors is multiplied by its factor. */
  double inner(double[] factors, Pair<X, double[]> u, Pair<X, double[]> v) {
    if (components == null) {
      return space.inner(times(factors, u), times(factors, v));
    }
    double[] a = components.toComponents(u), b = components.toComponents(v);
    return Vectors.weightedDot(
        weights, Vectors.product(factors, a, a), Vectors.product(factors, b, b));
  }

  /** A random vector with unknowns of about these sizes, or null if x has no components. */
  @Nullable Pair<X, double[]> random(double[] sizes, SplittableRandom random) {
    return components == null
        ? null
        : components.fromComponents(Vectors.map(sizes, size -> size * random.nextDouble(-1, 1)));
  }
}
