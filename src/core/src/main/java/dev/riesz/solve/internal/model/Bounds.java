package dev.riesz.solve.internal.model;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.solve.Problem;
import dev.riesz.space.Components;
import dev.riesz.space.internal.Spaces;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Lower and upper bounds on the components of x, with the tests and the projection that solvers
 * need.
 */
public final class Bounds<X> {
  final Components<X> entries;
  public final double[] lower;
  public final double[] upper;

  private Bounds(Components<X> entries, double[] lower, double[] upper) {
    this.entries = entries;
    this.lower = lower;
    this.upper = upper;
  }

  /** The bounds of a problem, or null. */
  public static <X> @Nullable Bounds<X> of(Problem<X, ?> problem) {
    return problem
        .lowerBounds()
        .map(
            lower ->
                new Bounds<>(
                    Spaces.components(problem.function().domain(), "a bound"),
                    lower,
                    problem.upperBounds().orElseThrow()))
        .orElse(null);
  }

  /** F, defined within the bounds alone, so that finite differences keep to them too. */
  public static <X, Y> FrechetDifferentiable<X, Y> restrict(
      FrechetDifferentiable<X, Y> f, @Nullable Bounds<X> bounds) {
    return bounds == null ? f : f.definedWhere(bounds::contains);
  }

  boolean contains(X x) {
    double[] components = entries.toComponents(x);
    for (int j = 0; j < components.length; j++) {
      if (!(components[j] >= lower[j] && components[j] <= upper[j])) {
        return false;
      }
    }
    return true;
  }

  public X clamp(X point) {
    double[] x = entries.toComponents(point);
    return entries.fromComponents(
        Vectors.tabulate(x.length, j -> Math.max(lower[j], Math.min(upper[j], x[j]))));
  }

  /** Whether some component lies on a bound. */
  public boolean touches(X point) {
    double[] x = entries.toComponents(point);
    return IntStream.range(0, x.length).anyMatch(j -> x[j] == lower[j] || x[j] == upper[j]);
  }
}
