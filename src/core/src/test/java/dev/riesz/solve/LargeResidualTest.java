package dev.riesz.solve;

import static dev.riesz.fixtures.Equations.euclidean;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

/** A minimum whose residual is so large that the Gauss–Newton iteration is repelled from it. */
class LargeResidualTest {
  @Test
  void aLargeResidualIsFinishedThoughPlainCorrectionsGrow() {
    // At the minimum x = 1, each plain correction is −3 times the one before.
    var f =
        euclidean(
            1,
            2,
            x -> new double[] {x[0], -3 * (x[0] - 1) * (x[0] - 1) + x[0] - 2},
            x -> new double[][] {{1}, {1 - 6 * (x[0] - 1)}});
    assertThat(new LevenbergMarquardt().solve(f, new double[] {2}).orThrow().point()[0])
        .isCloseTo(1, within(1e-12));
  }
}
