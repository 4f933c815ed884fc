package dev.riesz.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.FiniteDifferences;
import dev.riesz.internal.Vectors;
import dev.riesz.space.EuclideanSpace;
import java.util.List;
import java.util.function.DoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Solves by finite differences where the size of x misleads about the step to take. */
class FiniteDifferenceSolveTest {
  private static final EuclideanSpace LINE = EuclideanSpace.of(1);

  static List<IterativeSolver<?>> solvers() {
    return List.of(
        new LevenbergMarquardt(), new GaussNewton(), new BenIsrael(), new MinimumNormGaussNewton());
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void aTinyStartMovesWithFiniteDifferences(Solver solver) {
    var f = FiniteDifferences.of(LINE, LINE, x -> new double[] {Math.exp(x[0]) - 3});
    assertThat(solver.solve(f, new double[] {1e-15}).orThrow().point()[0])
        .isCloseTo(Math.log(3), within(1e-14));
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
}
