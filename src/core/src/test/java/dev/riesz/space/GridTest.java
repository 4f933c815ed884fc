package dev.riesz.space;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.internal.Vectors;
import org.junit.jupiter.api.Test;

/** The inner products on grids, against integrals that are known. */
class GridTest {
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
}
