package dev.riesz.linear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.internal.Vectors;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.EuclideanSpace;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SlabSolverTest {
  /**
   * One column repeats another, and one is zero in most slabs, so that the normal equations are
   * ruled out.
   */
  @ParameterizedTest
  @CsvSource({"40000, 7", "4000, 70"})
  void aLargeTallSystemOfDeficientRankGetsTheStepOfLeastNorm(int m, int n) {
    Random random = new Random(1);
    double[][] columns =
        Stream.generate(() -> random.doubles(m, -1, 1).toArray()).limit(n).toArray(double[][]::new);
    columns[1] = columns[0];
    Arrays.fill(columns[2], 10, m, 0);
    var a =
        LinearOperator.ofMatrix(
            EuclideanSpace.of(n), EuclideanSpace.of(m), Matrix.ofColumns(columns));
    double[] b = random.doubles(m).toArray(), c = a.applyAdjoint(b);
    LinearStep<double[], double[]> step = StepOptions.<double[]>exact(Route.DENSE).prepare(a);
    assertThat(step.rank()).hasValue(n - 1);
    assertThat(step.solutions(b).apply(0))
        .containsExactly(Pseudoinverse.of(a).apply(b), within(1e-12));
    assertThat(
            Vectors.norm(
                a.codomain()
                    .subtract(
                        step.adjointSolutions(c).apply(0), Pseudoinverse.of(a).applyAdjoint(c))))
        .isLessThan(1e-12);
  }
}
