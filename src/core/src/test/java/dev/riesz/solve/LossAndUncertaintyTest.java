package dev.riesz.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.FiniteDifferences;
import dev.riesz.autodiff.Real;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.space.EuclideanSpace;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Robust losses and uncertainty. */
class LossAndUncertaintyTest {
  private static final EuclideanSpace PLANE = EuclideanSpace.of(2);

  private static FrechetDifferentiable<double[], double[]> line(double... y) {
    return Autodiff.of(PLANE, EuclideanSpace.of(y.length), (p, t) -> p[0].plus(p[1].times(t)))
        .minus(y);
  }

  @Test
  void eachLossMinimisesItsOwnCost() {
    Random random = new Random(5);
    var f =
        line(
            Vectors.tabulate(
                40, t -> 1 + 0.5 * t + 0.1 * random.nextGaussian() + (t % 9 == 8 ? 30 : 0)));
    Map<Loss, UnaryOperator<Real>> losses =
        Map.of(
            Loss.huber(0.2),
                r -> r.abs().value() < 0.2 ? r.square() : r.abs().times(0.4).minus(0.04),
            Loss.softL1(0.2), r -> r.square().times(25).plus(1).sqrt().minus(1).times(0.08),
            Loss.cauchy(0.2), r -> r.square().times(25).log1p().times(0.04));
    losses.forEach(
        (loss, rho) -> {
          var problem = Problem.of(f, new double[] {0, 0}).withLoss(loss);
          var solution = new LevenbergMarquardt().solve(problem).orThrow();
          double[] x = solution.point();
          var cost =
              Autodiff.of(
                      f.codomain(),
                      EuclideanSpace.of(1),
                      (r, i) -> Stream.of(r).map(rho).reduce(Real.of(0), Real::plus).div(2))
                  .compose(f);
          assertThat(cost.derivative(x).applyAdjoint(new double[] {1}))
              .containsExactly(new double[2], within(1e-8));
          // Differences must not take a long step where the slope is 0 and the curvature is not.
          var differences = FiniteDifferences.of(PLANE, cost.codomain(), cost::apply);
          assertThat(differences.derivative(x).applyAdjoint(new double[] {1})[0])
              .isCloseTo(0, within(1e-7));
          assertThat(solution.history().get(solution.iterations()).cost())
              .isCloseTo(cost.apply(x)[0], withinPercentage(1e-10));
          assertThat(solution.residualNorm()).isEqualTo(Vectors.norm(f.apply(x)));
          assertThat(x[1]).isCloseTo(0.5, within(0.005));
          assertThat(Uncertainty.of(problem, x).standardErrors()[1]).isBetween(0.001, 0.003);
        });
  }

  @Test
  void aStraightLineMatchesTheTextbook() {
    double[] y = {1.1, 2.9, 5.2, 6.8, 9.3};
    var regression = new org.apache.commons.math3.stat.regression.SimpleRegression();
    IntStream.range(0, 5).forEach(t -> regression.addData(t, y[t]));
    var uncertainty =
        Uncertainty.of(line(y), new LevenbergMarquardt().solve(line(y), new double[2]).point());
    assertThat(uncertainty.standardErrors())
        .containsExactly(
            new double[] {regression.getInterceptStdErr(), regression.getSlopeStdErr()},
            within(1e-12));
    assertThat(uncertainty.confidenceInterval(1, 0.95)[1])
        .isCloseTo(regression.getSlope() + regression.getSlopeConfidenceInterval(), within(1e-8));
    assertThat(uncertainty.withKnownDeviation(1).covariance()[0])
        .containsExactly(new double[] {0.6, -0.2}, within(1e-14));
  }

  @Test
  void parametersThatTheDataCannotDetermineAreNamed() {
    double[] y = {1.1, 2.9, 5.2, 6.8, 9.3};
    var exact =
        Autodiff.of(
                EuclideanSpace.of(4),
                EuclideanSpace.of(5),
                (p, t) -> p[0].plus(p[1].times(p[2]).times(t)))
            .minus(y);
    for (var f :
        List.of(exact, FiniteDifferences.of(exact.domain(), exact.codomain(), exact::apply))) {
      var uncertainty =
          Uncertainty.of(
              f, new LevenbergMarquardt().solve(f, new double[] {1, 1, 3, 1}).orThrow().point());
      assertThat(uncertainty.undetermined()).containsExactly(1, 2, 3);
      assertThat(uncertainty.standardErrors()[0])
          .isCloseTo(uncertainty.deviation() * Math.sqrt(0.6), within(1e-8));
      assertThat(uncertainty.standardErrors()[1]).isInfinite();
      assertThat(uncertainty.toString()).contains("cannot determine");
    }
  }

  @Test
  void aFixedParameterHasNoErrorAndCostsNoFreedom() {
    var problem =
        Problem.of(line(1.1, 2.9, 5.2, 6.8), new double[] {1, 1})
            .withBounds(new double[] {1, 0}, new double[] {1, 9});
    var uncertainty = Uncertainty.of(problem, new LevenbergMarquardt().solve(problem).point());
    assertThat(uncertainty.degreesOfFreedom()).isEqualTo(3);
    assertThat(uncertainty.standardErrors())
        .containsExactly(new double[] {0, uncertainty.deviation() / Math.sqrt(14)}, within(1e-15));
  }
}
