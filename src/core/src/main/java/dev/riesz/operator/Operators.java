package dev.riesz.operator;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.internal.SparseOperator;
import dev.riesz.space.Components;
import dev.riesz.space.GridSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import dev.riesz.space.ProductSpace;
import dev.riesz.space.internal.Collocation;
import dev.riesz.space.internal.Spaces;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.complex.Complex;

/** Ready-made operators. Each has the true adjoint for the spaces that it is given. */
public final class Operators {
  private Operators() {}

  /** Returns x ↦ x. */
  public static <X> LinearOperator<X, X> identity(HilbertSpace<X> space) {
    return withEntries(
        LinearOperator.of(space, space, x -> x, x -> x), (m, n) -> Sparse.identity(n));
  }

  /** Returns x ↦ 0. */
  public static <X, Y> LinearOperator<X, Y> zero(HilbertSpace<X> domain, HilbertSpace<Y> codomain) {
    return withEntries(
        LinearOperator.of(domain, codomain, x -> codomain.zero(), y -> domain.zero()),
        Sparse::zero);
  }

  /** Returns the operator that keeps the components and changes the inner product, as H¹ → L². */
  public static <X, Y> LinearOperator<X, Y> embedding(
      HilbertSpace<X> domain, HilbertSpace<Y> codomain) {
    require(
        size(domain) == size(codomain),
        "an embedding needs as many components on each side, but %s and %s differ",
        domain,
        codomain);
    if (domain instanceof GridSpace from && codomain instanceof GridSpace to) {
      require(
          from.grid().equals(to.grid()),
          "an embedding needs one grid, but %s and %s differ",
          from,
          to);
    }
    return withEntries(
        LinearOperator.ofTranspose(domain, codomain, x -> x, y -> y), (m, n) -> Sparse.identity(n));
  }

  /**
   * Returns the operator that multiplies component i by {@code factors[i]}. A signal's components
   * are its Laguerre coefficients, not its values; for complex factors see {@link
   * ComplexOperators#diagonal}.
   */
  public static <X> LinearOperator<X, X> diagonal(HilbertSpace<X> space, double... factors) {
    return new DiagonalOperator<>(
        space, Checks.length(factors, size(space), "the diagonal").clone());
  }

  /**
   * Returns the operator on components whose matrix has {@code values[k]} at {@code (rows[k],
   * columns[k])}, counted from 0. Repeated positions add up.
   */
  public static <X, Y> LinearOperator<X, Y> sparse(
      HilbertSpace<X> domain,
      HilbertSpace<Y> codomain,
      int[] rows,
      int[] columns,
      double[] values) {
    return new SparseOperator<>(
        domain, codomain, Sparse.ofTriplets(size(codomain), size(domain), rows, columns, values));
  }

  /**
   * Returns (Ax)ᵢ = Σₖ kernel[k]·x[i + centre − k], with x zero beyond its ends, by FFT in O(n log
   * kernel.length). A centre of 0 gives a causal filter. The kernel includes any quadrature weight.
   * On complex vectors it runs over the complex entries. On signals it runs over the Laguerre
   * coefficients: to convolve in time, use that space's {@code operator}.
   */
  public static <X> LinearOperator<X, X> convolution(
      HilbertSpace<X> space, double[] kernel, int centre) {
    int last = Checks.finite(kernel, "kernel").length - 1;
    require(
        centre >= 0 && centre <= last,
        "the centre must be an index of the kernel, from 0 to %d, but is %d",
        last,
        centre);
    int parts = space.zero() instanceof Complex[] ? 2 : 1, length = size(space) / parts;
    Convolution forward = new Convolution(kernel, centre, length),
        backward =
            new Convolution(
                Vectors.tabulate(last + 1, k -> kernel[last - k]), last - centre, length);
    return parts == 1
        ? LinearOperator.ofTranspose(space, space, forward::apply, backward::apply)
        : LinearOperator.ofTranspose(space, space, forward::applyToPairs, backward::applyToPairs);
  }

  /** Returns x ↦ (Ax, Bx), a column of blocks. */
  public static <X, A, B> LinearOperator<X, Pair<A, B>> stack(
      LinearOperator<X, A> top, LinearOperator<X, B> bottom) {
    Spaces.requireEqual(top.domain(), bottom.domain(), "a column of blocks");
    return new Composite.Stack<>(top, bottom);
  }

