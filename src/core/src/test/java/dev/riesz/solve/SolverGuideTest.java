package dev.riesz.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.commons.RieszOptimizer;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.space.EuclideanSpace;
import java.time.Duration;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresProblem;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.junit.jupiter.api.Test;

/** The snippets of docs/solvers.md and docs/commons-math.md. */
class SolverGuideTest {
  private final double[] y = {5.02, 3.01, 1.86, 4.00, 0.69, 0.40, 0.26, 0.14};
  private final FrechetDifferentiable<double[], double[]> curve =
      Autodiff.of(
          EuclideanSpace.of(2), EuclideanSpace.of(8), (p, t) -> p[0].times(p[1].times(-t).exp()));

  @Test
  void aRobustFitWithBounds() {
    var problem =
        Problem.of(curve.minus(y), new double[] {1, 1})
            .withBounds(new double[] {0, 0}, new double[] {Double.POSITIVE_INFINITY, 2})
            .withLoss(Loss.cauchy(0.05));
    var solution = new LevenbergMarquardt().withTimeLimit(Duration.ofSeconds(60)).solve(problem);
    var uncertainty = Uncertainty.of(problem, solution.orThrow().point());
    double[] rate = uncertainty.confidenceInterval(1, 0.95);
    assertThat(0.5).isBetween(rate[0], rate[1]);
    assertThat(rate[1] - rate[0]).isLessThan(0.02);
  }

  @Test
  void oneLineChanges() {
    LeastSquaresProblem problem =
        new LeastSquaresBuilder()
            .start(new double[] {1, 1})
            .target(y)
            .maxEvaluations(100)
            .maxIterations(100)
            .model(curve::apply, p -> curve.derivative(p).matrix().orElseThrow().toRows())
            .build();
    var optimum = new RieszOptimizer().optimize(problem); // was: new LevenbergMarquardtOptimizer()
    assertThat(optimum.getCost())
        .isCloseTo(new LevenbergMarquardtOptimizer().optimize(problem).getCost(), within(1e-9));
  }
}
