package dev.riesz.autodiff;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.Operators;
import dev.riesz.space.ComplexSpace;
import dev.riesz.space.GridSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import dev.riesz.space.ProductSpace;
import dev.riesz.space.internal.Spaces;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.complex.Complex;

/**
 * Maps from formulas in {@link Real}, with derivatives exact to rounding. A formula works on
 * components, and the adjoint follows from the two inner products.
 */
public final class Autodiff {
  /**
   * Up to this many unknowns the derivative is a dense matrix. In forward mode its cost grows with
   * their number, so with more a tape is recorded, which also reveals sparsity.
   */
  private static final int FEW_UNKNOWNS = 32;

  private Autodiff() {}

  /** One component of a map's value. */
  @FunctionalInterface
  public interface Component {
    /** Returns component i of F(x). */
    Real at(Real[] x, int i);
  }

  /** One complex entry of a map's value. */
  @FunctionalInterface
  public interface ComplexEntry {
    /** Returns entry i of F(x). */
    ComplexReal at(Real[] x, int i);
  }

  /** One component of an equation in a state and parameters. */
  @FunctionalInterface
  public interface Coupled {
    /** Returns component i of G(u, p). */
    Real at(Real[] u, Real[] p, int i);
  }

  /** The integrand of an Urysohn operator. */
  @FunctionalInterface
  public interface Kernel {
    /** Returns k(t, s, x), where x stands for x(s). */
    Real at(double t, double s, Real x);
  }

  /** Returns the map with this formula: in forward mode up to 32 unknowns, and in reverse above. */
  public static <X, Y> FrechetDifferentiable<X, Y> of(
      HilbertSpace<X> domain, HilbertSpace<Y> codomain, UnaryOperator<Real[]> formula) {
    return new FormulaMap<>(
        domain,
        codomain,
        FormulaMap.Formula.whole(formula, codomain),
        Spaces.components(domain, "automatic differentiation").dimension() > FEW_UNKNOWNS);
  }

  /**
   * Returns the map with one formula for each component, as for the residuals of a curve fit. This
   * is the fastest form. The formula runs on the calling thread.
   */
  public static <X, Y> FrechetDifferentiable<X, Y> of(
      HilbertSpace<X> domain, HilbertSpace<Y> codomain, Component formula) {
    return byRows(domain, codomain, formula, false);
  }

  /**
   * As {@link #of(HilbertSpace, HilbertSpace, Component)}, for a formula that is thread-safe and
   * keeps nothing between calls. With up to 32 unknowns and thousands of components, the components
   * are shared among the cores, and the result is the same to the bit.
   */
  public static <X, Y> FrechetDifferentiable<X, Y> parallel(
      HilbertSpace<X> domain, HilbertSpace<Y> codomain, Component formula) {
    return byRows(domain, codomain, formula, true);
  }

  private static <X, Y> FrechetDifferentiable<X, Y> byRows(
      HilbertSpace<X> domain, HilbertSpace<Y> codomain, Component formula, boolean threads) {
    int m = Spaces.components(codomain, "automatic differentiation").dimension();
    boolean many =
        Spaces.components(domain, "automatic differentiation").dimension() > FEW_UNKNOWNS;
    FrechetDifferentiable<X, Y> whole =
        new FormulaMap<>(domain, codomain, FormulaMap.Formula.byComponents(formula, m), many);
    return many ? whole : new RowFormulaMap<>(whole, formula, threads);
  }

  /**
   * Returns the map into ℂᵐ with one formula for each entry, as for an impedance at m frequencies.
   */
  public static <X> FrechetDifferentiable<X, Complex[]> ofComplex(
      HilbertSpace<X> domain, int m, ComplexEntry formula) {
    return of(
        domain,
        ComplexSpace.of(m),
        x -> {
          Real[] y = new Real[2 * m];
          for (int i = 0; i < m; i++) {
            ComplexReal z = formula.at(x, i);
            y[2 * i] = z.re();
            y[2 * i + 1] = z.im();
          }
          return y;
        });
  }

  /** Returns G(u, p) on the product of two spaces, for an implicit map or a continuation. */
  public static <U, P, Y> FrechetDifferentiable<Pair<U, P>, Y> of(
      HilbertSpace<U> states,
      HilbertSpace<P> parameters,
      HilbertSpace<Y> codomain,
      Coupled formula) {
    int n = Spaces.components(states, "automatic differentiation").dimension(),
        m = Spaces.components(codomain, "automatic differentiation").dimension();
    return of(
        new ProductSpace<>(states, parameters),
        codomain,
        x -> {
          Real[] u = Arrays.copyOf(x, n), p = Arrays.copyOfRange(x, n, x.length), y = new Real[m];
          Arrays.setAll(y, i -> formula.at(u, p, i));
          return y;
        });
  }

  /** Forces forward mode: the derivative is a dense matrix, and costs up to n evaluations. */
  public static <X, Y> FrechetDifferentiable<X, Y> forward(
      HilbertSpace<X> domain, HilbertSpace<Y> codomain, UnaryOperator<Real[]> formula) {
    return new FormulaMap<>(domain, codomain, FormulaMap.Formula.whole(formula, codomain), false);
  }

  /**
   * Forces reverse mode: the derivative is a tape of 24 bytes for each operation on two variables,
   * and a product with it or its adjoint costs about one evaluation. The formula runs on one
   * thread.
   */
  public static <X, Y> FrechetDifferentiable<X, Y> reverse(
      HilbertSpace<X> domain, HilbertSpace<Y> codomain, UnaryOperator<Real[]> formula) {
    return new FormulaMap<>(domain, codomain, FormulaMap.Formula.whole(formula, codomain), true);
  }

  /**
   * Returns the map that applies a function to each component, or to a signal's values in time, as
   * {@link Operators#pointwise} does.
   */
  public static <X> FrechetDifferentiable<X, X> pointwise(
      HilbertSpace<X> space, UnaryOperator<Real> function) {
    return Operators.pointwise(
        space,
        x -> function.apply(Real.of(x)).value(),
        x -> function.apply(Real.variable(x)).factor);
  }

  /** Returns F(x)(t) = ∫ k(t, s, x(s)) ds by the domain's quadrature. Its derivative is dense. */
  public static FrechetDifferentiable<double[], double[]> urysohn(
      GridSpace domain, GridSpace codomain, Kernel kernel) {
    double[] s = domain.grid().nodes(), w = domain.weights(), t = codomain.grid().nodes();
    return FrechetDifferentiable.ofJacobian(
        domain,
        codomain,
        x ->
            Vectors.map(
                t,
                at ->
                    Vectors.dot(
                        w,
                        Vectors.tabulate(
                            s.length, j -> kernel.at(at, s[j], Real.of(x[j])).value()))),
        x ->
            Arrays.stream(t)
                .mapToObj(
                    at ->
                        Vectors.tabulate(
                            s.length, j -> w[j] * kernel.at(at, s[j], Real.variable(x[j])).factor))
                .toArray(double[][]::new));
  }
}
