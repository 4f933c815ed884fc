package dev.riesz.solve;

import static dev.riesz.fixtures.Equations.euclidean;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.FiniteDifferences;
import dev.riesz.fixtures.Equations;
import dev.riesz.internal.Vectors;
import dev.riesz.space.EuclideanSpace;
import java.time.Duration;
import java.util.List;
import java.util.function.DoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Known ways for a least-squares solver to lie or to give up. */
class TrapsTest {
  private static final EuclideanSpace LINE = EuclideanSpace.of(1);

  static List<IterativeSolver<?>> solvers() {
    return List.of(
        new LevenbergMarquardt(), new GaussNewton(), new BenIsrael(), new MinimumNormGaussNewton());
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void aStationaryPointIsNotARoot(Solver solver) {
    var solution =
        solver.solve(Equations.scalar(x -> x * x - 2 * x, x -> 2 * x - 2), new double[] {1});
    boolean leaves =
        solver instanceof MinimumNormGaussNewton; // along the null space, to the root 0
    assertThat(solution.stopReason())
        .isEqualTo(leaves ? StopReason.ROOT : StopReason.STATIONARY_POINT);
    assertThat(solution.residualNorm()).isEqualTo(leaves ? 0 : 1);
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void aTinyStartMovesWithFiniteDifferences(Solver solver) {
    var f = FiniteDifferences.of(LINE, LINE, x -> new double[] {Math.exp(x[0]) - 3});
    assertThat(solver.solve(f, new double[] {1e-15}).orThrow().point()[0])
        .isCloseTo(Math.log(3), within(1e-14));
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void aTrialWithoutAValueShortensTheStep(Solver solver) {
    var log = Equations.scalar(x -> Math.log(x) + 5, x -> 1 / x);
    assertThat(solver.solve(log, new double[] {10}).orThrow().point()[0])
        .isCloseTo(Math.exp(-5), within(1e-16));
    var wall = Equations.scalar(x -> x > 3 ? Double.POSITIVE_INFINITY : x * x - 4, x -> 2 * x);
    assertThat(solver.solve(wall, new double[] {0.1}).orThrow().point()[0])
        .isCloseTo(2, within(1e-14));

    var atStart = solver.solve(log, new double[] {-1});
    assertThat(atStart.stopReason()).isEqualTo(StopReason.NON_FINITE);
    assertThat(atStart.message()).contains("at the start", "component 0");
    var inDerivative =
        solver.solve(
            Equations.scalar(x -> Math.sqrt(x) - 1, x -> 0.5 / Math.sqrt(x)), new double[] {0});
    assertThat(inDerivative.stopReason()).isEqualTo(StopReason.NON_FINITE);
    assertThat(inDerivative.message()).contains("derivative", "row 0, column 0");
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void anExhaustedLimitReturnsTheBestPoint(IterativeSolver<?> solver) {
    var f = Equations.scalar(x -> Math.exp(x) - 1, Math::exp);
    for (var limited :
        List.of(
            solver.withMaxIterations(3),
            solver.withMaxEvaluations(4),
            solver.withTimeLimit(Duration.ofNanos(1)))) {
      var solution = limited.solve(f, new double[] {30});
      assertThat(solution.stopReason()).isEqualTo(StopReason.LIMIT_REACHED);
      assertThat(solution.converged()).isFalse();
      assertThat(f.apply(solution.point())[0])
          .isEqualTo(
              solution.history().stream().mapToDouble(Iteration::residualNorm).min().orElseThrow());
    }
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void aWrongDerivativeIsAStallThatPointsToTheLaws(Solver solver) {
    var sign = Equations.scalar(x -> x * x - 2, x -> -2 * x);
    var swapped =
        euclidean(
            2,
            3,
            x -> new double[] {x[0] - 1, 3 * x[1] - 1, x[0] + x[1]},
            x -> new double[][] {{0, 1}, {3, 0}, {1, 1}});
    for (var solution :
        List.of(
            solver.solve(sign, new double[] {3}), solver.solve(swapped, new double[] {3, -2}))) {
      assertThat(solution.stopReason()).isEqualTo(StopReason.STALLED);
      assertThat(solution.message()).contains("Laws.check");
    }
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void degenerateShapes(Solver solver) {
    var few =
        euclidean(
            3,
            1,
            x -> new double[] {x[0] * x[1] + x[2] - 5},
            x -> new double[][] {{x[1], x[0], 1}});
    assertThat(solver.solve(few, new double[] {1, 2, 0}).stopReason()).isEqualTo(StopReason.ROOT);
    var flat = solver.solve(Equations.scalar(x -> 2, x -> 0), new double[] {0});
    assertThat(flat.stopReason()).isEqualTo(StopReason.STATIONARY_POINT);
    var done = solver.solve(Equations.scalar(x -> x - 4, x -> 1), new double[] {4});
    assertThat(done.stopReason()).isEqualTo(StopReason.ROOT);
    assertThat(done.evaluations()).isEqualTo(1);
  }

  @Test
  void aLargeResidualIsFinishedThoughPlainCorrectionsGrow() {
    // At the minimum x = 1, each plain correction is −3 times the one before.
    var f =
        euclidean(
            1,
            2,
            x -> new double[] {x[0], -3 * (x[0] - 1) * (x[0] - 1) + x[0] - 2},
            x -> new double[][] {{1}, {1 - 6 * (x[0] - 1)}});
    assertThat(new LevenbergMarquardt().solve(f, new double[] {2}).orThrow().point()[0])
        .isCloseTo(1, within(1e-12));
  }

  @Test
  void aHugeFirstValueDoesNotMakeAMinimumARoot() {
    var solution =
        new LevenbergMarquardt()
            .solve(Equations.scalar(x -> x * x + 1, x -> 2 * x), new double[] {1e8});
    assertThat(solution.stopReason()).isEqualTo(StopReason.STATIONARY_POINT);
    assertThat(
            new LevenbergMarquardt()
                .solve(Equations.scalar(x -> x * x * x, x -> 3 * x * x), new double[] {1})
                .stopReason())
        .isEqualTo(StopReason.ROOT);
  }

  @Test
  void aForgottenColumnIsAStall() {
    var f =
        euclidean(
            2, 2, x -> new double[] {x[0] - 1, x[1] - 5}, x -> new double[][] {{1, 0}, {0, 0}});
    assertThat(new LevenbergMarquardt().solve(f, new double[] {3, 0}).message())
        .contains("column 1", "Laws.check");
  }

  @Test
  void differencesFindANarrowPeakFarFromZero() {
    DoubleFunction<double[]> peak =
        centre -> Vectors.tabulate(21, i -> Math.exp(-Math.pow(1.7e9 + i - centre, 2) / 8));
    var f =
        FiniteDifferences.of(LINE, EuclideanSpace.of(21), x -> peak.apply(x[0]))
            .minus(peak.apply(1.7e9 + 10.25));
    assertThat(new LevenbergMarquardt().solve(f, new double[] {1.7e9 + 9}).orThrow().point()[0])
        .isCloseTo(1.7e9 + 10.25, within(1e-5));
  }

  @Test
  void aStepDoesNotLandOnABoundWithoutADerivative() {
    var problem =
        Problem.of(
                Equations.scalar(x -> Math.sqrt(x) - 0.1, x -> 0.5 / Math.sqrt(x)),
                new double[] {3})
            .withBounds(new double[] {0}, new double[] {9});
    assertThat(new LevenbergMarquardt().solve(problem).orThrow().point()[0])
        .isCloseTo(0.01, within(1e-16));
  }
}
