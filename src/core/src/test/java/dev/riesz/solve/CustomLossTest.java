package dev.riesz.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Real;
import dev.riesz.fixtures.Equations;
import org.junit.jupiter.api.Test;

/** A robust loss that a user gives as a formula. */
class CustomLossTest {
  @Test
  void aLossFromAFormulaAgreesWithTheNamedOneEvenWhereTheFormulaCancels() {
    Loss own = Loss.of(r -> r.div(0.1).square().plus(1).sqrt().minus(1).times(0.02)),
        named = Loss.softL1(0.1);
    for (double r : new double[] {0, 1e-200, -1e-12, 1e-5, 1e-3, -2e-3, 0.1, -50}) {
      assertThat(own.root(r)).isCloseTo(named.root(r), within(1e-11 * Math.abs(r)));
      assertThat(own.rootSlope(r)).isCloseTo(named.rootSlope(r), within(1e-10));
      assertThat(own.curvature(r)).isCloseTo(named.curvature(r), within(1e-8));
    }
    var problem = Problem.of(Equations.lineWithAnOutlier(), new double[2]);
    assertThat(new LevenbergMarquardt().solve(problem.withLoss(own)).orThrow().point())
        .containsExactly(
            new LevenbergMarquardt().solve(problem.withLoss(named)).point(), within(1e-8));
  }

  @Test
  void aLossThatIsNotQuadraticAtZeroIsRefused() {
    assertThatThrownBy(() -> Loss.of(Real::abs)).hasMessageContaining("r^2 near 0");
    assertThatThrownBy(() -> Loss.of(r -> r.square().plus(1))).hasMessageContaining("0 at 0");
  }
}
