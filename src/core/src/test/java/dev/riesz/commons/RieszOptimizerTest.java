package dev.riesz.commons;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.internal.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.exception.ConvergenceException;
import org.apache.commons.math3.exception.TooManyEvaluationsException;
import org.apache.commons.math3.exception.TooManyIterationsException;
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
}
