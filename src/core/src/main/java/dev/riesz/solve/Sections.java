package dev.riesz.solve;

import dev.riesz.linear.Pseudoinverse;
import dev.riesz.linear.Route;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.operator.internal.Entries;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import dev.riesz.space.ProductSpace;

/** The parts of an equation G(u, p) = 0 on a product of spaces. */
record Sections<U, P, Y>(
    FrechetDifferentiable<Pair<U, P>, Y> g, HilbertSpace<U> states, HilbertSpace<P> parameters) {
  static <U, P, Y> Sections<U, P, Y> of(FrechetDifferentiable<Pair<U, P>, Y> g) {
    if (g.domain() instanceof ProductSpace<U, P> product) {
      return new Sections<>(g, product.first(), product.second());
    }
    throw new IllegalArgumentException(
        "the equation's domain must be a ProductSpace of the states and the parameters, but is "
            + g.domain());
  }

  /** u ↦ (u, 0). */
  LinearOperator<U, Pair<U, P>> alongStates() {
    return Operators.stack(Operators.identity(states), Operators.zero(states, parameters));
  }

  LinearOperator<P, Pair<U, P>> alongParameters() {
    return Operators.stack(Operators.zero(parameters, states), Operators.identity(parameters));
  }

  /** u ↦ G(u, p). */
  FrechetDifferentiable<U, Y> at(P p) {
    return g.compose(alongStates().minus(new Pair<>(states.zero(), parameters.scale(-1, p))));
  }

  /**
   * The inverse of a regular operator, by LU where its entries are at hand, which their units do
   * not disturb.
   */
  static <A, B> LinearOperator<B, A> inverse(LinearOperator<A, B> a) {
    return Pseudoinverse.of(a).withRoute(Entries.areAtHand(a) ? Route.SPARSE : Route.AUTOMATIC);
  }
}
