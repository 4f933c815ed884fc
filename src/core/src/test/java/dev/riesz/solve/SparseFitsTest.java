package dev.riesz.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.fixtures.Equations;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.Route;
import dev.riesz.operator.Differences;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.GridOperators;
import dev.riesz.operator.Operators;
import dev.riesz.reference.SparseProblems;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.TensorGrid;
import dev.riesz.space.WeightedSpace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Fits with many unknowns and a sparse derivative. */
@Tag("once")
class SparseFitsTest {
  private static final LevenbergMarquardt SOLVER = new LevenbergMarquardt();

  private static Path data(String name) {
    String folder = System.getProperty("riesz.data", "");
    assumeTrue(!folder.isEmpty(), "skipped: set -Driesz.data to the folder that holds sparse/");
    return Path.of(folder, "sparse", name);
  }

  @ParameterizedTest
  @CsvSource({"intel.g2o, 22.50235", "city10000.g2o, 255.9926"})
  void poseGraphsEndAtCeressCost(String name, double cost) throws IOException {
    var problem = SparseProblems.poseGraph(data(name));
    var solution = SOLVER.solve(problem).orThrow();
    assertThat(Math.pow(solution.residualNorm(), 2) / 2).isCloseTo(cost, withinPercentage(1e-4));
    assertThat(Uncertainty.ofComponents(problem, solution.point(), 0, 3000).standardErrors())
        .isSorted()
        .doesNotContain(Double.POSITIVE_INFINITY);
  }

  @Test
  @Tag("slow")
  void bundleAdjustmentEndsThoughPointsRunOff() throws IOException {
    var solution = SOLVER.solve(SparseProblems.bundle(data("problem-49-7776-pre.txt")));
    assertThat(solution.stopReason()).as("%s", solution).isEqualTo(StopReason.DIVERGED);
    assertThat(Math.pow(solution.residualNorm(), 2) / 2).isLessThan(13_345);
    assertThat(solution.iterations()).isLessThan(100);
  }

  @Test
  @Tag("slow")
  void theLargestGridsWork() {
    assertThat(Vectors.maxAbs(SOLVER.solve(SparseProblems.bratuSquare(512)).orThrow().point()))
        .isCloseTo(0.7971021137, within(1e-10));
    Grid side = Grid.trapezoid(0, 1, 1002).interior();
    TensorGrid grid = new TensorGrid(side, side);
    double[] u = grid.sample((x, y) -> Math.sin(Math.PI * x) * Math.sin(Math.PI * y));
    assertThat(
            Vectors.maxAbs(Operators.embedding(grid.h10(), grid.l2()).applyAdjoint(u))
                * 2
                * Math.PI
                * Math.PI)
        .isCloseTo(1, within(1e-5));
  }

  /**
   * Simulated measurements of heights and their differences, with outliers; and one of their sum.
   */
  private static FrechetDifferentiable<double[], double[]> survey(int n, boolean anchored) {
    Random random = new Random(n);
    int m = 3 * n;
    double[] noise = Vectors.tabulate(m, i -> random.nextGaussian() * (i % 17 == 0 ? 3 : 0.1));
    return Autodiff.of(
        EuclideanSpace.of(n),
        WeightedSpace.of(random.doubles(m, 0.5, 2).toArray()),
        (x, i) ->
            i == 0 && anchored
                ? Arrays.stream(x).reduce(Real.of(0), Real::plus)
                : x[i % n].minus(x[(i + 1 + 7 * (i / n)) % n]).times(0.5).sinh().minus(noise[i]));
  }

  @Test
  void boundsLossesAndAFullRowGiveTheDenseAnswer() {
    int n = 240;
    var plain = Problem.of(survey(n, true), new double[n]);
    for (var problem :
        List.of(
            plain,
            plain.withLoss(Loss.huber(0.2)),
            plain.withBounds(Vectors.filled(n, -0.5), Vectors.filled(n, 0.8)))) {
      assertThat(SOLVER.solve(problem).orThrow().point())
          .containsExactly(
              SOLVER.withRoute(Route.DENSE).solve(problem).orThrow().point(), within(1e-7));
    }
  }

  @Test
  void chosenComponentsHaveTheDenseCovariance() {
    int n = 320;
    for (boolean anchored : new boolean[] {true, false}) {
      var problem = Problem.of(survey(n, anchored), new double[n]);
      double[] x = SOLVER.solve(problem).orThrow().point();
      Uncertainty all = Uncertainty.of(problem, x),
          some = Uncertainty.ofComponents(problem, x, 200, 5);
      assertThat(some.degreesOfFreedom())
          .isEqualTo(all.degreesOfFreedom())
          .isEqualTo(2 * n + (anchored ? 0 : 1));
      if (anchored) {
        assertThat(some.covariance()[0])
            .containsExactly(
                new double[] {all.covariance()[200][200], all.covariance()[200][5]}, within(1e-11));
      } else {
        assertThat(some.undetermined()).containsExactly(0, 1);
      }
    }
  }

  @Test
  void anIllConditionedTallSystemIsSolved() {
    int n = 20_000;
    Grid grid = Grid.trapezoid(0, 1, n + 2).interior();
    var f = Differences.on(grid).second(0).plus(Autodiff.pointwise(grid.l2(), Real::exp));
    var both =
        Operators.stack(
            f,
            GridOperators.sampling(grid.l2(), 0.5)
                .minus(new double[] {SparseProblems.bratuSolution(0.5)}));
    var solution = SOLVER.solve(both, new double[n]).orThrow();
    assertThat(solution.point())
        .containsExactly(grid.sample(SparseProblems::bratuSolution), within(1e-8));
    assertThat(solution.iterations()).isLessThan(25);
  }

  @Test
  void aWideSystemGetsItsLeastSolution() {
    int n = 4000;
    Grid grid = Grid.trapezoid(0, 1, n);
    var slope = GridOperators.difference(grid.l2());
    double[] ones = Vectors.filled(n - 1, 1);
    assertThat(
            new MinimumNormGaussNewton()
                .solve(slope.minus(ones), grid.sample(Math::cos))
                .orThrow()
                .point())
        .containsExactly(grid.sample(x -> x - 0.5), within(1e-9));
  }

  @Test
  void termsThatCancelInManyEquationsDoNotHideTheRoot() {
    int n = 10_000;
    double[] y = Vectors.map(Equations.gaussian(new Random(1), n, 0.1), v -> 1 + v);
    for (int unknowns : new int[] {n, 2 * n}) {
      var f =
          Autodiff.of(
              EuclideanSpace.of(unknowns),
              EuclideanSpace.of(n),
              (x, i) -> x[i].exp().plus(x[unknowns - 1 - i].times(0.3)).minus(y[i]));
      assertThat(SOLVER.solve(f, new double[unknowns]).stopReason()).isEqualTo(StopReason.ROOT);
    }
  }
}
