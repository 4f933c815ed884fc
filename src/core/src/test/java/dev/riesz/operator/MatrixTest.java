package dev.riesz.operator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MatrixTest {
  /** The entries are small integers, so every order of summation gives the same exact result. */
  @ParameterizedTest
  @CsvSource({"1, 1", "30, 3", "5, 9", "513, 4", "1100, 7", "7, 1100", "20000, 13", "3000, 70"})
  void productsAgreeWithTheirDefinitionsAcrossTilesAndSlabs(int m, int n) {
    Random random = new Random(m);
    double[][] rows = Stream.generate(() -> integers(random, n)).limit(m).toArray(double[][]::new);
    Matrix a = Matrix.ofRows(rows);
    double[] x = integers(random, n), y = integers(random, m);
    assertThat(a.times(x)).isEqualTo(sums(m, n, (i, j) -> rows[i][j] * x[j]));
    assertThat(a.transpose().times(y)).isEqualTo(sums(n, m, (j, i) -> rows[i][j] * y[i]));
    assertThat(a.absoluteTimes(x)).isEqualTo(sums(m, n, (i, j) -> Math.abs(rows[i][j]) * x[j]));
    assertThat(a.transpose().absoluteTimes(y))
        .isEqualTo(sums(n, m, (j, i) -> Math.abs(rows[i][j]) * y[i]));
    double[][] gram = a.gram();
    for (int k = 0; k < n; k++) {
      int column = k;
      assertThat(gram[k]).isEqualTo(sums(n, m, (j, i) -> rows[i][j] * rows[i][column]));
    }
  }

  private static double[] integers(Random random, int length) {
    return random.ints(length, -9, 10).asDoubleStream().toArray();
  }

  private static double[] sums(int count, int length, ToDoubleBiFunction<Integer, Integer> term) {
    double[] sums = new double[count];
    for (int i = 0; i < count; i++) {
      for (int j = 0; j < length; j++) {
        sums[i] += term.applyAsDouble(i, j);
      }
    }
    return sums;
  }
}
