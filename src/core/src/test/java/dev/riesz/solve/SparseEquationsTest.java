package dev.riesz.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.FiniteDifferences;
import dev.riesz.autodiff.Real;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.Pseudoinverse;
import dev.riesz.linear.Route;
import dev.riesz.operator.Boundary;
import dev.riesz.operator.Differences;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.operator.internal.Entries;
import dev.riesz.reference.SparseProblems;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.TensorGrid;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Differential equations from the plain formula, against known answers. */
@Tag("once")
class SparseEquationsTest {
  private static final Solver SOLVER =
      new LevenbergMarquardt().withTimeLimit(Duration.ofSeconds(100));

  private static Solution<double[]> root(Problem<double[], double[]> problem) {
    var solution = SOLVER.solve(problem);
    assertThat(solution.stopReason()).as("%s", solution).isEqualTo(StopReason.ROOT);
    return solution;
  }

  private static double error(double[] found, double[] truth) {
    return Vectors.maxAbs(Vectors.combine(1, found, -1, truth, new double[found.length]));
  }

  private static Grid inner(int n) {
    return Grid.trapezoid(0, 1, n + 2).interior();
  }

  private static FrechetDifferentiable<double[], double[]> bratu(Grid grid) {
    return Differences.on(grid).second(0).plus(Autodiff.pointwise(grid.l2(), Real::exp));
  }

  @Test
  void theStepsDoNotGrowWithTheMesh() {
    var fine = root(SparseProblems.bratu(100_000));
    assertThat(error(fine.point(), inner(100_000).sample(SparseProblems::bratuSolution)))
        .isLessThan(1e-9);
    for (var solution : List.of(fine, root(SparseProblems.bratu(1000)))) {
      assertThat(solution.history()).filteredOn(step -> !step.finishing()).hasSize(4);
    }
  }

  @ParameterizedTest
  @CsvSource({"32, 0.7954317892", "128, 0.7969991750"})
  void bratusEquationOnTheSquare(int n, double peak) {
    assertThat(Vectors.maxAbs(root(SparseProblems.bratuSquare(n)).point()))
        .isCloseTo(peak, within(1e-10));
    TensorGrid grid = new TensorGrid(inner(n), inner(n));
    var f =
        Operators.embedding(grid.l2(), grid.hMinus1())
            .compose(
                Differences.on(grid)
                    .laplacian()
                    .plus(Autodiff.pointwise(grid.l2(), Real::exp).times(6)))
            .compose(Operators.embedding(grid.h10(), grid.l2()));
    assertThat(Vectors.maxAbs(root(Problem.of(f, new double[n * n])).point()))
        .isCloseTo(peak, within(1e-10));
  }

  @Test
  void burgersEquationOnAGradedMesh() { // 0.01u″ = uu′ has the front −tanh(50x).
    Grid grid = Grid.ofNodes(Vectors.tabulate(20_001, i -> Math.pow(i / 20_000.0, 3))).interior();
    var d = Differences.on(grid).withEnds(0, Boundary.dirichlet(0), Boundary.dirichlet(-1));
    var squares = Differences.on(grid).withEnds(0, Boundary.dirichlet(0), Boundary.dirichlet(1));
    var f =
        d.second(0)
            .times(0.01)
            .plus(
                squares.first(0).compose(Autodiff.pointwise(grid.l2(), Real::square)).times(-0.5));
    assertThat(
            error(
                root(Problem.of(f, grid.sample(x -> -x))).point(),
                grid.sample(x -> -Math.tanh(50 * x))))
        .isLessThan(1e-7);
  }

  @Test
  void convectionWithMixedEndsConvergesAtSecondOrder() {
    double[] errors = new double[2];
    for (int k = 0; k < 2; k++) {
      int n = 40 << k;
      TensorGrid grid =
          new TensorGrid(
              Grid.ofNodes(Vectors.tabulate(n + 1, i -> Math.expm1(i / (double) n))).interior(),
              Grid.trapezoid(0, 1, n + 1));
      double end = Math.E - 1;
      var d =
          Differences.on(grid)
              .withEnds(
                  0,
                  Boundary.dirichlet(Math::sin),
                  Boundary.neumann(y -> Math.exp(end) * Math.sin(y)))
              .withEnds(
                  1, Boundary.neumann(Math::exp), Boundary.neumann(x -> Math.exp(x) * Math.cos(1)));
      double[] truth = grid.sample((x, y) -> Math.exp(x) * Math.sin(y));
      var f =
          d.laplacian()
              .plus(d.first(0).times(-30))
              .plus(d.first(1))
              .plus(Autodiff.pointwise(grid.l2(), u -> u.pow(3).negate()))
              .minus(
                  grid.sample(
                      (x, y) ->
                          Math.exp(x) * (Math.cos(y) - 30 * Math.sin(y))
                              - Math.pow(Math.exp(x) * Math.sin(y), 3)));
      errors[k] = error(root(Problem.of(f, new double[truth.length])).point(), truth);
    }
    assertThat(errors[1]).isLessThan(1e-3);
    assertThat(errors[0] / errors[1]).isBetween(3.3, 4.7);
  }

