package dev.riesz.linear;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.Router;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.operator.Operators;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.OrthonormalSpace;
import dev.riesz.space.internal.Spaces;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The Moore–Penrose inverse A⁺ in the two spaces' own inner products: A⁺b is the least-norm x among
 * those that minimise ‖Ax − b‖. A is factored once, on first use; on the matrix-free route each
 * product iterates, and throws {@link ArithmeticException} if it cannot reach rounding level.
 *
 * @param <X> the vectors of A's domain
 * @param <Y> the vectors of A's codomain
 */
public final class Pseudoinverse<X, Y> implements LinearOperator<Y, X> {
  private final LinearOperator<X, Y> a;
  private final StepOptions<X> options;
  private final double damping;

  /** The factorisation of A once it is made, shared with every {@link #damped} copy. */
  private final AtomicReference<@Nullable LinearStep<X, Y>> factored;

  private Pseudoinverse(
      LinearOperator<X, Y> a,
      StepOptions<X> options,
      double damping,
      AtomicReference<@Nullable LinearStep<X, Y>> factored) {
    this.a = a;
    this.options = options;
    this.damping = damping;
    this.factored = factored;
  }

  /** Returns A⁺. */
  public static <X, Y> Pseudoinverse<X, Y> of(LinearOperator<X, Y> a) {
    return new Pseudoinverse<>(a, StepOptions.exact(Route.AUTOMATIC), 0, new AtomicReference<>());
  }

  /** Returns the pseudoinverse that is computed by this route, whatever that costs. */
  public Pseudoinverse<X, Y> withRoute(Route route) {
    return with(route, options.rankTolerance());
  }

  /**
   * Cuts off the singular values of A below this fraction of the largest. The inverse and the
   * projectors are then those of the truncated A. For an m × n operator the default is 4ε(min(m, n)
   * + √max(m, n)), where ε is the machine epsilon. The sparse and matrix-free routes cannot honour
   * it.
   */
  public Pseudoinverse<X, Y> withRankTolerance(double tolerance) {
    require(
        tolerance >= 0 && tolerance < 1,
        "the rank tolerance must be in [0, 1), but is %s",
        tolerance);
    return with(options.router().requested(), OptionalDouble.of(tolerance));
  }

  private Pseudoinverse<X, Y> with(Route route, OptionalDouble tolerance) {
    return new Pseudoinverse<>(
        a,
        new StepOptions<>(
            new Router(route, /* singleUse= */ true),
            tolerance,
            /* forcing= */ 0,
            /* preconditioner= */ null),
        damping,
        new AtomicReference<>());
  }

  /** Returns Tikhonov's (A*A + εI)⁻¹A*, which shares this factorisation. With ε = 0 it is A⁺. */
  public Pseudoinverse<X, Y> damped(double epsilon) {
    return new Pseudoinverse<>(a, options, Checks.nonNegative(epsilon, "the damping"), factored);
  }

  private LinearStep<X, Y> step() {
    LinearStep<X, Y> known = factored.get();
    if (known != null) {
      return known;
    }
    Route route = options.routeFor(a);
    require(
        options.rankTolerance().isEmpty() || route == Route.DENSE || route == Route.SMALL_SIDE,
        "the %s route has no rank tolerance: use damped(), or withRoute(Route.DENSE)",
        route == Route.SPARSE ? "sparse" : "matrix-free");
    known = options.prepare(a).revealing();
    // A matrix-free step is not kept, since one failure to converge marks it inexact for good.
    if (route != Route.MATRIX_FREE) {
      factored.set(known);
    }
    return known;
  }

  private <V> V solve(Function<LinearStep<X, Y>, DoubleFunction<V>> path) {
    LinearStep<X, Y> step = step();
    V result = path.apply(step).apply(damping);
    if (!step.isExact()) {
      throw new ArithmeticException(
          "the iterative solve did not converge, as the operator is too ill-conditioned or its"
              + " adjoint is wrong: use damped(), or withRoute(Route.DENSE)");
    }
    return result;
  }

  @Override
  public HilbertSpace<Y> domain() {
    return a.codomain();
  }

  @Override
  public HilbertSpace<X> codomain() {
    return a.domain();
  }

  @Override
  public X apply(Y b) {
    return solve(step -> step.solutions(Spaces.requireFinite(domain(), b, "the argument")));
  }

  @Override
  public Y applyAdjoint(X c) {
    return solve(
        step -> step.adjointSolutions(Spaces.requireFinite(codomain(), c, "the argument")));
  }

  /** Returns the dense matrix of this operator on components, which both spaces need. */
  public Matrix toMatrix() {
    Components<Y> in = Spaces.components(domain(), "a matrix");
    Components<X> out = Spaces.components(codomain(), "a matrix");
    boolean inverseMayBeAtHand =
        damping == 0
            && options.routeFor(a) == Route.DENSE
            && domain() instanceof OrthonormalSpace
            && codomain() instanceof OrthonormalSpace;
    IntFunction<double[]> column =
        j -> out.toComponents(apply(in.fromComponents(Vectors.unit(in.dimension(), j))));
    return (inverseMayBeAtHand ? step().inverse() : Optional.<Matrix>empty())
        .orElseGet(
            () ->
                Matrix.ofColumns(
                    IntStream.range(0, in.dimension()).mapToObj(column).toArray(double[][]::new)));
  }

  /**
   * Returns the numerical rank of A.
   *
   * @throws IllegalStateException on the matrix-free route, which does not find it
   */
  public int rank() {
    return step()
        .computeRank()
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "the matrix-free route does not find the rank: use withRoute(Route.DENSE)"));
  }

  /** Returns AA⁺, the orthogonal projector on the range of A. */
  public LinearOperator<Y, Y> rangeProjector() {
    return selfAdjoint(
        domain(), b -> step().onRange(b).orElseGet(() -> a.apply(damped(0).apply(b))));
  }

  /** Returns I − AA⁺, the orthogonal projector on the null space of A*. */
  public LinearOperator<Y, Y> adjointNullProjector() {
    return Operators.identity(domain()).plus(rangeProjector().times(-1));
  }

  /** Returns A⁺A, the orthogonal projector on the range of A*. */
  public LinearOperator<X, X> adjointRangeProjector() {
    return selfAdjoint(
        codomain(), x -> step().onAdjointRange(x).orElseGet(() -> damped(0).apply(a.apply(x))));
  }

  /** Returns I − A⁺A, the orthogonal projector on the null space of A. */
  public LinearOperator<X, X> nullProjector() {
    return Operators.identity(codomain()).plus(adjointRangeProjector().times(-1));
  }

  private static <V> LinearOperator<V, V> selfAdjoint(HilbertSpace<V> space, UnaryOperator<V> p) {
    UnaryOperator<V> checked = v -> p.apply(Spaces.requireFinite(space, v, "the argument"));
    return LinearOperator.of(space, space, checked, checked);
  }
}
