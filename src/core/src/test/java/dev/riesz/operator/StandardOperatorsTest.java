package dev.riesz.operator;

import static dev.riesz.fixtures.Equations.assertClose;
import static dev.riesz.fixtures.Equations.gaussian;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.internal.Vectors;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The laws show that an operator is consistent. These tests show that it is the right operator. */
class StandardOperatorsTest {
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

  @Test
  void operatorsOnUnequalSpacesDoNotCompose() {
    Grid grid = Grid.trapezoid(0, 1, 5);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Operators.identity(grid.l2()).compose(Operators.identity(grid.h1())))
        .withMessageContainingAll("L2(", "H1(");
  }
}
