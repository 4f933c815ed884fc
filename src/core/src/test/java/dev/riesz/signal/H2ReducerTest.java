package dev.riesz.signal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.fixtures.RandomSystems;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.Operators;
import dev.riesz.space.EuclideanSpace;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The reduction of state-space systems, against norms that are computed in other ways. */
@Tag("once")
class H2ReducerTest {
  /** (G, H) = tr(C_G·X·C_Hᵀ), where X solves Sylvester's equation, here by Kronecker's product. */
  private static double innerProduct(StateSpace g, StateSpace h) {
    RealMatrix a = MatrixUtils.createRealMatrix(g.a()), b = MatrixUtils.createRealMatrix(h.a());
    RealMatrix
        in =
            MatrixUtils.createRealMatrix(g.b())
                .multiply(MatrixUtils.createRealMatrix(h.b()).transpose()),
        out =
            MatrixUtils.createRealMatrix(g.c())
                .transpose()
                .multiply(MatrixUtils.createRealMatrix(h.c()));
    int m = h.order(), size = g.order() * m;
    double[][] kronecker = new double[size][];
    Arrays.setAll(
        kronecker,
        p ->
            Vectors.tabulate(
                size,
                q ->
                    (p % m == q % m ? a.getEntry(p / m, q / m) : 0)
                        + (p / m == q / m ? b.getEntry(p % m, q % m) : 0)));
    RealVector x =
        new LUDecomposition(MatrixUtils.createRealMatrix(kronecker))
            .getSolver()
            .solve(
                MatrixUtils.createRealVector(
                    Vectors.tabulate(size, p -> -in.getEntry(p / m, p % m))));
    return Vectors.dot(x.toArray(), Vectors.tabulate(size, p -> out.getEntry(p / m, p % m)));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4, 7})
  void theReportedErrorIsTheOneThatGramiansGive(int order) {
    StateSpace g = RandomSystems.stateSpace(12, new Random(order));
    double[][] a = g.a(), b = g.b(), c = g.c();
    StateSpace system = StateSpace.of(a, b, c); // a may be sparse; withD and withE add the rest
    H2Reducer.Result result = new H2Reducer().reduce(system, order);
    StateSpace h = result.model();
    assertThat(result.solution().converged()).isTrue();
    assertThat(h.poles()).hasSize(order).allMatch(pole -> pole.getReal() < 0);
    assertThat(g.h2Norm()).isCloseTo(Math.sqrt(innerProduct(g, g)), withinPercentage(1e-6));
    assertThat(result.error())
        .isCloseTo(
            Math.sqrt(innerProduct(g, g) - 2 * innerProduct(g, h) + innerProduct(h, h)),
            withinPercentage(1e-4));
  }

  /**
   * Heat flows on a square from its left edge, and is measured at a point. The eigenvectors are
   * sines, which gives the norm.
   */
  @Tag("slow")
  @Test
  void tenThousandSparseStatesAreReduced() {
    int m = 100, n = m * m, probe = 30 * m + 50;
    IntStream.Builder rows = IntStream.builder(), columns = IntStream.builder();
    DoubleStream.Builder values = DoubleStream.builder();
    for (int k = 0; k < n; k++) {
      for (int j :
          new int[] {k, k - m, k + m, k % m == 0 ? -1 : k - 1, k % m == m - 1 ? -1 : k + 1}) {
        if (j >= 0 && j < n) {
          rows.add(k);
          columns.add(j);
          values.add(j == k ? -4 : 1);
        }
      }
    }
    var space = EuclideanSpace.of(n);
    StateSpace heat =
        StateSpace.of(
            Operators.sparse(
                space,
                space,
                rows.build().toArray(),
                columns.build().toArray(),
                values.build().toArray()),
            IntStream.range(0, n)
                .mapToObj(k -> new double[] {k < m ? 1 : 0})
                .toArray(double[][]::new),
            new double[][] {Vectors.unit(n, probe)});
    H2Reducer.Result result = new H2Reducer().reduce(heat, 10);
    double h = Math.PI / (m + 1);
    double[] rates =
        Vectors.tabulate(n, k -> 4 - 2 * Math.cos((k / m + 1) * h) - 2 * Math.cos((k % m + 1) * h));
    double[] residues =
        Vectors.tabulate(
            n,
            k ->
                Math.pow(2.0 / (m + 1), 2)
                    * Math.sin((k / m + 1) * h)
                    * Math.sin((k / m + 1) * 31 * h)
                    * Math.sin((k % m + 1) * 51 * h)
                    * IntStream.rangeClosed(1, m)
                        .mapToDouble(j -> Math.sin((k % m + 1) * j * h))
                        .sum());
    double square =
        IntStream.range(0, n)
            .mapToDouble(
                i ->
                    residues[i]
                        * IntStream.range(0, n)
                            .mapToDouble(j -> residues[j] / (rates[i] + rates[j]))
                            .sum())
            .sum();
    assertThat(result.error() / result.relativeError())
        .isCloseTo(Math.sqrt(square), withinPercentage(1e-5));
    assertThat(result.relativeError()).isLessThan(1e-4);
  }
}
