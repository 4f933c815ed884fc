package dev.riesz.operator;

import dev.riesz.operator.internal.Approximate;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * A differentiable map F from one Hilbert space to another: the left side of F(x) = 0.
 *
 * @param <X> the vectors of the domain
 * @param <Y> the vectors of the codomain
 */
public interface FrechetDifferentiable<X, Y> {
  /** Returns the space of unknowns. */
  HilbertSpace<X> domain();

  /** Returns the space of residuals. */
  HilbertSpace<Y> codomain();

  /** Returns F(x), which may be x itself. Leaves x unchanged. */
  Y apply(X x);

  /** Returns F′(x), which stays valid after later calls. It may keep x: solvers never change it. */
  LinearOperator<X, Y> derivative(X x);

  /**
   * Returns whether F may be evaluated at x. Solvers shorten a step that would leave this region.
   */
  default boolean isDefinedAt(X x) {
    return true;
  }

  /**
   * Returns why F is not defined at x, if it is not and can tell: that the solution of an {@code
   * Ode} blows up, say, and when. A solver quotes this when it refuses a start.
   */
  default Optional<String> whyUndefinedAt(X x) {
    return Optional.empty();
  }

  /** Returns F(x), with F′(x) to be computed on demand. Override it where the two share work. */
  default Linearization<X, Y> linearize(X x) {
    return new Linearization<>(apply(x), () -> derivative(x));
  }

  /** Returns this map with its region of definition cut down to the points that pass the test. */
  default FrechetDifferentiable<X, Y> definedWhere(Predicate<X> region) {
    return new LambdaMap<>(
        domain(),
        codomain(),
        this::apply,
        this::linearize,
        x -> region.test(x) && isDefinedAt(x),
        x -> region.test(x) ? whyUndefinedAt(x) : Optional.empty(),
        Approximate.Accuracy.of(this));
  }

  /** Returns x ↦ F(x) − data: the equation F(x) = data. */
  default FrechetDifferentiable<X, Y> minus(Y data) {
    return new Shifted<>(
        this, codomain().scale(1, Spaces.requireFinite(codomain(), data, "the data")));
  }

  /** Returns F + G. The two must have equal domains and equal codomains. */
  default FrechetDifferentiable<X, Y> plus(FrechetDifferentiable<X, Y> g) {
    Spaces.requireEqual(domain(), g.domain(), "a sum");
    Spaces.requireEqual(codomain(), g.codomain(), "a sum");
    return new Joined<>(this, g, codomain(), codomain()::add, (a, b) -> a.plus(b));
  }

  /** Returns c·F. */
  default FrechetDifferentiable<X, Y> times(double c) {
    return Operators.identity(codomain()).times(c).compose(this);
  }

  /** Returns x ↦ F(G(x)). The codomain of G must equal the domain of F. */
  default <W> FrechetDifferentiable<W, Y> compose(FrechetDifferentiable<W, X> g) {
    Spaces.requireEqual(g.codomain(), domain(), "a composition");
    return new Composition<>(this, g);
  }

  /** Returns the map with this value and this derivative. */
  static <X, Y> FrechetDifferentiable<X, Y> of(
      HilbertSpace<X> domain,
      HilbertSpace<Y> codomain,
      Function<X, Y> value,
      Function<X, LinearOperator<X, Y>> derivative) {
    return new LambdaMap<>(
        domain,
        codomain,
        value,
        x -> new Linearization<>(value.apply(x), () -> derivative.apply(x)),
        x -> true,
        x -> Optional.empty(),
        Approximate.Accuracy.EXACT);
  }

  /**
   * Returns the map with this value and this Jacobian, whose row i holds the partial derivatives of
   * component i of F. The adjoint follows from the two inner products.
   */
  static <X, Y> FrechetDifferentiable<X, Y> ofJacobian(
      HilbertSpace<X> domain,
      HilbertSpace<Y> codomain,
      Function<X, Y> value,
      Function<X, double[][]> jacobian) {
    return of(
        domain,
        codomain,
        value,
        x -> LinearOperator.ofMatrix(domain, codomain, Matrix.ofRows(jacobian.apply(x))));
  }
}
