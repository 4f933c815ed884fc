package dev.riesz.autodiff;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.internal.Approximate;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;

/** Derivatives by finite differences, for functions that give only their values. */
public final class FiniteDifferences {
  private FiniteDifferences() {}

  /**
   * Returns the map with this value, whose derivative is a dense matrix of central differences,
   * good to about 8 digits. Each step is proportional to the size of its component, and a better
   * one is searched for where that size is no guide, as at 0. A column costs two evaluations, or
   * more where it needs the search. Differences turn one-sided beside a NaN, a bound, or the edge
   * of {@link FrechetDifferentiable#definedWhere}.
   */
  public static <X, Y> FrechetDifferentiable<X, Y> of(
      HilbertSpace<X> domain, HilbertSpace<Y> codomain, Function<X, Y> value) {
    return of(domain, codomain, value, ColumnGroups::dense);
  }

  /**
   * Returns the same for a sparse Jacobian, whose entries can be nonzero only at {@code (rows[k],
   * columns[k])}, counted from 0. Columns that share no row share their evaluations, so a stencil
   * costs a few dozen, whatever the mesh. The pattern must be complete: a nonzero that it omits is
   * added to another entry of its row.
   */
  public static <X, Y> FrechetDifferentiable<X, Y> of(
      HilbertSpace<X> domain,
      HilbertSpace<Y> codomain,
      Function<X, Y> value,
      int[] rows,
      int[] columns) {
    require(
        rows.length == columns.length,
        "rows and columns must have one length, but have %d and %d",
        rows.length,
        columns.length);
    return of(
        domain,
        codomain,
        value,
        (m, n) ->
            ColumnGroups.of(
                Sparse.ofTriplets(m, n, rows, columns, Vectors.filled(rows.length, 1))));
  }

  private static <X, Y> FrechetDifferentiable<X, Y> of(
      HilbertSpace<X> domain,
      HilbertSpace<Y> codomain,
      Function<X, Y> value,
      BiFunction<Integer, Integer, ColumnGroups> pattern) {
    Components<X> in = Spaces.components(domain, "a finite difference");
    Components<Y> out = Spaces.components(codomain, "a finite difference");
    return new BlackBox<>(
        domain,
        codomain,
        in,
        out,
        pattern.apply(out.dimension(), in.dimension()),
        value,
        x -> true);
  }

  private record BlackBox<X, Y>(
      HilbertSpace<X> domain,
      HilbertSpace<Y> codomain,
      Components<X> in,
      Components<Y> out,
      ColumnGroups pattern,
      Function<X, Y> value,
      Predicate<X> region)
      implements FrechetDifferentiable<X, Y>, Approximate {
    @Override
    public Accuracy accuracy() {
      return new Accuracy(0, DifferenceColumn.GOAL);
    }

    @Override
    public Y apply(X x) {
      return codomain.requireMember(value.apply(domain.requireMember(x, "the argument")), "F(x)");
    }

    @Override
    public LinearOperator<X, Y> derivative(X x) {
      return linearize(x).derivative().get();
    }

    @Override
    public Linearization<X, Y> linearize(X x) {
      double[] centre = out.toComponents(apply(x));
      double[] at = in.toComponents(x);
      return new Linearization<>(
          out.fromComponents(centre),
          () ->
              pattern.operator(
                  domain,
                  codomain,
                  new DifferenceJacobian(
                          v -> out.toComponents(apply(in.fromComponents(v))),
                          v -> region.test(in.fromComponents(v)),
                          pattern,
                          at,
                          centre)
                      .columns()));
    }

    @Override
    public boolean isDefinedAt(X x) {
      return region.test(x);
    }

    @Override
    public FrechetDifferentiable<X, Y> definedWhere(Predicate<X> smaller) {
      return new BlackBox<>(domain, codomain, in, out, pattern, value, smaller.and(region));
    }
  }
}
