package example;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.riesz.laws.Laws;
import dev.riesz.operator.LinearOperator;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.space.WeightedSpace;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class OwnOperatorTest {
  private final WeightedSpace space = WeightedSpace.of(1, 4);
  private final UnaryOperator<double[]> shear = x -> new double[] {x[0] + 2 * x[1], x[1]};
  private final UnaryOperator<double[]> transpose = y -> new double[] {y[0], 2 * y[0] + y[1]};

  @Test
  void solvesWithTheCoreAndVerifiesWithTheLaws() {
    LinearOperator<double[], double[]> a =
        LinearOperator.ofTranspose(space, space, shear, transpose);
    Laws.check(a).orThrow();
    assertFalse(Laws.check(LinearOperator.of(space, space, shear, transpose)).passed());
    var solution = new LevenbergMarquardt().solve(a.minus(new double[] {5, 2}), space.zero());
    assertArrayEquals(new double[] {1, 2}, solution.orThrow().point(), 1e-14);
  }
}
