package dev.riesz.solve;

import static dev.riesz.fixtures.Equations.euclidean;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.fixtures.Equations;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each way for a run to end gets its own stop reason, and a message that names the cause. */
class StopReasonTest {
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
}
