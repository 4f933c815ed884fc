package dev.riesz.solve;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Deadline;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.internal.Approximate;
import dev.riesz.operator.internal.PartialMap;
import dev.riesz.space.Pair;
import dev.riesz.space.ProductSpace;
import dev.riesz.space.internal.Spaces;

/**
 * The map p ↦ u(p) that an equation G(u, p) = 0 defines, as from the coefficient of a differential
 * equation to its solution.
 */
public final class ImplicitMap {
  private ImplicitMap() {}

  /**
   * Returns the map that finds u by {@link LevenbergMarquardt}, always from the same guess. Where
   * that finds no root, the map is not defined. Its derivative is −(∂G/∂u)⁻¹∂G/∂p, whose products
   * and adjoint share one factorisation. ∂G/∂u must be regular.
   *
   * @param g an equation on a {@link ProductSpace} of the states and the parameters, with as many
   *     equations as states
   */
  public static <U, P, Y> FrechetDifferentiable<P, U> of(
      FrechetDifferentiable<Pair<U, P>, Y> g, U guess) {
    Sections<U, P, Y> parts = Sections.of(g);
    U start = parts.states().scale(1, Spaces.requireFinite(parts.states(), guess, "the guess"));
    parts
        .states()
        .components()
        .ifPresent(
            in ->
                g.codomain()
                    .components()
                    .ifPresent(
                        out ->
                            require(
                                in.dimension() == out.dimension(),
                                "an implicit map needs as many equations as states, but has %d and"
                                    + " %d",
                                out.dimension(),
                                in.dimension())));
    Solver solver = new LevenbergMarquardt().withMaxIterations(100);
    return new PartialMap<>(
        parts.parameters(),
        parts.states(),
        Approximate.Accuracy.of(g),
        p -> {
          Solution<U> found =
              g.isDefinedAt(new Pair<>(start, p)) ? solver.solve(parts.at(p), start) : null;
          Deadline.checkInSolve();
          if (found == null || found.stopReason() != StopReason.ROOT) {
            return null;
          }
          return new Linearization<>(
              found.point(),
              () -> {
                LinearOperator<Pair<U, P>, Y> j = g.derivative(new Pair<>(found.point(), p));
                return Sections.inverse(j.compose(parts.alongStates()))
                    .compose(j.compose(parts.alongParameters()))
                    .times(-1);
              });
        });
  }
}