  /** Returns x ↦ (F(x), G(x)): two equations in one unknown, or a misfit and a penalty. */
  public static <X, A, B> FrechetDifferentiable<X, Pair<A, B>> stack(
      FrechetDifferentiable<X, A> top, FrechetDifferentiable<X, B> bottom) {
    Spaces.requireEqual(top.domain(), bottom.domain(), "a stack of maps");
    return new Joined<>(
        top,
        bottom,
        new ProductSpace<>(top.codomain(), bottom.codomain()),
        Pair::new,
        Operators::stack);
  }

  /** Returns (u, v) ↦ Au + Bv, a row of blocks. A stack of rows is a block matrix. */
  public static <A, B, Y> LinearOperator<Pair<A, B>, Y> sideBySide(
      LinearOperator<A, Y> left, LinearOperator<B, Y> right) {
    Spaces.requireEqual(left.codomain(), right.codomain(), "a row of blocks");
    return new Composite.Annotated<>(
        stack(left.adjoint(), right.adjoint()).adjoint(),
        () -> Composite.join(left, right, SparseAlgebra::beside),
        null);
  }

  /**
   * Returns the map that applies a function, with the given slope, to each component. On a space of
   * signals it is x(t) ↦ f(x(t)), in O(N²), and needs f(0) = 0. On complex vectors it acts on the
   * real and the imaginary parts separately.
   */
  public static <X> FrechetDifferentiable<X, X> pointwise(
      HilbertSpace<X> space, DoubleUnaryOperator function, DoubleUnaryOperator slope) {
    Components<X> entries = Spaces.components(space, "a pointwise map");
    if (space instanceof Collocation.Source signals) {
      return pointwiseInTime(space, entries, signals.collocation(), function, slope);
    }
    return FrechetDifferentiable.of(
        space,
        space,
        x -> entries.fromComponents(Vectors.map(entries.toComponents(x), function)),
        x -> diagonal(space, Vectors.map(entries.toComponents(x), slope)));
  }

  /**
   * Returns the pointwise map of signals, whose components are coefficients. It evaluates a signal
   * at quadrature nodes, applies the function there, and projects the result back on the space.
   */
  private static <X> FrechetDifferentiable<X, X> pointwiseInTime(
      HilbertSpace<X> space,
      Components<X> entries,
      Collocation nodes,
      DoubleUnaryOperator function,
      DoubleUnaryOperator slope) {
    require(
        function.applyAsDouble(0) == 0,
        "a pointwise map of signals needs f(0) = 0, or f(x(t)) would not fade and so leave L2; but"
            + " f(0) = %s. Subtract that",
        function.applyAsDouble(0));
    return FrechetDifferentiable.of(
        space,
        space,
        x ->
            entries.fromComponents(
                nodes.coefficients(Vectors.map(nodes.values(entries.toComponents(x)), function))),
        x -> {
          double[] slopes = Vectors.map(nodes.values(entries.toComponents(x)), slope);
          UnaryOperator<double[]> multiply =
              v -> nodes.coefficients(Vectors.product(slopes, nodes.values(v)));
          return LinearOperator.ofTranspose(space, space, multiply, multiply);
        });
  }

  /**
   * Estimates ‖A‖ from below, by at most 60 Lanczos steps from a fixed pseudo-random vector. It is
   * good to many digits if the largest singular value stands apart, and to about 0.1 % otherwise.
   */
  public static <X, Y> double norm(LinearOperator<X, Y> a) {
    return a.domain().components().isEmpty() && a.domain().coordinates().isEmpty()
        ? norm(a.adjoint(), Spaces.random(a.codomain(), "a norm estimate without a start"))
        : norm(a, Spaces.random(a.domain(), "a norm estimate"));
  }

  /** As {@link #norm(LinearOperator)}, from a start, for spaces that cannot make one. */
  public static <X, Y> double norm(LinearOperator<X, Y> a, X start) {
    return NormEstimate.of(a, Spaces.requireFinite(a.domain(), start, "the start"));
  }

  private static int size(HilbertSpace<?> space) {
    return Spaces.components(space, "an operator on components").dimension();
  }

  /**
   * Gives an operator sparse entries, as a function of its numbers of rows and columns, provided
   * that both spaces have components.
   */
  private static <X, Y> LinearOperator<X, Y> withEntries(
      LinearOperator<X, Y> a, BiFunction<Integer, Integer, Sparse> entries) {
    return new Composite.Annotated<>(
        a,
        () ->
            a.domain().components().isPresent() && a.codomain().components().isPresent()
                ? entries.apply(size(a.codomain()), size(a.domain()))
                : null,
        null);
  }
}
