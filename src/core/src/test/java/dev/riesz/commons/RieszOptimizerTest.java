package dev.riesz.commons;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.BenIsrael;
import dev.riesz.solve.Integrator;
import dev.riesz.solve.IterativeSolver;
import dev.riesz.solve.Landweber;
import dev.riesz.solve.MinimumNormGaussNewton;
import dev.riesz.solve.NewtonFlow;
import dev.riesz.solve.RegularisedGaussNewton;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.exception.ConvergenceException;
import org.apache.commons.math3.exception.TooManyEvaluationsException;
import org.apache.commons.math3.exception.TooManyIterationsException;
import org.apache.commons.math3.fitting.leastsquares.EvaluationRmsChecker;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresOptimizer;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.apache.commons.math3.fitting.leastsquares.ValueAndJacobianFunction;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DiagonalMatrix;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.util.Pair;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RieszOptimizerTest {
  private static final double[] Y = {5.02, 3.01, 1.86, 1.10, 0.69, 0.40};
  private final RieszOptimizer riesz = new RieszOptimizer();
  private final LeastSquaresOptimizer peer =
      new LevenbergMarquardtOptimizer()
          .withCostRelativeTolerance(1e-15)
          .withParameterRelativeTolerance(1e-15);
  private final List<double[]> values = new ArrayList<>();
  private int jacobians;
  private double jacobianFactor = 1;

  private final class Decay implements ValueAndJacobianFunction {
    @Override
    public RealVector computeValue(double[] p) {
      values.add(p);
      return new ArrayRealVector(Vectors.tabulate(Y.length, t -> p[0] * Math.exp(-p[1] * t)));
    }

    @Override
    public RealMatrix computeJacobian(double[] p) {
      jacobians++;
      return new Array2DRowRealMatrix(
              IntStream.range(0, Y.length)
                  .mapToObj(
                      t -> new double[] {Math.exp(-p[1] * t), -t * p[0] * Math.exp(-p[1] * t)})
                  .toArray(double[][]::new))
          .scalarMultiply(jacobianFactor);
    }

    @Override
    public Pair<RealVector, RealMatrix> value(RealVector p) {
      return new Pair<>(computeValue(p.toArray()), computeJacobian(p.toArray()));
    }
  }

  private LeastSquaresBuilder builder() {
    return new LeastSquaresBuilder()
        .model(new Decay())
        .target(Y)
        .start(new double[] {1, 3})
        .maxEvaluations(1000)
        .maxIterations(1000);
  }

  @Test
  void weightsGiveThePeersAnswerAndStatistics() {
    RealMatrix full = MatrixUtils.createRealIdentityMatrix(6).scalarAdd(0.3);
    for (RealMatrix weight : List.of(new DiagonalMatrix(new double[] {1, 9, 0, 4, 2, 50}), full)) {
      var ours = riesz.optimize(builder().weight(weight).build());
      var theirs = peer.optimize(builder().weight(weight).build());
      assertThat(ours.getPoint().toArray())
          .containsExactly(theirs.getPoint().toArray(), within(1e-8));
      assertThat(ours.getResiduals().toArray())
          .containsExactly(theirs.getResiduals().toArray(), within(1e-7));
      assertThat(ours.getSigma(0).toArray())
          .containsExactly(theirs.getSigma(0).toArray(), within(1e-7));
      assertThat(ours.getRMS()).isCloseTo(theirs.getRMS(), within(1e-13));
    }
  }

  @Test
  void checkerSeesAcceptedPointsAndEndsTheRun() {
    List<Integer> seen = new ArrayList<>();
    var optimum =
        riesz.optimize(
            builder()
                .checker(
                    (iteration, previous, current) -> {
                      assertThat(current.getCost()).isLessThan(previous.getCost());
                      seen.add(iteration);
                      return iteration == 2;
                    })
                .build());
    assertThat(seen).containsExactly(1, 2);
    assertThat(optimum.getIterations()).isEqualTo(2);
    assertThat(optimum.getPoint().toArray()).isEqualTo(values.get(values.size() - 1));
  }

  @Test
  void validatorActsOnTheStartAndOnEveryTrial() {
    var optimum =
        riesz.optimize(
            builder()
                .start(new double[] {1, -1})
                .parameterValidator(p -> p.map(Math::abs))
                .build());
    assertThat(values).allMatch(p -> p[1] >= 0);
    assertThat(optimum.getPoint().getEntry(1)).isCloseTo(0.5019, within(1e-4));
  }

  @Test
  void lazyModelIsAskedOnceForEachValueAndOnlyForNeededJacobians() {
    var optimum =
        riesz.optimize(builder().start(new double[] {0.01, 5}).lazyEvaluation(true).build());
    assertThat(values).hasSize(optimum.getEvaluations());
    assertThat(jacobians)
        .isLessThan(values.size())
        .isLessThanOrEqualTo(optimum.getIterations() + 2);
  }

  @Test
  void countersThrowTheirOwnExceptions() {
    assertThatThrownBy(() -> riesz.optimize(builder().maxEvaluations(3).build()))
        .isInstanceOf(TooManyEvaluationsException.class);
    assertThat(values).hasSize(3);
    assertThatThrownBy(() -> riesz.optimize(builder().maxIterations(2).build()))
        .isInstanceOf(TooManyIterationsException.class);
    assertThatThrownBy(() -> riesz.optimize(builder().maxEvaluations(0).build()))
        .isInstanceOf(TooManyEvaluationsException.class);
    assertThatThrownBy(() -> riesz.optimize(builder().maxIterations(0).build()))
        .isInstanceOf(TooManyIterationsException.class);
  }

  @Test
  void limitThatOnlyCutsTheFinishShortIsNoFailure() {
    var whole = riesz.optimize(builder().build());
    var cut = riesz.optimize(builder().maxEvaluations(whole.getEvaluations() - 1).build());
    assertThat(cut.getPoint().toArray()).containsExactly(whole.getPoint().toArray(), within(1e-8));
  }

  @ParameterizedTest
  @CsvSource({"-1, STALLED", "NaN, NON_FINITE"})
  void failureIsAConvergenceExceptionWithTheCause(double factor, String reason) {
    jacobianFactor = factor;
    assertThatThrownBy(() -> riesz.optimize(builder().build()))
        .isInstanceOf(ConvergenceException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void shortFirstStepsDoNotSatisfyALooseChecker() {
    Random random = new Random(1);
    double least = riesz.optimize(builder().build()).getRMS();
    int ours = 0;
    for (int k = 0; k < 300; k++) {
      double[] start = {Math.exp(2 * random.nextGaussian()), Math.exp(random.nextGaussian())};
      ours +=
          riesz
                      .optimize(
                          builder().start(start).checker(new EvaluationRmsChecker(1e-2)).build())
                      .getRMS()
                  > least + 0.05
              ? 1
              : 0;
    }
    assertThat(ours).isLessThanOrEqualTo(3);
  }

  @Test
  void aResetToADefaultIsNoBound() {
    Random random = new Random(1);
    int ours = 0, theirs = 0;
    for (int k = 0; k < 200; k++) {
      double[] start = {
        Math.exp(2 * random.nextGaussian()), Math.exp(1 + random.nextGaussian() / 2)
      };
      var problem =
          builder().start(start).parameterValidator(p -> p.map(v -> v <= 0 ? 1 : v)).build();
      double rate = riesz.optimize(problem).getPoint().getEntry(1);
      assertThat(rate).isNotEqualTo(1);
      ours += Math.abs(rate - 0.5019) < 1e-4 ? 1 : 0;
      theirs += Math.abs(peer.optimize(problem).getPoint().getEntry(1) - 0.5019) < 1e-4 ? 1 : 0;
    }
    assertThat(ours).isGreaterThanOrEqualTo(theirs);
  }

  @Test
  void solversWithoutAProjectionServeToo() {
    for (IterativeSolver<?> solver :
        List.of(
            new MinimumNormGaussNewton(),
            new RegularisedGaussNewton(),
            new Landweber(),
            new NewtonFlow(),
            new BenIsrael().withFlow(Integrator.adaptive(1e-3)))) {
      var problem =
          builder()
              .start(new double[] {4, 0.6})
              .maxEvaluations(1_000_000)
              .maxIterations(100_000)
              .parameterValidator(p -> p.map(Math::abs));
      assertThat(new RieszOptimizer(solver).optimize(problem.build()).getPoint().getEntry(1))
          .as("%s", solver)
          .isCloseTo(0.5019, within(1e-4));
    }
  }
}
