package dev.riesz.operator;

import static dev.riesz.fixtures.Equations.assertClose;
import static dev.riesz.fixtures.Equations.gaussian;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.FiniteDifferences;
import dev.riesz.autodiff.Real;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.Pseudoinverse;
import dev.riesz.linear.SingularSystem;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.GramSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;
import dev.riesz.space.TensorGrid;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The laws show that each part is consistent. These tests show that it is the right part. */
class ToolboxTest {
  @Test
  void gridsIntegrateAndSobolevNormsConverge() {
    Grid gauss = Grid.gaussLegendre(-1, 2, 6);
    assertThat(gauss.l2().inner(gauss.sample(t -> Math.pow(t, 11)), gauss.sample(t -> 1)))
        .isCloseTo(4095.0 / 12, withinPercentage(1e-12));
    Grid uneven = Grid.ofNodes(Vectors.tabulate(801, i -> Math.pow(i / 800.0, 2)));
    double[] wave = uneven.sample(t -> Math.sin(Math.PI * t));
    double slope = Math.PI * Math.PI / 2;
    assertThat(uneven.l2().inner(wave, wave)).isCloseTo(0.5, within(1e-5));
    assertThat(uneven.h1().inner(wave, wave)).isCloseTo(0.5 + slope, within(1e-4));
    double[] inside = uneven.interior().sample(t -> Math.sin(Math.PI * t));
    assertThat(uneven.interior().h10().inner(inside, inside)).isCloseTo(slope, within(1e-4));
    TensorGrid square =
        new TensorGrid(Grid.trapezoid(0, 1, 101).interior(), Grid.trapezoid(0, 1, 81).interior());
    double[] bump = square.sample((s, t) -> Math.sin(Math.PI * s) * Math.sin(Math.PI * t));
    assertThat(square.l2().inner(bump, bump)).isCloseTo(0.25, within(1e-12));
    assertThat(square.h10().inner(bump, bump)).isCloseTo(slope, within(1e-3));
  }

  @Test
  void integralOperatorsDifferencesAndSamplesMatchCalculus() {
    Grid grid = Grid.trapezoid(0, 1, 401);
    GridSpace l2 = grid.l2();
    double[] x = grid.sample(Math::exp);
    assertClose(
        l2, GridOperators.fredholm(l2, l2, (t, s) -> t * s).apply(x), grid.sample(t -> t), 1e-5);
    assertClose(
        l2,
        GridOperators.volterra(l2, l2, (t, s) -> t).apply(x),
        grid.sample(t -> t * Math.expm1(t)),
        1e-5);
    assertClose(
        l2,
        Autodiff.urysohn(l2, l2, (t, s, v) -> v.log().times(t)).apply(x),
        grid.sample(t -> t / 2),
        1e-14);
    assertThat(GridOperators.difference(l2).apply(x)[200])
        .isCloseTo(Math.exp(200.5 / 400), within(1e-6));
    assertThat(GridOperators.sampling(l2, 0, 0.3337, 1).apply(x))
        .containsExactly(new double[] {1, Math.exp(0.3337), Math.E}, within(2e-6));
  }

