package dev.riesz.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.fixtures.Seeding;
import dev.riesz.formula.Equations;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.Differences;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("once")
class StartSearchTest {
  private static final EuclideanSpace LINE = EuclideanSpace.of(1);

  /** (x − r₁)(x − r₂)… */
  private static Problem<double[], double[]> withRoots(double start, double... roots) {
    return Problem.of(
        Autodiff.pointwise(
            LINE, x -> Arrays.stream(roots).mapToObj(x::minus).reduce(Real.of(1), Real::times)),
        new double[] {start});
  }

  private static double[] roots(SearchResult<double[]> found) {
    return Stream.concat(Stream.of(found.best()), found.others().stream())
        .filter(s -> s.stopReason() == StopReason.ROOT)
        .mapToDouble(s -> s.point()[0])
        .sorted()
        .toArray();
  }

  @Test
  void eachRootIsReportedOnceInAnyUnit() {
    Random random = Seeding.random();
    for (int k = 0; k < 4; k++) {
      double unit = Math.pow(10, random.nextDouble(-12, 12));
      double[] roots = Vectors.times(unit, new double[] {-20, -1, 0, 1, 3});
      var found = new StartSearch().search(withRoots(1.05 * unit, roots));
      assertThat(roots(found)).containsExactly(roots, within(1e-10 * unit));
      assertThat(found.best().point()[0])
          .as("the root of the start")
          .isCloseTo(unit, withinPercentage(1e-8));
    }
  }

  @Test
  void aNewtonStepFarIntoATailEndsAtNoRoot() {
    var f = Autodiff.pointwise(LINE, x -> x.times(x.square().negate().exp()));
    for (double start : new double[] {0.66, 0.68, 0.69}) {
      var run = new LevenbergMarquardt().solve(f, new double[] {start});
      assertThat(run.stopReason() != StopReason.ROOT || run.point()[0] == 0).as("%s", run).isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x*exp(-x^2) = 0 | x < inf | 0",
        "(x - 500)*exp(-(x - 500)^2/50) = 0 | 400 <= x <= 800 | 500",
        "(27 - 18*x + 2*x^2)*exp(-x/3) = 0 | x >= 0 | 1.9019238 7.0980762",
        "cos(x)*cosh(x) = -1 | 0 <= x <= 12 | 1.8751041 4.6940911 7.8547574 10.9955407",
        "x^2 = 0 | x >= 0 | 0",
        "exp(-x) = 0 | x < inf | ''",
        "tanh(x) = 1 | x < inf | ''"
      })
  void allRootsAreMetAndUnderflowIsNone(String equation, String bounds, String expected) {
    var found =
        new StartSearch().search(Equations.parse(equation).where(bounds).on(Map.of()).problem());
    double[] roots =
        Stream.of(expected.split(" ", -1))
            .filter(s -> !s.isEmpty())
            .mapToDouble(Double::parseDouble)
            .toArray();
    assertThat(roots(found)).containsExactly(roots, within(1e-7));
  }

  @Test
  void aDoubleRootIsOneRoot() {
    assertThat(roots(new StartSearch().search(withRoots(5, 2, 2))))
        .containsExactly(new double[] {2}, within(1e-7));
  }

  @Test
  void freudensteinAndRothsRootLiesBeyondAMinimum() {
    var f =
        Equations.parse("x + ((5 - y)*y - 2)*y = 13", "x + ((y + 1)*y - 14)*y = 29").on(Map.of());
    var found = new StartSearch().search(f.problem());
    assertThat(found.best().requireRoot().point())
        .containsExactly(new double[] {5, 4}, within(1e-12));
    assertThat(found.others())
        .singleElement()
        .satisfies(s -> assertThat(Math.pow(s.residualNorm(), 2)).isCloseTo(48.9842, within(1e-4)));
  }

  @Test
  void theHomotopyReachesARootThatNoDrawDoes() {
    // The ripples stop every descent, and all eight unknowns must reach the root together.
    int n = 8;
    EuclideanSpace space = EuclideanSpace.of(n);
    var f =
        Autodiff.of(
            space,
            space,
            (x, i) -> i == 0 ? x[0].plus(x[0].sin().times(3)).minus(30) : x[i].minus(x[i - 1]));
    assertThat(new StartSearch().search(Problem.of(f, new double[n])).best().stopReason())
        .isEqualTo(StopReason.ROOT);
  }

  @Test
  void aFunctionSpaceIsSearchedToo() {
    Grid grid = Grid.trapezoid(0, 1, 42).interior();
    var bratu = Differences.on(grid).second(0).plus(Autodiff.pointwise(grid.l2(), Real::exp));
    var found = new StartSearch().search(Problem.of(bratu, grid.l2().zero()));
    assertThat(Vectors.maxAbs(found.best().requireRoot().point())).isCloseTo(0.1405, within(1e-3));
    assertThat(found.others()).anyMatch(s -> Math.abs(Vectors.maxAbs(s.point()) - 4.09) < 0.01);
  }

  @Test
  void nothingIsEvaluatedOutsideTheBoundsAndTheStartNeedNotBeDefined() {
    var f =
        Autodiff.pointwise(
                LINE,
                x -> {
                  assertThat(x.value()).isBetween(-3.0, 50.0);
                  return x.log().minus(2);
                })
            .definedWhere(x -> x[0] > 0);
    var problem = Problem.of(f, new double[] {-1}).withBounds(new double[] {-3}, new double[] {50});
    assertThat(roots(new StartSearch().search(problem)))
        .containsExactly(new double[] {Math.exp(2)}, within(1e-10));
  }

  @Test
  void aSearchRepeatsAndItsProgressRisesToOne() {
    List<Double> shares = new ArrayList<>();
    var problem = withRoots(1, -4, 0.3, 7);
    var first = new StartSearch().withSeed(5).withProgress(shares::add).search(problem);
    assertThat(roots(new StartSearch().withSeed(5).search(problem))).containsExactly(roots(first));
    assertThat(shares).isSorted().doesNotHaveDuplicates().hasSizeGreaterThan(10).endsWith(1.0);
    assertThat(first.timedOut()).isFalse();
  }

  @Test
  void aSearchThatIsCutShortSaysSo() {
    var problem = withRoots(1, -4, 7);
    var late = new StartSearch().withTimeLimit(Duration.ofNanos(1)).search(problem);
    assertThat(late.timedOut()).isTrue();
    assertThat(late.best().stopReason()).isEqualTo(StopReason.LIMIT_REACHED);

    AtomicInteger calls = new AtomicInteger();
    var stopped =
        new StartSearch().search(problem.withListener((x, step) -> calls.incrementAndGet() < 50));
    assertThat(stopped.best().stopReason()).isEqualTo(StopReason.CANCELLED);
    assertThat(calls).hasValue(50);

    var interrupted =
        new StartSearch().withProgress(share -> Thread.currentThread().interrupt()).search(problem);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(interrupted.best().stopReason()).isEqualTo(StopReason.CANCELLED);
  }

  @Test
  void aPartThatTheSolverCannotHonourIsRefused() {
    assertThatThrownBy(() -> new StartSearch().search(withRoots(1, 2).withReference(new double[1])))
        .hasMessageContaining("cannot honour the problem's reference");
  }
}
