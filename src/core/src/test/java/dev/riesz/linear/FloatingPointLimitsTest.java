package dev.riesz.linear;

import static dev.riesz.fixtures.Equations.gaussian;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.fixtures.Equations;
import dev.riesz.fixtures.Seeding;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.GramSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.TensorGrid;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Numbers at the ends of the range, and matrices at the edge of singularity. */
class FloatingPointLimitsTest {
  @Test
  void aStiffnessMatrixWithFreeEndsIsRefused() {
    Random random = new Random(Seeding.shifted(1));
    for (int k = 0; k < 200; k++) {
      int n = 2 + random.nextInt(80);
      double[][] g = new double[n][n];
      for (int i = 1; i < n; i++) {
        int j = k % 2 == 0 ? i - 1 : random.nextInt(i);
        double spring = Math.exp(2 * random.nextGaussian());
        g[i][i] += spring;
        g[j][j] += spring;
        g[i][j] -= spring;
        g[j][i] -= spring;
      }
      assertThatThrownBy(() -> GramSpace.of(g)).hasMessageContaining("positive definite");
      g[0][0] += 1;
      assertThat(GramSpace.of(g).norm(Vectors.filled(n, 1))).isCloseTo(1, within(1e-6));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-200, 1e200})
  void sobolevNormsKeepTheirRange(double size) {
    Grid line = Grid.trapezoid(0, 1, 22).interior();
    for (ArraySpace space : List.of(line.h10(), line.h1(), new TensorGrid(line, line).h10())) {
      double[] x = gaussian(new Random(1), space.dimension(), 1);
      assertThat(space.norm(space.scale(size, x)) / size)
          .isCloseTo(space.norm(x), withinPercentage(1e-10));
    }
  }

  @ParameterizedTest
  @CsvSource({"1e-130, 1e-200", "1e130, 1e200", "1e-130, 1e100", "1e130, 1e-100"})
  void aPseudoinverseKeepsItsRange(double entries, double data) {
    Random random = new Random(1);
    double[][] rows = Equations.gaussianRows(random, 300, 20);
    var plain = Pseudoinverse.of(LinearOperator.ofMatrix(rows));
    var scaled =
        Pseudoinverse.of(
            LinearOperator.ofMatrix(
                Stream.of(rows).map(row -> Vectors.times(entries, row)).toArray(double[][]::new)));
    double[] b = gaussian(random, 300, 1), c = gaussian(random, 20, 1);
    assertThat(Vectors.times(entries / data, scaled.apply(Vectors.times(data, b))))
        .containsExactly(plain.apply(b), within(1e-13));
    assertThat(Vectors.times(entries / data, scaled.applyAdjoint(Vectors.times(data, c))))
        .containsExactly(plain.applyAdjoint(c), within(1e-13));
  }
}