  @Test
  void anEigenproblemHasAFullRowAndColumn() {
    int n = 20_000;
    double h = 1.0 / (n + 1);
    var space = EuclideanSpace.of(n + 1);
    // −u″ + u³ − 2 sin²(πx)u = λu with ∫u² = 1 has u = √2 sin(πx).
    var f =
        Autodiff.of(
            space,
            space,
            (u, i) -> {
              if (i == n) {
                return Arrays.stream(u, 0, n)
                    .map(Real::square)
                    .reduce(Real.of(0), Real::plus)
                    .times(h)
                    .minus(1);
              }
              Real sides =
                  (i == 0 ? Real.of(0) : u[i - 1]).plus(i == n - 1 ? Real.of(0) : u[i + 1]);
              return u[i].times(2)
                  .minus(sides)
                  .div(h * h)
                  .plus(
                      u[i].square()
                          .minus(2 * Math.pow(Math.sin(Math.PI * (i + 1) * h), 2))
                          .minus(u[n])
                          .times(u[i]));
            });
    double[] x =
        root(Problem.of(
                f, Vectors.tabulate(n + 1, i -> i == n ? 8 : 5 * (i + 1) * h * (1 - (i + 1) * h))))
            .point();
    assertThat(x[n]).isCloseTo(Math.pow(2 * Math.sin(Math.PI * h / 2) / h, 2), within(1e-8));
  }

  @Test
  void theOrderOfTheEquationsDoesNotMatter() {
    int n = 5000;
    var f = SparseProblems.bratu(n).function();
    int[] rows = IntStream.range(0, n).toArray();
    var shuffle =
        Operators.sparse(
            f.codomain(),
            f.codomain(),
            rows,
            IntStream.of(rows).map(i -> i * 1237 % n).toArray(),
            Vectors.tabulate(n, i -> Math.pow(10, i % 21 - 10)));
    assertThat(
            error(
                root(Problem.of(shuffle.compose(f), new double[n])).point(),
                inner(n).sample(SparseProblems::bratuSolution)))
        .isLessThan(1e-9);
  }

  @Test
  void aSingularDerivativeGivesATrueVerdict() {
    Grid grid = Grid.trapezoid(0, 1, 3001);
    var second = Differences.on(grid).second(0);
    double[] wave = grid.sample(x -> Math.cos(Math.PI * x));
    assertThat(
            error(
                root(Problem.of(
                        second.minus(Vectors.times(-Math.PI * Math.PI, wave)), new double[3001]))
                    .point(),
                wave))
        .isLessThan(1e-6);
    var none = SOLVER.solve(second.minus(grid.sample(x -> x)), new double[3001]);
    assertThat(none.stopReason()).isEqualTo(StopReason.STATIONARY_POINT);
    assertThat(none.residualNorm()).isCloseTo(0.5, within(1e-9));
    var space = EuclideanSpace.of(2000);
    var unused =
        SOLVER.solve(
            Autodiff.of(space, space, (x, i) -> i == 7 ? x[6].minus(3) : x[i].minus(1)),
            space.zero());
    assertThat(unused.stopReason()).isEqualTo(StopReason.STATIONARY_POINT);
    assertThat(unused.residualNorm()).isCloseTo(Math.sqrt(2), within(1e-12));
  }

  @Test
  @Tag("slow")
  void beyondTheFoldThereIsNoRoot() {
    Grid grid = inner(2000);
    var f = Differences.on(grid).second(0).plus(Autodiff.pointwise(grid.l2(), Real::exp).times(4));
    var solution = new LevenbergMarquardt().withMaxIterations(60).solve(f, new double[2000]);
    assertThat(solution.stopReason()).isNotEqualTo(StopReason.ROOT);
    assertThat(solution.residualNorm()).isBetween(0.1, 4.0);
  }

  @Test
  void aBlackBoxWithAPatternTakesFewEvaluations() {
    int n = 10_000;
    var f = SparseProblems.bratu(n).function();
    AtomicInteger calls = new AtomicInteger();
    int[] entries = IntStream.range(1, 3 * n - 1).toArray();
    var box =
        FiniteDifferences.of(
            f.domain(),
            f.codomain(),
            x -> {
              calls.incrementAndGet();
              return f.apply(x);
            },
            IntStream.of(entries).map(k -> k / 3).toArray(),
            IntStream.of(entries).map(k -> k / 3 + k % 3 - 1).toArray());
    var problem =
        Problem.of(box, new double[n]).withBounds(Vectors.filled(n, -1), Vectors.filled(n, 1));
    assertThat(error(root(problem).point(), inner(n).sample(SparseProblems::bratuSolution)))
        .isLessThan(1e-9);
    assertThat(calls.get()).isLessThan(300);
  }

