package dev.riesz.autodiff;

import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.Matrix;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Derivatives of black boxes. */
public final class FiniteDifferences {
  private FiniteDifferences() {}

  /**
   * Returns the map with this value, whose derivative is a dense matrix of central differences,
   * good to about 8 digits. Each step follows its component's size, and is searched for where that
   * is no guide, as at 0. A column costs two evaluations, or more where it needs the search.
   * Differences turn one-sided beside a NaN, a bound, or the edge of {@link
   * FrechetDifferentiable#definedWhere}.
   */
  public static <X, Y> FrechetDifferentiable<X, Y> of(
      HilbertSpace<X> domain, HilbertSpace<Y> codomain, Function<X, Y> value) {
    return new BlackBox<>(
        domain,
        codomain,
        Spaces.components(domain, "a finite difference"),
        Spaces.components(codomain, "a finite difference"),
        value,
        x -> true);
  }

  private record BlackBox<X, Y>(
      HilbertSpace<X> domain,
      HilbertSpace<Y> codomain,
      Components<X> in,
      Components<Y> out,
      Function<X, Y> value,
      Predicate<X> region)
      implements FrechetDifferentiable<X, Y> {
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
              LinearOperator.ofMatrix(
                  domain,
                  codomain,
                  Matrix.ofColumns(new DifferenceJacobian(this::sample, at, centre).columns())));
    }

    private double @Nullable [] sample(double[] components) {
      X x = in.fromComponents(components);
      return region.test(x) ? out.toComponents(apply(x)) : null;
    }

    @Override
    public boolean isDefinedAt(X x) {
      return region.test(x);
    }

    @Override
    public FrechetDifferentiable<X, Y> definedWhere(Predicate<X> smaller) {
      return new BlackBox<>(domain, codomain, in, out, value, smaller.and(region));
    }
  }
}
