package dev.riesz.operator;

import org.jspecify.annotations.Nullable;

/**
 * An operator's own way to solve linear problems, such as multigrid or an FFT. See {@link
 * LinearOperator#withSolver}.
 *
 * @param <X> the vectors of the operator's domain
 * @param <Y> the vectors of its codomain
 */
@FunctionalInterface
public interface LeastSquaresSolver<X, Y> {
  /**
   * Returns the x that minimises ‖Ax − b‖² + damping·‖x‖² in the two spaces' norms, which without
   * damping is A⁻¹b or A⁺b. Leaves b unchanged. Returns null for a damping that it cannot handle,
   * and the library then iterates.
   */
  @Nullable X solve(Y b, double damping);
}
