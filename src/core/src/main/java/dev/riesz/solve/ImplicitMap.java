package dev.riesz.solve;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Deadline;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.internal.Approximate;
import dev.riesz.operator.internal.PartialMap;
import dev.riesz.operator.internal.Undefined;
import dev.riesz.space.Pair;
import dev.riesz.space.ProductSpace;
import dev.riesz.space.internal.Spaces;
import java.util.concurrent.CancellationException;

/**
 * The map p ↦ u(p) that an equation G(u, p) = 0 defines, as from the coefficient of a differential
 * equation to its solution.
 */
public final class ImplicitMap {
  private ImplicitMap() {}

  /**
   * Returns the map that finds u by {@link LevenbergMarquardt}, always from the same guess. Where
   * that finds no root, the map is not defined. Its derivative is −(∂G/∂u)⁻¹∂G/∂p, whose products
   * and adjoint share one factorisation. ∂G/∂u must be regular. If the thread is interrupted, an
   * evaluation throws {@link CancellationException}, and a solver ends as cancelled.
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
          if (!g.isDefinedAt(new Pair<>(start, p))) {
            throw new Undefined(
                "the equation of an implicit map is not defined at its guess%s",
                g.whyUndefinedAt(new Pair<>(start, p)).map(why -> ": " + why).orElse(""));
          }
          Solution<U> found = solver.solve(parts.at(p), start);
          if (found.stopReason() != StopReason.ROOT) {
            // A solve that was cut short says nothing about the map, and must not be remembered.
            if (found.stopReason() == StopReason.CANCELLED) {
              throw new CancellationException("the thread was interrupted");
            }
            Deadline.checkInSolve();
            throw new Undefined(
                "the equation of an implicit map has no root that could be found from its guess"
                    + " (%s)",
                found);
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