  @Test
  void singularValuesAreThoseOfTheFunctionSpaces() {
    // Integration on L²(0, 1) has σₖ = 2/((2k + 1)π), and the embedding of H¹₀ has 1/((k + 1)π).
    Grid grid = Grid.trapezoid(0, 1, 151);
    var integration = GridOperators.volterra(grid.l2(), grid.l2(), (t, s) -> 1);
    assertThat(Operators.norm(integration)).isCloseTo(2 / Math.PI, within(1e-4));
    var embedding = Operators.embedding(grid.interior().h10(), grid.interior().l2());
    var system = SingularSystem.of(embedding);
    for (int k = 0; k < 3; k++) {
      assertThat(system.values()[k]).isCloseTo(1 / ((k + 1) * Math.PI), within(1e-4));
      assertClose(
          embedding.codomain(),
          embedding.apply(system.right(k)),
          embedding.codomain().scale(system.values()[k], system.left(k)),
          1e-11);
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 1, 0", "7, 20, 19", "5000, 33, 4"})
  void convolutionIsTheDirectSum(int n, int taps, int centre) {
    Random random = new Random(n);
    double[] x = gaussian(random, n, 1), kernel = gaussian(random, taps, 1);
    double[] direct =
        Vectors.tabulate(
            n,
            i ->
                IntStream.range(0, taps)
                    .filter(k -> i + centre - k >= 0 && i + centre - k < n)
                    .mapToDouble(k -> kernel[k] * x[i + centre - k])
                    .sum());
    EuclideanSpace space = EuclideanSpace.of(n);
    assertClose(space, Operators.convolution(space, kernel, centre).apply(x), direct, 1e-14);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1e-15, 1e-12, 1, 1e12})
  void finiteDifferencesWorkAtEverySize(double at) {
    // One function varies on the scale of x, and the other on a scale of at least 1.
    EuclideanSpace line = EuclideanSpace.of(1);
    for (double unit : new double[] {at == 0 ? 1e-9 : at, Math.max(1, at)}) {
      var f = FiniteDifferences.of(line, line, x -> new double[] {Math.exp(x[0] / unit)});
      assertThat(f.derivative(new double[] {at}).apply(new double[] {1})[0])
          .isCloseTo(Math.exp(at / unit) / unit, withinPercentage(1e-5));
    }
  }

  @Test
  void bothModesDifferentiateEveryFunction() {
    UnaryOperator<Real[]> formula =
        x -> {
          Real a = x[0], b = x[1];
          return new Real[] {
            a.plus(b),
            a.minus(b),
            a.times(b),
            a.div(b),
            a.pow(b),
            a.atan2(b),
            a.max(b),
            a.min(b),
            a.negate(),
            a.reciprocal(),
            a.square(),
            a.sqrt(),
            a.pow(1.7),
            a.exp(),
            a.expm1(),
            a.log(),
            a.log1p(),
            a.sin(),
            a.cos(),
            a.tan(),
            a.asin(),
            a.acos(),
            a.atan(),
            a.sinh(),
            a.cosh(),
            a.tanh(),
            a.minus(1).abs(),
            a.div(3).plus(a.times(a)),
            Real.of(2)
          };
        };
    EuclideanSpace in = EuclideanSpace.of(2), out = EuclideanSpace.of(29);
    double[] at = {0.4, 1.3}, along = {1, -0.7};
    var forward = Autodiff.forward(in, out, formula);
    double[] expected = FiniteDifferences.of(in, out, forward::apply).derivative(at).apply(along);
    assertThat(forward.derivative(at).apply(along)).containsExactly(expected, within(1e-8));
    assertThat(Autodiff.reverse(in, out, formula).derivative(at).apply(along))
        .containsExactly(expected, within(1e-8));
  }

  @Test
  void theIterationCountDoesNotDependOnTheMesh() {
    assertThat(chandrasekhar(2000)).isCloseTo(chandrasekhar(100), within(1));
  }

  private static int chandrasekhar(int n) {
    Grid grid = Grid.gaussLegendre(0, 1, n);
    GridSpace l2 = grid.l2();
    var inverse = Autodiff.pointwise(l2, v -> v.minus(1).reciprocal());
    var f =
        inverse
            .compose(GridOperators.fredholm(l2, l2, (t, s) -> 0.45 * t / (t + s)))
            .plus(Operators.identity(l2));
    double[] one = grid.sample(t -> 1);
    var solution = new LevenbergMarquardt().solve(f, one).orThrow();
    assertThat(l2.inner(solution.point(), one))
        .isCloseTo((1 - Math.sqrt(0.1)) / 0.45, within(1e-13));
    return solution.iterations();
  }

  @Test
  void unequalSpacesAndBadGramMatricesAreRefused() {
    Grid grid = Grid.trapezoid(0, 1, 5);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Operators.identity(grid.l2()).compose(Operators.identity(grid.h1())))
        .withMessageContainingAll("L2(", "H1(");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> GramSpace.of(new double[][] {{1, 2}, {2, 1}}))
        .withMessageContaining("positive definite");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> GramSpace.of(new double[][] {{1, 0.5}, {0, 1}}))
        .withMessageContaining("symmetric");
  }

  @Test
  void aShortIntervalKeepsItsMassInH1OrIsRefused() {
    Grid grid = Grid.trapezoid(0, 1e-6, 1000);
    double[] one = grid.sample(t -> 1);
    assertThat(grid.h1().inner(one, one)).isCloseTo(1e-6, withinPercentage(1e-8));
    assertThatIllegalArgumentException()
        .isThrownBy(Grid.trapezoid(0, 1e-12, 1000)::h1)
        .withMessageContaining("smaller unit");
    assertThatIllegalArgumentException()
        .isThrownBy(new TensorGrid(grid, grid)::h1)
        .withMessageContaining("smaller unit");
  }

  @Test
  void aRankToleranceDropsSmallDirections() {
    var inverse = Pseudoinverse.of(LinearOperator.ofMatrix(new double[][] {{2, 0}, {0, 1e-6}}));
    assertThat(inverse.rank()).isEqualTo(2);
    assertThat(inverse.withRankTolerance(1e-4).apply(new double[] {1, 1}))
        .containsExactly(new double[] {0.5, 0}, within(1e-15));
  }
}
