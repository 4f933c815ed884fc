package dev.riesz.solve;

import static dev.riesz.fixtures.Equations.scalar;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.fixtures.Equations;
import dev.riesz.linear.Pseudoinverse;
import dev.riesz.operator.FrechetDifferentiable;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** A solver that a user writes, as a {@link StepMethod} or from nothing. */
class CustomSolverTest {
  private static final FrechetDifferentiable<double[], double[]> LINE =
      Equations.lineWithAnOutlier();

  /** A share of the Gauss-Newton correction. */
  private record Newton(double share) implements StepMethod {
    @Override
    public <X, Y> UnaryOperator<X> steps(FrechetDifferentiable<X, Y> f) {
      return x ->
          f.domain().combine(1, x, -share, Pseudoinverse.of(f.derivative(x)).apply(f.apply(x)));
    }
  }

  @Test
  void aStepGetsTheLoopsVerdicts() {
    var two = scalar(x -> x * x - 2, x -> 2 * x);
    var root = new Newton(1).solver().solve(two, new double[] {1});
    assertThat(root.stopReason()).isEqualTo(StopReason.ROOT);
    assertThat(root.point()[0]).isCloseTo(Math.sqrt(2), within(1e-12));
    assertThat(root.evaluations()).isLessThanOrEqualTo(root.iterations() + 3);
    assertThat(new Newton(1).solver().solve(LINE, new double[2]).stopReason())
        .isEqualTo(StopReason.STATIONARY_POINT);
    for (double share : new double[] {0, Double.NaN}) {
      assertThat(new Newton(share).solver().solve(two, new double[] {1}).stopReason())
          .isEqualTo(StopReason.STALLED);
    }
    assertThat(new Newton(1e-14).solver().solve(two, new double[] {1}).converged()).isFalse();
  }

  @Test
  void aStepGetsTheLimitsTheListenerAndTheBestPoint() {
    var f = scalar(Math::atan, x -> 1 / (1 + x * x));
    var diverged = new Newton(1).solver().withMaxIterations(3).solve(f, new double[] {2});
    assertThat(diverged.stopReason()).isEqualTo(StopReason.LIMIT_REACHED);
    assertThat(diverged.history()).hasSize(4);
    assertThat(diverged.point()).containsExactly(2);
    assertThat(
            new Newton(0.1).solver().withMaxEvaluations(5).solve(f, new double[] {1}).evaluations())
        .isEqualTo(5);
    var watched = Problem.of(f, new double[] {1}).withListener((x, line) -> line.index() < 2);
    assertThat(new Newton(0.1).solver().solve(watched).stopReason())
        .isEqualTo(StopReason.CANCELLED);
  }

  @Test
  void aStepOutOfTheRegionIsHalved() {
    var solution = new Newton(1).solver().solve(scalar(Math::log, x -> 1 / x), new double[] {10});
    assertThat(solution.orThrow().point()[0]).isCloseTo(1, within(1e-12));
    assertThat(solution.history().get(1).stepLength()).isLessThan(1);
  }

  @Test
  void aSolverOfOnesOwnReadsTheProblemAndMakesASolution() {
    var problem =
        Problem.of(LINE, new double[2])
            .withBounds(new double[2], new double[] {3, 4})
            .withNoiseLevel(2, 1.5);
    problem.upperBounds().orElseThrow()[0] = -1;
    assertThat(problem.upperBounds().orElseThrow()).containsExactly(3, 4);
    assertThat(problem.discrepancy()).hasValue(3);
    assertThat(problem.loss()).isEmpty();
    var history = List.of(Iteration.of(0, 4), Iteration.of(1, 0));
    assertThat(Solution.of("x", 0, StopReason.ROOT, "found", history, 2))
        .hasToString("ROOT after 1 iteration: found");
    assertThatThrownBy(() -> Solution.of("x", Double.NaN, StopReason.ROOT, "", history, 2))
        .hasMessageContaining("NaN");
  }
}
