package dev.riesz.linear.internal;

import dev.riesz.operator.LinearOperator;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/** The matrix-free route: LSMR, or conjugate gradients where there is a preconditioner. */
final class KrylovStep<X, Y> implements LinearStep<X, Y> {
  private final LinearOperator<X, Y> a;
  private final double forcing;
  private final @Nullable LinearOperator<X, X> preconditioner;
  private volatile double norm;
  private volatile boolean exact = true;

  KrylovStep(
      LinearOperator<X, Y> a, double forcing, @Nullable LinearOperator<X, X> preconditioner) {
    this.a = a;
    this.forcing = forcing;
    this.preconditioner = preconditioner;
  }

  @Override
  public DoubleFunction<X> solutions(Y b) {
    return damping ->
        note(
            preconditioner == null
                ? Lsmr.solve(a, b, damping, forcing, Krylov.MOST_ITERATIONS)
                : ConjugateGradients.solve(a, b, damping, forcing, preconditioner));
  }

  @Override
  public DoubleFunction<Y> adjointSolutions(X c) {
    return damping -> note(Lsmr.solve(a.adjoint(), c, damping, forcing, Krylov.MOST_ITERATIONS));
  }

  private synchronized <V> V note(Krylov<V> result) {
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

  @Override
  public double normEstimate() {
    return norm;
  }

  @Override
  public boolean isExact() {
    return exact;
  }
}
