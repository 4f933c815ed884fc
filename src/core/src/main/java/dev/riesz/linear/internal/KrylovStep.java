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
 * The matrix-free route: the operator's own solver, or conjugate gradients with a preconditioner,
 * or LSMR. A long solve asks the router whether factoring has become cheaper.
 */
final class KrylovStep<X, Y> implements LinearStep<X, Y> {
  private final LinearOperator<X, Y> a;
  private final StepOptions<X> options;
  private final double forcing;
  private final @Nullable LeastSquaresSolver<X, Y> own;
  private final Lazy<Double> rough;
  private volatile @Nullable LinearStep<X, Y> factored;
  private volatile double norm;
  private volatile boolean exact = true;

  KrylovStep(LinearOperator<X, Y> a, StepOptions<X> options) {
    this.a = a;
    this.rough = new Lazy<>(() -> KrylovResult.roughNorm(a));
    this.options = options;
    this.forcing = Math.min(options.forcing(), 1e-2);
    this.own = options.router().requested() == Route.AUTOMATIC ? a.solver().orElse(null) : null;
  }

  @Override
  public DoubleFunction<X> solutions(Y b) {
    LinearOperator<X, X> preconditioner = options.preconditioner();
    return damping -> {
      X x = own == null ? null : own.solve(b, damping);
      if (x != null) {
        KrylovResult.checked(
            a.domain().norm(a.domain().requireMember(x, "the result of the operator's solver")));
        return a.domain().scale(1, x);
      }
      return preconditioner == null
          ? lsmr(a, b, damping, step -> step.solutions(b))
          : note(ConjugateGradients.solve(a, b, damping, forcing, preconditioner));
    };
  }

  @Override
  public DoubleFunction<Y> adjointSolutions(X c) {
    return damping -> lsmr(a.adjoint(), c, damping, step -> step.adjointSolutions(c));
  }

  private <U, V> U lsmr(
      LinearOperator<U, V> operator,
      V b,
      double damping,
      Function<LinearStep<X, Y>, DoubleFunction<U>> otherwise) {
    LinearStep<X, Y> step = factored;
    while (step == null) { // the patience triples up to its limit
      int most = options.router().patience(a);
      KrylovResult<U> result = Lsmr.solve(operator, b, damping, forcing, most);
      options.router().spend(result.iterations());
      boolean cut = !result.exact() && result.iterations() == most;
      if (cut && options.routeFor(a) != Route.MATRIX_FREE) {
        step = options.prepare(a);
        factored = step;
        norm = Math.max(norm, result.operatorNorm());
      } else if (!cut || most == KrylovResult.MOST_ITERATIONS) {
        return note(result);
      }
    }
    return otherwise.apply(step).apply(damping);
  }

  private synchronized <V> V note(KrylovResult<V> result) {
    norm = Math.max(norm, result.operatorNorm());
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
   * A preconditioner or a solver sees only the smooth part of A, so a rough vector is tried too.
   */
  @Override
  public double normEstimate() {
    return Math.max(norm, own != null || options.preconditioner() != null ? rough.get() : 0);
  }

  @Override
  public boolean isExact() {
    LinearStep<X, Y> step = factored;
    return exact && (step == null || step.isExact());
  }

  @Override
  public boolean resistsDamping() {
    return own != null
        ? own.solve(a.codomain().zero(), 1) == null
        : options.preconditioner() != null;
  }
}
