package dev.riesz.solve;

import dev.riesz.operator.FrechetDifferentiable;
import java.util.Set;

/**
 * Solves F(x) = 0 in the least-squares sense. The solvers of this library are immutable,
 * deterministic and silent, and one instance may serve many spaces and threads.
 */
public interface Solver {
  /**
   * Solves from a start, which is left unchanged. Failure to converge is a result, not an
   * exception.
   *
   * @throws IllegalArgumentException if the start is not a finite vector in F's region of
   *     definition
   */
  <X, Y> Solution<X> solve(FrechetDifferentiable<X, Y> f, X start);

  /**
   * Solves a problem with all its parts.
   *
   * @throws IllegalArgumentException if this solver cannot honour one of them
   */
  default <X, Y> Solution<X> solve(Problem<X, Y> problem) {
    problem.requireOnly(Set.of(), this);
    return solve(problem.function(), problem.start());
  }
}
