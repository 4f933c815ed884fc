package dev.riesz.linear;

import static dev.riesz.internal.Vectors.EPS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.internal.Vectors;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.operator.LinearOperator;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class NormalSolverTest {
  /**
   * Rows come in equal pairs and the residual has opposite signs on each pair, so it is orthogonal
   * to the range. With entries that are small integers the data are exact. The columns are all near
   * the first, which sets the condition number, and each has a unit of its own.
   */
  @Property(tries = 300)
  void aThinSystemIsSolvedWithinTwoDigitsOfTheErrorOfQr(
      @ForAll @IntRange(min = 2, max = 12) int n,
      @ForAll @IntRange(min = 0, max = 12) int closeness,
      @ForAll @IntRange(min = -20, max = 20) int residualExponent,
      @ForAll @IntRange(min = -300, max = 300) int dataExponent,
      @ForAll long seed) {
    Random random = new Random(seed);
    int m = 2 * n * (4 + random.nextInt(20));
    double[] x = Vectors.tabulate(n, j -> random.nextInt(1, 100)),
        units = Vectors.tabulate(n, j -> Math.scalb(1.0, random.nextInt(-8, 9))),
        b = new double[m],
        residual = new double[m];
    double[][] rows = new double[m][];
    for (int i = 0; i < m; i += 2) {
      double common = Math.scalb((double) random.nextInt(-9, 10), closeness);
      double[] row = Vectors.tabulate(n, j -> common + random.nextInt(-9, 10));
      residual[i] = Math.scalb((double) random.nextInt(-9, 10), residualExponent);
      residual[i + 1] = -residual[i];
      for (int k = i; k < i + 2; k++) {
        rows[k] = Vectors.product(row, units);
        b[k] = Math.scalb(Vectors.dot(row, x) + residual[k], dataExponent);
      }
    }
    var a = LinearOperator.ofMatrix(rows);
    double[] found = StepOptions.<double[]>exact(Route.DENSE).prepare(a).solutions(b).apply(0);
    double[] error =
        Vectors.tabulate(n, j -> Math.scalb(found[j] * units[j], -dataExponent) - x[j]);
    double[] sigma =
        SingularSystem.of(
                LinearOperator.ofMatrix(
                    Stream.of(rows)
                        .map(row -> Vectors.quotient(row, units))
                        .toArray(double[][]::new)))
            .values();
    // Wedin's bound on the effect of rounding the entries of A, which is what QR attains.
    double condition = sigma[0] / sigma[n - 1],
        bound = EPS * condition * (Vectors.norm(x) + Vectors.norm(residual) / sigma[n - 1]);
    assertThat(Vectors.norm(error)).isLessThan(100 * bound);
  }
}
