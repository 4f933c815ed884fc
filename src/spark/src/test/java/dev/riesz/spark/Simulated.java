package dev.riesz.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.WeightedSpace;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** Simulated problems, in memory and as tables. */
final class Simulated {
  static final int ROWS = 3000;
  static final double[] START = {1, 1, 1, 1.7};
  static final List<String> COLUMNS = List.of("t", "y");
  static final RowFit.Formula MODEL =
      (p, row) ->
          p[0].times(p[1].times(-row[0]).exp())
              .plus(p[2].times(p[3].times(row[0]).sin()))
              .minus(row[1]);

  private Simulated() {}

  /** Time, a value with noise and outliers, and a weight. */
  static double[] row(long i) {
    SplittableRandom random = new SplittableRandom(i);
    double t = 4.0 * i / ROWS;
    return new double[] {
      t,
      3 * Math.exp(-0.7 * t)
          + 0.5 * Math.sin(2 * t)
          + (i % 50 == 0 ? 1 : 0.05) * random.nextGaussian(),
      random.nextDouble(0.5, 2)
    };
  }

  static FrechetDifferentiable<double[], double[]> inMemory(boolean weighted) {
    return Autodiff.of(
        EuclideanSpace.of(4),
        weighted
            ? WeightedSpace.of(Vectors.tabulate(ROWS, i -> row(i)[2]))
            : EuclideanSpace.of(ROWS),
        (p, i) -> MODEL.at(p, row(i)));
  }

  /** With more than one partition, about a third of them are empty. */
  static Dataset<Row> table(SparkSession spark, int partitions) {
    List<Row> rows =
        IntStream.range(0, ROWS * 3 / 2)
            .mapToObj(i -> row(i))
            .map(r -> RowFactory.create(r[0], r[1], r[2]))
            .toList();
    return table(spark, rows, partitions, "t double, y double, w double").filter("t < 3.9999");
  }

  static Dataset<Row> table(SparkSession spark, List<Row> rows, int partitions, String schema) {
    return spark.createDataFrame(
        JavaSparkContext.fromSparkContext(spark.sparkContext()).parallelize(rows, partitions),
        StructType.fromDDL(schema));
  }

  /** A sparse matrix of 2n × n whose columns' sizes span a factor, as rows, columns and values. */
  static double[][] entries(int n, double spread) {
    SplittableRandom random = new SplittableRandom(n);
    double[] rows = Vectors.tabulate(6 * n, k -> Math.floorDiv(k, 3)),
        columns =
            Vectors.tabulate(6 * n, k -> k % 3 == 0 ? Math.floorDiv(k, 3) % n : random.nextInt(n));
    return new double[][] {
      rows,
      columns,
      Vectors.tabulate(
          6 * n,
          k -> (k % 3 == 0 ? 4 : random.nextDouble(-1, 1)) * Math.pow(spread, columns[k] / n))
    };
  }

  static LinearOperator<double[], double[]> inMemory(double[][] e) {
    int n = e[0].length / 6;
    return Operators.sparse(
        EuclideanSpace.of(n),
        EuclideanSpace.of(2 * n),
        Arrays.stream(e[0]).mapToInt(i -> (int) i).toArray(),
        Arrays.stream(e[1]).mapToInt(j -> (int) j).toArray(),
        e[2]);
  }

  static Dataset<Row> table(SparkSession spark, double[][] e) {
    return table(
        spark,
        IntStream.range(0, e[0].length)
            .mapToObj(k -> RowFactory.create((long) e[0][k], (long) e[1][k], e[2][k]))
            .toList(),
        3,
        "i long, j long, a double");
  }

  static void assertSameDigits(double[] found, double[] expected) {
    assertThat(Vectors.quotient(found, expected))
        .containsExactly(Vectors.filled(found.length, 1), within(1e-10));
  }
}
