package dev.riesz.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.FiniteDifferences;
import dev.riesz.autodiff.Real;
import dev.riesz.fixtures.Equations;
import dev.riesz.fixtures.Seeding;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.Pseudoinverse;
import dev.riesz.operator.Differences;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Answers that are hard to recognise, and what a solution says about its error. */
@Tag("once")
class ConvergenceDetectionTest {
  private static final LevenbergMarquardt SOLVER = new LevenbergMarquardt();

  @Test
  void aLongSumIsRecognisedAtItsRounding() {
    int n = 10_000;
    var space = EuclideanSpace.of(n);
    for (double mean : new double[] {0.1, 0.3, 0.77, 1.1}) {
      var f =
          Autodiff.of(
              space,
              space,
              (x, i) ->
                  i == 0
                      ? Arrays.stream(x).reduce(Real::plus).orElseThrow().minus(mean * n)
                      : x[i].pow(3).minus(x[0].times(mean * mean)));
      var solution = SOLVER.solve(f, Vectors.filled(n, 1.2 * mean)).requireRoot();
      assertThat(solution.point()).containsExactly(Vectors.filled(n, mean), within(1e-11));
      assertThat(solution.iterations()).isLessThan(12);
    }
  }

  @Test
  void aLinearNeumannProblemTakesFewSteps() {
    Grid grid = Grid.trapezoid(0, 1, 10_000);
    double[] wave = grid.sample(x -> Math.cos(Math.PI * x));
    var solution =
        SOLVER
            .solve(
                Differences.on(grid).second(0).minus(Vectors.times(-Math.PI * Math.PI, wave)),
                grid.l2().zero())
            .requireRoot();
    assertThat(solution.point()).containsExactly(wave, within(1e-7));
    assertThat(solution.iterations()).isLessThanOrEqualTo(5);
  }

  @Test
  void aBlackBoxInSinglePrecisionHasARoot() {
    Random random = new Random(1);
    for (int k = 0; k < 60; k++) {
      int n = 1 + k % 6, m = n + (k % 4 == 0 ? 9 : 0);
      double[] truth = random.doubles(n, 0.5, 2).toArray();
      IntFunction<ToDoubleFunction<double[]>> row =
          i -> x -> Math.exp(x[i % n] * (1 + 0.01 * i)) + 0.3 * x[(i + 1) % n];
      var f =
          FiniteDifferences.of(
              EuclideanSpace.of(n),
              EuclideanSpace.of(m),
              x ->
                  Vectors.tabulate(
                      m,
                      i ->
                          (float) row.apply(i).applyAsDouble(x)
                              - row.apply(i).applyAsDouble(truth)));
      var solution = SOLVER.solve(f, Vectors.filled(n, 1)).requireRoot();
      double error = Vectors.norm(f.domain().subtract(solution.point(), truth));
      assertThat(solution.errorEstimate().orElseThrow()).isBetween(error / 10, 1e-5);
    }
  }

  @Test
  void aSolutionThatFadesIsFoundByProductsAlone() {
    int n = 20_000;
    var space = EuclideanSpace.of(n);
    UnaryOperator<double[]> smooth =
        x ->
            Vectors.tabulate(
                n, i -> 3 * x[i] - (i > 0 ? x[i - 1] : 0) - (i < n - 1 ? x[i + 1] : 0));
    var solution =
        SOLVER.solve(
            LinearOperator.of(space, space, smooth, smooth).minus(Vectors.unit(n, n / 2)),
            space.zero());
    assertThat(solution.requireRoot().point()[n / 2]).isCloseTo(1 / Math.sqrt(5), within(1e-15));
  }

  @Test
  void aSystemWithoutARootEndsAtItsMinimum() {
    for (Solver solver : Equations.generalSolvers()) {
      var solution =
          solver.solve(Equations.scalar(x -> Math.sin(x) - 1.5, Math::cos), new double[] {0.5});
      assertThat(solution.stopReason()).isEqualTo(StopReason.STATIONARY_POINT);
      assertThat(solution.errorEstimate().orElseThrow())
          .isBetween(Math.abs(Math.cos(solution.point()[0])), 1e-3);
      assertThatIllegalStateException()
          .isThrownBy(solution::requireRoot)
          .withMessageContaining("STATIONARY_POINT");
    }
  }

  @Test
  void aLooseToleranceStopsEarlyAndStillRefusesANearMiss() {
    var solver = new GaussNewton().withTolerance(1e-3);
    var cube = Equations.scalar(x -> x * x * x - 2, x -> 3 * x * x);
    var rough = solver.solve(cube, new double[] {3}).requireRoot();
    assertThat(rough.iterations())
        .isLessThan(new GaussNewton().solve(cube, new double[] {3}).iterations());
    assertThat(rough.errorEstimate().orElseThrow())
        .isBetween(Math.abs(rough.point()[0] - Math.cbrt(2)) / 2, 1e-3);
    assertThat(
            solver
                .solve(Equations.scalar(x -> Math.sin(x) - 1 - 1e-9, Math::cos), new double[] {1})
                .stopReason())
        .isNotEqualTo(StopReason.ROOT);
  }

