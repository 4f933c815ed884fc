package dev.riesz.operator;

import static dev.riesz.fixtures.Equations.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.GramSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

/** The snippets of docs/equations.md and docs/spaces.md. */
class EquationGuideTest {
  @Test
  void aFormula() {
    var plane = EuclideanSpace.of(2);
    var f =
        Autodiff.of(
            plane,
            plane,
            x -> new Real[] {x[0].square().plus(x[1].square()).minus(4), x[0].exp().minus(x[1])});
    double[] root = new LevenbergMarquardt().solve(f, new double[] {1, 1}).requireRoot().point();
    assertThat(Math.hypot(root[0], Math.exp(root[0]))).isCloseTo(2, within(1e-14));
  }

  @Test
  void parts() {
    // x(t) + int t s x(s)^3 ds = 1.2 t, whose solution is x(t) = t.
    Grid grid = Grid.gaussLegendre(0, 1, 20);
    GridSpace l2 = grid.l2();
    var integral = Autodiff.urysohn(l2, l2, (t, s, x) -> x.pow(3).times(t * s));
    var equation = Operators.identity(l2).plus(integral).minus(grid.sample(t -> 1.2 * t));
    double[] found = new LevenbergMarquardt().solve(equation, l2.zero()).requireRoot().point();
    assertClose(l2, found, grid.nodes(), 1e-14);
  }

  @Test
  void aFiniteElementSpace() {
    // Linear elements on two cells of length 1: repeated positions add up.
    int[] rows = {0, 0, 1, 1, 1, 1, 2, 2};
    int[] columns = {0, 1, 0, 1, 1, 2, 1, 2};
    double[] values = DoubleStream.of(2, 1, 1, 2, 2, 1, 1, 2).map(v -> v / 6).toArray();
    GramSpace mass = GramSpace.ofEntries(3, rows, columns, values);
    assertThat(mass.inner(new double[] {0, 1, 2}, new double[] {0, 1, 2}))
        .isCloseTo(8.0 / 3, within(1e-15));
  }
}