  private static FrechetDifferentiable<double[], double[]> opaque(
      FrechetDifferentiable<double[], double[]> f,
      AtomicInteger products,
      UnaryOperator<LinearOperator<double[], double[]>> dress) {
    return FrechetDifferentiable.of(
        f.domain(),
        f.codomain(),
        f::apply,
        x -> {
          var j = f.derivative(x);
          return dress.apply(
              LinearOperator.of(
                  f.domain(),
                  f.codomain(),
                  v -> {
                    products.incrementAndGet();
                    return j.apply(v);
                  },
                  j::applyAdjoint));
        });
  }

  @ParameterizedTest
  @ValueSource(ints = {2000, 50_000})
  void aPreconditionerOrAnOwnSolverTakesFewProducts(int n) {
    Grid grid = inner(n);
    double[] truth = root(Problem.of(bratu(grid), new double[n])).point();
    AtomicInteger products = new AtomicInteger();
    var poisson =
        Pseudoinverse.of(Differences.on(grid).second(0).derivative(truth)).withRoute(Route.SPARSE);
    var helped =
        Problem.of(opaque(bratu(grid), products, j -> j), new double[n])
            .withPreconditioner(poisson.compose(poisson.adjoint()));
    assertThat(error(root(helped).point(), truth)).isLessThan(1e-8);
    assertThat(products.getAndSet(0)).isLessThan(200);
    var own =
        opaque(
            bratu(grid),
            products,
            j -> j.withSolver((b, damping) -> damping == 0 ? poisson.apply(b) : null));
    assertThat(error(root(Problem.of(own, new double[n])).point(), truth)).isLessThan(1e-8);
    assertThat(products.get()).isLessThan(200);
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 1000, 1001})
  @Tag("slow")
  void anOpaqueOperatorIsFactoredOnlyIfIteratingIsDearer(int n) {
    AtomicInteger products = new AtomicInteger();
    var space = EuclideanSpace.of(n);
    root(
        Problem.of(
            opaque(
                Autodiff.of(
                    space,
                    space,
                    (x, i) -> x[i].times(4).plus(x[(i + 1) % n].sin()).minus(i % 3 + 1)),
                products,
                j -> j),
            space.zero()));
    assertThat(products.get()).isLessThan(400);
    assertThat(
            error(
                root(Problem.of(opaque(bratu(inner(n)), products, j -> j), new double[n])).point(),
                inner(n).sample(SparseProblems::bratuSolution)))
        .isLessThan(1e-7);
  }

  @Test
  void aFactorThatWouldFillInIsNotMade() {
    int n = 30_000;
    var space = EuclideanSpace.of(n);
    int[] far = new Random(1).ints(3L * n, 0, n).toArray();
    var solution =
        root(
            Problem.of(
                Autodiff.of(
                    space,
                    space,
                    (x, i) ->
                        x[i].times(6)
                            .plus(x[far[3 * i]].sin())
                            .plus(x[far[3 * i + 1]])
                            .minus(x[far[3 * i + 2]])
                            .minus(i % 5)),
                space.zero()));
    assertThat(solution.history().get(1).rank()).isEmpty();
  }

  @Test
  void aDenseJacobianIsNotAssembled() {
    var space = EuclideanSpace.of(50_000);
    var f =
        Autodiff.of(
            space,
            space,
            x -> {
              Real mean = Arrays.stream(x).reduce(Real.of(0), Real::plus).div(x.length);
              return Arrays.stream(x).map(v -> v.exp().plus(mean).minus(2)).toArray(Real[]::new);
            });
    assertThat(Entries.sparse(f.derivative(space.zero()))).isNull();
    assertThat(root(Problem.of(f, space.zero())).point()[0]).isCloseTo(0.4428544010, within(1e-9));
  }

  @Test
  void theDualNormOfASourceIsTheNormOfItsSolution() {
    Grid grid = inner(2000);
    assertThat(grid.hMinus1().norm(grid.sample(x -> Math.sin(Math.PI * x))))
        .isCloseTo(Math.sqrt(0.5) / Math.PI, within(1e-7));
    assertThat(Grid.trapezoid(0, 2, 50).hMinus1().norm(Vectors.filled(50, 1)))
        .isCloseTo(Math.sqrt(2), within(1e-12));
  }
}
