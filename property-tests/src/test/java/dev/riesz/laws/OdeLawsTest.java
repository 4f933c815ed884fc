package dev.riesz.laws;

import dev.riesz.autodiff.Ode;
import dev.riesz.autodiff.Real;
import dev.riesz.fixtures.Robertson;
import dev.riesz.reference.PredatorPrey;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import org.junit.jupiter.api.Test;

/** Models given by differential equations obey the laws of a derivative. */
class OdeLawsTest {
  @Test
  void stiffKinetics() {
    Laws.check(Robertson.ode().at(EuclideanSpace.of(3), Robertson.times()), Robertson.rates())
        .orThrow();
  }

  @Test
  void predatorsAndPreyAtTheirFit() {
    var f = PredatorPrey.model().minus(PredatorPrey.data());
    Laws.check(f, new LevenbergMarquardt().solve(f, PredatorPrey.start()).orThrow().point())
        .orThrow();
  }

  @Test
  void aParameterThatIsAFunctionOfTime() {
    Grid grid = Grid.trapezoid(0, 2, 201);
    double[] nodes = grid.nodes();
    var f =
        Ode.of((t, x, p) -> new Real[] {x[0].times(Ode.interpolate(nodes, p, t))}, 1)
            .withBreaks(nodes)
            .at(grid.l2(), 1, 2);
    Laws.check(f, grid.sample(t -> t)).orThrow();
  }
}
