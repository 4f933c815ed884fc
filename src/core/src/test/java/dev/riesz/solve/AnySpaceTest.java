package dev.riesz.solve;

import static dev.riesz.fixtures.Equations.assertClose;
import static dev.riesz.internal.Vectors.EPS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.fixtures.Equations;
import dev.riesz.fixtures.ListSpace;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.DenseKernels;
import dev.riesz.linear.Route;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.WeightedSpace;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** One solver, any space and any route. */
class AnySpaceTest {
  static List<IterativeSolver<?>> solvers() {
    return Equations.generalSolvers();
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void threeMethodSpaceAndEveryRouteGiveTheDenseAnswer(IterativeSolver<?> solver) {
    Random random = new Random(1);
    for (int[] shape : new int[][] {{5, 30}, {9, 4}, {40, 150}}) {
      WeightedSpace in = Equations.uneven(random, shape[0]);
      var f = Equations.tanh(random, in, Equations.uneven(random, shape[1]), 0.01);
      double[] dense = solver.withRoute(Route.DENSE).solve(f, in.zero()).orThrow().point();
      var hidden = ListSpace.hide(f);
      assertClose(
          in,
          ListSpace.array(solver.solve(hidden, hidden.domain().zero()).orThrow().point()),
          dense,
          1e-9);
      for (Route route : Route.values()) {
        assertClose(in, solver.withRoute(route).solve(f, in.zero()).orThrow().point(), dense, 1e-9);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void fewParametersIntoAThreeMethodSpace(IterativeSolver<?> solver) {
    Random random = new Random(2);
    EuclideanSpace in = EuclideanSpace.of(4);
    WeightedSpace weighted = Equations.uneven(random, 50);
    var f = Equations.tanh(random, in, weighted, 0.01);
    ListSpace out = ListSpace.like(weighted);
    FrechetDifferentiable<double[], List<Double>> mixed =
        FrechetDifferentiable.of(
            in,
            out,
            x -> ListSpace.list(f.apply(x)),
            x ->
                LinearOperator.of(
                    in,
                    out,
                    v -> ListSpace.list(f.derivative(x).apply(v)),
                    w -> f.derivative(x).applyAdjoint(ListSpace.array(w))));
    var solution = solver.solve(mixed, in.zero()).orThrow();
    assertClose(in, solution.point(), solver.solve(f, in.zero()).point(), 1e-10);
    assertThat(solution.history().get(1).rank()).hasValue(4);
  }

  @ParameterizedTest
  @EnumSource(Route.class)
  void benIsraelMakesTheLeastWeightedCorrection(Route route) {
    // The least Σ wᵢdᵢ² with Σ dᵢ = 7 has dᵢ proportional to 1/wᵢ.
    WeightedSpace in = WeightedSpace.of(1, 2, 4);
    var sum =
        LinearOperator.ofMatrix(in, WeightedSpace.of(9), Matrix.ofRows(new double[] {1, 1, 1}));
    var solution =
        new BenIsrael()
            .withRoute(route)
            .solve(Equations.linear(sum, new double[] {10}), new double[] {1, 1, 1});
    assertThat(solution.point()).containsExactly(new double[] {5, 3, 2}, within(1e-14));
    assertThat(solution.stopReason()).isEqualTo(StopReason.ROOT);
  }

  @ParameterizedTest
  @EnumSource(Route.class)
  void boggsExampleKeepsTheNullSpacePart(Route route) {
    var a = LinearOperator.ofMatrix(new double[][] {{4, 0}, {0, 0}, {0, 0}});
    var solution =
        new BenIsrael()
            .withRoute(route)
            .solve(Equations.linear(a, new double[] {3, 1, 2}), new double[] {-5, 7});
    // The step has length 5.75, and carries that length's rounding error.
    assertThat(solution.point()).containsExactly(new double[] {0.75, 7}, within(2 * EPS * 5.75));
    assertThat(solution.stopReason()).isEqualTo(StopReason.STATIONARY_POINT);
  }

  @ParameterizedTest
  @CsvSource({"3000, 21", "400, 131"})
  void largeDenseProblemsMatchTheMatrixFreeAnswer(int m, int n) {
    EuclideanSpace in = EuclideanSpace.of(n);
    var f = Equations.tanh(new Random(3), in, EuclideanSpace.of(m), 0.01);
    var solver = new LevenbergMarquardt();
    double[] start = Vectors.filled(n, 0.01);
    assertClose(
        in,
        solver.solve(f, start).orThrow().point(),
        solver.withRoute(Route.MATRIX_FREE).solve(f, start).orThrow().point(),
        1e-10);
  }

  @Test
  void preconditionerCutsTheProductsAndKeepsTheAnswer() {
    EuclideanSpace space = EuclideanSpace.of(2000);
    double[] d = Vectors.tabulate(2000, i -> 1 + i * 0.1);
    AtomicInteger products = new AtomicInteger();
    UnaryOperator<double[]> stretch =
        x -> {
          products.incrementAndGet();
          return Vectors.product(d, x);
        };
    var problem =
        Problem.of(
            Equations.linear(LinearOperator.ofTranspose(space, space, stretch, stretch), d),
            space.zero());
    assertClose(
        space,
        new LevenbergMarquardt().solve(problem).orThrow().point(),
        Vectors.filled(2000, 1),
        1e-11);
    int plain = products.getAndSet(0);
    UnaryOperator<double[]> inverse = x -> Vectors.quotient(Vectors.quotient(x, d), d);
    var helped =
        problem.withPreconditioner(LinearOperator.ofTranspose(space, space, inverse, inverse));
    assertClose(
        space,
        new LevenbergMarquardt().solve(helped).orThrow().point(),
        Vectors.filled(2000, 1),
        1e-11);
    assertThat(products.get()).isLessThan(plain / 20);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new BenIsrael().solve(helped))
        .withMessageContaining("preconditioner");
  }

  @Test
  void theRequestedKernelsRun() {
    boolean asked = "native".equals(System.getProperty("riesz.kernels"));
    assertThat(DenseKernels.nameFor(3, 3)).isEqualTo(asked ? "OpenBLAS" : "Java");
  }
}
