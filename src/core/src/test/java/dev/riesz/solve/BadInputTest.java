package dev.riesz.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.linear.Route;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.WeightedSpace;
import org.junit.jupiter.api.Test;

class BadInputTest {
  private static final EuclideanSpace PLANE = EuclideanSpace.of(2);
  private static final LinearOperator<double[], double[]> ONE =
      LinearOperator.of(PLANE, PLANE, x -> x, x -> x);
  private static final FrechetDifferentiable<double[], double[]> F =
      FrechetDifferentiable.of(PLANE, PLANE, x -> x, x -> ONE);
  private final LevenbergMarquardt solver = new LevenbergMarquardt();

  private static void refused(Runnable call, String... words) {
    assertThatIllegalArgumentException().isThrownBy(call::run).withMessageContainingAll(words);
  }

  @Test
  void starts() {
    refused(() -> solver.solve(F, new double[] {1, Double.NaN}), "start", "component 1 is NaN");
    refused(() -> solver.solve(F, new double[3]), "start", "length 3", "length 2");
    refused(() -> solver.solve(F.definedWhere(x -> x[0] > 0), new double[2]), "start", "outside");
  }

  @Test
  void spacesAndShapes() {
    refused(() -> WeightedSpace.of(1, 0), "weights[1]", "positive");
    refused(() -> WeightedSpace.of(Double.NaN), "weights[0]");
    refused(() -> EuclideanSpace.of(0), "dimension");
    refused(() -> Matrix.ofRows(new double[2], new double[3]), "row 1", "length 3");
    refused(
        () -> LinearOperator.ofMatrix(PLANE, PLANE, Matrix.ofRows(new double[2])),
        "1 rows",
        "2 rows");
    refused(
        () ->
            solver.solve(
                FrechetDifferentiable.of(PLANE, PLANE, x -> new double[5], x -> ONE),
                new double[2]),
        "F(x)",
        "length 5");
    var weighted = FrechetDifferentiable.of(WeightedSpace.of(1, 2), PLANE, x -> x, x -> ONE);
    refused(
        () -> solver.solve(weighted, new double[] {1, 1}), "EuclideanSpace(2)", "WeightedSpace");
  }

  @Test
  void settings() {
    refused(() -> solver.withTolerance(-1), "tolerance");
    refused(() -> solver.withMaxEvaluations(0), "evaluation limit");
    refused(() -> new BenIsrael().withConstantStep(0), "step length");
    refused(
        () ->
            solver
                .withRoute(Route.DENSE)
                .solve(Problem.of(F, new double[] {1, 1}).withPreconditioner(ONE)),
        "preconditioner");
  }

  @Test
  void theStartIsNeitherChangedNorReturned() {
    double[] start = {3, 4};
    assertThat(solver.solve(F, start).point()).containsExactly(new double[2], within(1e-30));
    assertThat(start).containsExactly(3, 4);
    double[] root = new double[2];
    assertThat(solver.solve(F, root).point()).isNotSameAs(root);
  }
}
