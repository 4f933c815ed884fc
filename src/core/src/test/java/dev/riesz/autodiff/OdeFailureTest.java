package dev.riesz.autodiff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.operator.Operators;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Problem;
import dev.riesz.solve.Solution;
import dev.riesz.solve.StopReason;
import dev.riesz.space.EuclideanSpace;
import java.time.Duration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Where a model has no solution, it says why, when, and what to do. */
class OdeFailureTest {
  private static final double[] ONE = {1};

  private static void isRefused(Ode ode, double time, String... words) {
    var f = ode.at(EuclideanSpace.of(1), time);
    assertThat(f.apply(ONE)[0]).isNaN();
    var wrapped = f.minus(ONE).times(2).plus(Operators.identity(f.domain()));
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                new LevenbergMarquardt()
                    .solve(Problem.of(wrapped, ONE).withBounds(new double[1], new double[] {2})))
        .withMessageContainingAll(words);
  }

  @Test
  void aBlowUpIsNamed() {
    isRefused(
        Ode.of((t, x, p) -> new Real[] {x[0].square()}, 2),
        2,
        "blows up at t = 0.5000",
        "End the model");
  }

  @Test
  void theEdgeOfTheRatesDomainIsNamed() {
    isRefused(
        Ode.of((t, x, p) -> new Real[] {x[0].negate().plus(1).sqrt().plus(1)}, 0),
        2,
        "t = 0.613705",
        "not defined just ahead");
  }

  @Test
  void aStateThatUnderflowsAndReturnsIsNamed() {
    isRefused(
        Ode.of((t, x, p) -> new Real[] {x[0].times((t - 1) / 0.0005)}, 1),
        2,
        "state 0 has underflowed",
        "logarithm");
  }

  @Test
  @Tag("slow")
  void theLimitOnStepsIsNamedAndCanBeRaised() {
    Ode sine = Ode.of((t, x, p) -> new Real[] {Real.of(Math.cos(t))}, 0);
    isRefused(sine, 1e5, "limit of 100000 steps", "at t = 3", "withMaxSteps");
    assertThat(sine.withMaxSteps(1_000_000).at(EuclideanSpace.of(1), 1e5).apply(ONE)[0])
        .isCloseTo(Math.sin(1e5), within(1e-8));
  }

  @Test
  void theTimeLimitHoldsAtTheStart() {
    var endless =
        Ode.of((t, x, p) -> new Real[] {Real.of(Math.cos(t))}, 0)
            .withMaxSteps(Integer.MAX_VALUE)
            .at(EuclideanSpace.of(1), 1e12);
    Solution<double[]> solution =
        new LevenbergMarquardt().withTimeLimit(Duration.ofMillis(20)).solve(endless, ONE);
    assertThat(solution.stopReason()).isEqualTo(StopReason.LIMIT_REACHED);
    assertThat(solution.message()).contains("20 ms");
  }
}