  @Test
  void theEstimateFollowsTheCondition() {
    for (int n = 2; n <= 10; n++) {
      int size = n;
      var hilbert =
          LinearOperator.ofMatrix(
              IntStream.range(0, n)
                  .mapToObj(i -> Vectors.tabulate(size, j -> 1.0 / (i + j + 1)))
                  .toArray(double[][]::new));
      double[] truth = Vectors.filled(n, 1);
      var solution = SOLVER.solve(hilbert.minus(hilbert.apply(truth)), new double[n]).requireRoot();
      assertThat(solution.errorEstimate().orElseThrow())
          .isBetween(
              Vectors.norm(hilbert.domain().subtract(solution.point(), truth)) / 10,
              1e-14 * Math.exp(3.5 * (n - 1)));
    }
  }

  @Test
  void aFailureHasNoEstimate() {
    var cut =
        SOLVER
            .withMaxIterations(2)
            .solve(Equations.scalar(x -> Math.exp(x) - 1, Math::exp), new double[] {30});
    assertThat(cut.errorEstimate()).isEmpty();
    assertThatIllegalStateException()
        .isThrownBy(cut::requireRoot)
        .withMessageContaining("LIMIT_REACHED");
  }

  /**
   * Hansen's deriv2: the Green's function of the second derivative, with solutions that vanish at
   * the ends.
   */
  @ParameterizedTest
  @ValueSource(doubles = {1e-2, 1e-3, 1e-4, 1e-5})
  void quasiOptimalityIsNotFooledByTheEndOfTheSpectrum(double noise) {
    int n = 100;
    double[] t = Vectors.tabulate(n, i -> (i + 0.5) / n);
    var a =
        LinearOperator.ofMatrix(
            Arrays.stream(t)
                .mapToObj(s -> Vectors.map(t, u -> Math.min(s, u) * (Math.max(s, u) - 1) / n))
                .toArray(double[][]::new));
    for (double[] truth :
        List.of(
            Vectors.map(t, s -> Math.min(s, 1 - s)), Vectors.map(t, s -> Math.sin(Math.PI * s)))) {
      double[] exact = a.apply(truth);
      double[] data =
          a.domain()
              .add(
                  exact,
                  Equations.gaussian(new Random(1), n, noise * Vectors.norm(exact) / Math.sqrt(n)));
      ToDoubleFunction<double[]> error = x -> Vectors.norm(a.domain().subtract(x, truth));
      double best =
          IntStream.range(8, 60)
              .mapToDouble(
                  k ->
                      error.applyAsDouble(Pseudoinverse.of(a).damped(Math.pow(0.5, k)).apply(data)))
              .min()
              .orElseThrow();
      var solution =
          new RegularisedGaussNewton().withQuasiOptimality().solve(a.minus(data), new double[n]);
      assertThat(solution.stopReason()).isEqualTo(StopReason.QUASI_OPTIMAL);
      assertThat(error.applyAsDouble(solution.point())).isLessThan(3 * best);
    }
  }

  @Test
  void aNoisyFitInSinglePrecisionConverges() {
    var parameters = EuclideanSpace.of(2);
    var data = EuclideanSpace.of(40);
    for (int seed = 0; seed < 10; seed++) {
      Random random = new Random(Seeding.shifted(seed));
      double[] y =
          Vectors.tabulate(40, i -> 3 * Math.exp(-0.07 * i) + 0.05 * random.nextGaussian());
      var exact =
          Autodiff.of(parameters, data, (p, i) -> p[1].times(-i).exp().times(p[0]).minus(y[i]));
      var rounded =
          FrechetDifferentiable.of(
              parameters,
              data,
              p -> Vectors.tabulate(40, i -> (float) (p[0] * Math.exp(-p[1] * i)) - y[i]),
              exact::derivative);
      double[] start = {2, 0.1};
      assertThat(SOLVER.solve(rounded, start).orThrow().point())
          .containsExactly(SOLVER.solve(exact, start).point(), within(1e-4));
    }
  }

  @Test
  void finiteDifferencesFindARootAtTheOrigin() {
    var plane = EuclideanSpace.of(2);
    var f =
        FiniteDifferences.of(
            plane, plane, x -> new double[] {Math.sin(x[0]) + 0.3 * x[1], x[1] + x[0] * x[0]});
    assertThat(SOLVER.solve(f, new double[] {0.3, -0.2}).requireRoot().point())
        .containsExactly(new double[2], within(1e-12));
  }

  @Test
  void twoDecaysFitTheDataOfOne() {
    // Each value has a twin on the other side of 3exp(-t/2), which is therefore the best fit.
    var f =
        Autodiff.of(
            EuclideanSpace.of(4),
            EuclideanSpace.of(40),
            (p, i) -> {
              double t = 0.25 * (i - i % 2) / 2,
                  y = 3 * Math.exp(-t / 2) + (i % 2 == 0 ? 0.01 : -0.01);
              return p[1].times(-t)
                  .exp()
                  .times(p[0])
                  .plus(p[3].times(-t).exp().times(p[2]))
                  .minus(y);
            });
    double[] p = SOLVER.solve(f, new double[] {1, 0.3, 1, 0.9}).orThrow().point();
    assertThat(f.codomain().norm(f.apply(p))).isCloseTo(0.01 * Math.sqrt(40), within(1e-9));
  }
}
