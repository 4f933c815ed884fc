package dev.riesz.solve.internal.model;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.solve.Problem;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Bounds on the components of a space. */
public final class Bounds<X> {
  final Components<X> entries;
  public final double[] lower;
  public final double[] upper;

  public Bounds(HilbertSpace<X> domain, double[] lower, double[] upper, X start) {
    this.entries = Spaces.components(domain, "a bound");
    this.lower = Checks.length(lower, entries.dimension(), "the array of lower bounds").clone();
    this.upper = Checks.length(upper, entries.dimension(), "the array of upper bounds").clone();
    double[] x = entries.toComponents(start);
    int j = firstOutside(x);
    if (j >= 0) {
      require(
          lower[j] <= upper[j],
          "the bounds of component %d must be numbers with lower <= upper, but are [%s, %s]",
          j,
          lower[j],
          upper[j]);
      throw new IllegalArgumentException(
          format(
              "component %d of the start is %s, outside its bounds [%s, %s]",
              j, x[j], lower[j], upper[j]));
    }
  }

  /** The bounds of a problem, or null. */
  public static <X> @Nullable Bounds<X> of(Problem<X, ?> problem) {
    return problem
        .lowerBounds()
        .map(
            lower ->
                new Bounds<>(
                    problem.function().domain(),
                    lower,
                    problem.upperBounds().orElseThrow(),
                    problem.start()))
        .orElse(null);
  }

  /** F, defined within the bounds alone, so that finite differences keep to them too. */
  public static <X, Y> FrechetDifferentiable<X, Y> restrict(
      FrechetDifferentiable<X, Y> f, @Nullable Bounds<X> bounds) {
    return bounds == null ? f : f.definedWhere(bounds::contains);
  }

  boolean contains(X x) {
    return firstOutside(entries.toComponents(x)) < 0;
  }

  public X clamp(X point) {
    double[] x = entries.toComponents(point);
    return entries.fromComponents(
        Vectors.tabulate(x.length, j -> Math.max(lower[j], Math.min(upper[j], x[j]))));
  }

  public boolean touches(X point) {
    double[] x = entries.toComponents(point);
    return IntStream.range(0, x.length).anyMatch(j -> x[j] == lower[j] || x[j] == upper[j]);
  }

  private int firstOutside(double[] x) {
    for (int j = 0; j < x.length; j++) {
      if (!(x[j] >= lower[j] && x[j] <= upper[j])) {
        return j;
      }
    }
    return -1;
  }
}
