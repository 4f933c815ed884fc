package dev.riesz.linear;

import static dev.riesz.fixtures.Equations.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.operator.GridOperators;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.space.Grid;
import org.junit.jupiter.api.Test;

/** The singular values of an operator, and the rank that a tolerance on them gives. */
class SingularValuesTest {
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

  @Test
  void aRankToleranceDropsSmallDirections() {
    var inverse = Pseudoinverse.of(LinearOperator.ofMatrix(new double[][] {{2, 0}, {0, 1e-6}}));
    assertThat(inverse.rank()).isEqualTo(2);
    assertThat(inverse.withRankTolerance(1e-4).apply(new double[] {1, 1}))
        .containsExactly(new double[] {0.5, 0}, within(1e-15));
  }
}
