package dev.riesz.linear.internal;

import dev.riesz.internal.Lazy;
import dev.riesz.linear.Route;
import dev.riesz.linear.internal.krylov.ConjugateGradients;
import dev.riesz.linear.internal.krylov.KrylovResult;
import dev.riesz.linear.internal.krylov.Lsmr;
import dev.riesz.operator.LeastSquaresSolver;
import dev.riesz.operator.LinearOperator;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The matrix-free route, which needs only products with A and A*. It takes the first of these that
 * is available: the operator's own solver, conjugate gradients with the user's preconditioner, and
 * LSMR. If LSMR runs long, the {@link Router} is asked again whether a factorisation has become the
 * cheaper way.
 */
final class KrylovStep<X, Y> implements LinearStep<X, Y> {
  private final LinearOperator<X, Y> a;
  private final StepOptions<X> options;
  private final double forcing;
  private final @Nullable LeastSquaresSolver<X, Y> ownSolver;
  private final Lazy<Double> powerMethodNorm;

  /** The factorisation that replaces LSMR, once the router has chosen one. */
  private volatile @Nullable LinearStep<X, Y> factored;

  /** The largest of the lower bounds on ‖A‖ that the iterative solves have given. */
  private volatile double largestNormSeen;

  private volatile boolean exact = true;

  KrylovStep(LinearOperator<X, Y> a, StepOptions<X> options) {
    this.a = a;
    this.powerMethodNorm = new Lazy<>(() -> KrylovResult.roughNorm(a));
    this.options = options;
    this.forcing = Math.min(options.forcing(), KrylovResult.LOOSEST_FORCING);
    this.ownSolver =
        options.router().requested() == Route.AUTOMATIC ? a.solver().orElse(null) : null;
  }

  @Override
  public DoubleFunction<X> solutions(Y b) {
    LinearOperator<X, X> preconditioner = options.preconditioner();
    return damping -> {
      X x = ownSolver == null ? null : ownSolver.solve(b, damping);
      if (x != null) {
        KrylovResult.checked(
            a.domain().norm(a.domain().requireMember(x, "the result of the operator's solver")));
        return a.domain().scale(1, x);
      }
      return preconditioner == null
          ? lsmr(a, b, damping, step -> step.solutions(b))
          : recordOutcome(ConjugateGradients.solve(a, b, damping, forcing, preconditioner));
    };
  }

  @Override
  public DoubleFunction<Y> adjointSolutions(X c) {
    return damping -> lsmr(a.adjoint(), c, damping, step -> step.adjointSolutions(c));
  }

  /**
   * Runs LSMR on A or A*. Whenever it reaches the router's limit on iterations, it either gives way
   * to a factorisation or starts again with a higher limit.
   *
   * @param byFactorisation solves the same problem with a factored step
   */
  private <U, V> U lsmr(
      LinearOperator<U, V> operator,
      V b,
      double damping,
      Function<LinearStep<X, Y>, DoubleFunction<U>> byFactorisation) {
    LinearStep<X, Y> step = factored;
    while (step == null) { // ends, since the limit grows with the iterations spent
      int limit = options.router().iterationsBeforeReview(a);
      KrylovResult<U> result = Lsmr.solve(operator, b, damping, forcing, limit);
      options.router().spend(result.iterations());
      boolean reachedLimit = !result.exact() && result.iterations() == limit;
      if (reachedLimit && options.routeFor(a) != Route.MATRIX_FREE) {
        step = options.prepare(a);
        factored = step;
        largestNormSeen = Math.max(largestNormSeen, result.operatorNorm());
      } else if (!reachedLimit || limit == KrylovResult.MOST_ITERATIONS) {
        return recordOutcome(result);
      }
    }
    return byFactorisation.apply(step).apply(damping);
  }

  private synchronized <V> V recordOutcome(KrylovResult<V> result) {
    largestNormSeen = Math.max(largestNormSeen, result.operatorNorm());
    exact = exact && result.exact();
    return result.solution();
  }

  @Override
  public OptionalInt rank() {
    return OptionalInt.empty();
  }

  @Override
  public Optional<double[]> columnNorms() {
    return Optional.empty();
  }

  /**
   * Returns the largest lower bound on ‖A‖ that is known. The operator's own solver gives none, and
   * preconditioned iterates are smooth and so miss the large singular values of a differential
   * operator. In those two cases the power method is run as well.
   */
  @Override
  public double normEstimate() {
    return Math.max(
        largestNormSeen,
        ownSolver != null || options.preconditioner() != null ? powerMethodNorm.get() : 0);
  }

  @Override
  public boolean isExact() {
    LinearStep<X, Y> step = factored;
    return exact && (step == null || step.isExact());
  }

  @Override
  public boolean resistsDamping() {
    // The operator's solver may decline any damping, and a preconditioner is made for ε = 0.
    return ownSolver != null
        ? ownSolver.solve(a.codomain().zero(), 1) == null
        : options.preconditioner() != null;
  }
}
