package dev.riesz.operator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.internal.Entries;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.space.Grid;
import dev.riesz.space.TensorGrid;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The level of a function must not leak into its differences. */
@Tag("once")
class DifferencesTest {
  private static final Grid EVEN = Grid.trapezoid(0, 0.7, 23);
  private static final Grid UNEVEN = Grid.ofNodes(Vectors.tabulate(18, i -> Math.expm1(0.13 * i)));

  private record Axis(Grid grid, Boundary lower, Boundary upper) {}

  /** Each formula on each kind of grid, with each kind of end, for a level and a slope there. */
  private static List<FrechetDifferentiable<double[], double[]>> formulas(
      double level, double slope) {
    Boundary value = Boundary.dirichlet(level), flux = Boundary.neumann(slope);
    List<Axis> axes = new ArrayList<>();
    for (Grid grid : List.of(EVEN, UNEVEN)) {
      axes.add(new Axis(grid, flux, flux));
      for (Boundary lower : List.of(value, flux)) {
        for (Boundary upper : List.of(value, flux)) {
          axes.add(new Axis(grid.interior(), lower, upper));
        }
      }
    }
    List<FrechetDifferentiable<double[], double[]>> all = new ArrayList<>();
    for (Axis x : axes) {
      Differences line = Differences.on(x.grid()).withEnds(0, x.lower(), x.upper());
      all.addAll(List.of(line.first(0), line.second(0), line.laplacian()));
      for (Axis y : axes) {
        Differences plane =
            Differences.on(new TensorGrid(x.grid(), y.grid()))
                .withEnds(0, x.lower(), x.upper())
                .withEnds(1, y.lower(), y.upper());
        all.addAll(
            List.of(
                plane.first(0),
                plane.first(1),
                plane.second(0),
                plane.second(1),
                plane.laplacian()));
      }
    }
    return all;
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.1, 293.15, -1e12 / 7})
  void aConstantGivesExactlyZero(double level) {
    for (var f : formulas(level, 0)) {
      assertThat(Vectors.norm(f.apply(Vectors.filled(f.domain().zero().length, level)))).isZero();
    }
  }

  @Test
  void aLevelChangesNoBit() {
    double level = 0x1p30;
    var low = formulas(3, 0.3);
    var high = formulas(3 + level, 0.3);
    Random random = new Random(1);
    for (int k = 0; k < low.size(); k++) {
      double[] u =
          Vectors.tabulate(low.get(k).domain().zero().length, i -> random.nextInt(1000) / 64.0);
      assertThat(high.get(k).apply(Vectors.map(u, v -> v + level))).isEqualTo(low.get(k).apply(u));
    }
  }

  @Test
  void valuesProductsAndEntriesAgree() {
    Random random = new Random(2);
    for (var f : formulas(3, 0.3)) {
      var space = f.domain();
      double[] u = Vectors.map(space.zero(), zero -> random.nextGaussian()), copy = u.clone();
      var a = f.derivative(u);
      double[] product = a.apply(u);
      var rounding = within(1e-13 * Vectors.norm(product));
      assertThat(Objects.requireNonNull(Entries.sparse(a)).times(u))
          .containsExactly(product, rounding);
      assertThat(space.subtract(f.apply(u), f.apply(space.zero())))
          .containsExactly(product, rounding);
      assertThat(a.applyInto(copy, copy)).isEqualTo(product);
    }
  }

  @Test
  void constantsAreExactlyInTheNullSpaceOfANeumannProblem() {
    var space = new TensorGrid(EVEN, UNEVEN).l2();
    var a = Differences.on(new TensorGrid(EVEN, UNEVEN)).laplacian().derivative(space.zero());
    assertThat(Vectors.norm(a.apply(Vectors.filled(space.dimension(), 293.15)))).isZero();
  }

  /** u″ + exp(u − T) = 0 with both ends at T is Bratu's problem for u − T. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 300, 1e6})
  void aFineMeshIsAccurateAtAnyLevel(double level) {
    Grid grid = Grid.trapezoid(0, 1, 100_003).interior();
    Boundary end = Boundary.dirichlet(level);
    var f =
        Differences.on(grid)
            .withEnds(0, end, end)
            .second(0)
            .plus(Autodiff.pointwise(grid.l2(), u -> u.minus(level).exp()));
    double[] u = new LevenbergMarquardt().solve(f, Vectors.filled(grid.size(), level)).point();
    assertThat((u[grid.size() / 2] - level) / 0.1405392144).isCloseTo(1, within(1e-8));
  }

  /** For u⁗ = 1 with hinged ends, the difference equations have u(½) = 5/384 + h²/96. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 300})
  void aSecondDifferenceOfASecondDifferenceBendsABeam(double level) {
    int cells = 5000;
    Grid grid = Grid.trapezoid(0, 1, cells + 1).interior();
    Boundary end = Boundary.dirichlet(level);
    var f =
        Differences.on(grid)
            .second(0)
            .compose(Differences.on(grid).withEnds(0, end, end).second(0))
            .minus(Vectors.filled(grid.size(), 1));
    double[] u = new LevenbergMarquardt().solve(f, Vectors.filled(grid.size(), level)).point();
    assertThat((u[grid.size() / 2] - level) / (5.0 / 384 + 1.0 / 96 / cells / cells))
        .isCloseTo(1, within(1e-8));
  }
}
