package dev.riesz.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.operator.GridOperators;
import dev.riesz.operator.Operators;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;
import org.junit.jupiter.api.Test;

/** Chandrasekhar's H-equation takes as many iterations on a fine mesh as on a coarse one. */
class MeshIndependenceTest {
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
}
