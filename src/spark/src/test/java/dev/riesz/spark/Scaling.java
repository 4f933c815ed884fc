package dev.riesz.spark;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Solution;
import dev.riesz.solve.StopReason;
import dev.riesz.space.EuclideanSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.spark.sql.SparkSession;

/**
 * The benchmark of this module, for ./riesz --spark. Each argument is a number of simulated rows to
 * fit; or such a number after "memory", to fit them without Spark; or "sparse", for the time of
 * early and late iterations.
 */
public final class Scaling {
  private static final double[] TRUTH = {5, 0.4, 3, 3, 0.5, 2, 6.5, 0.8};
  private static final double[] START = {4.5, 0.5, 2.5, 3.1, 0.6, 2.3, 6.3, 0.7};
  private static final RowFit.Formula MODEL =
      (p, row) ->
          p[0].times(p[1].times(-row[0]).exp())
              .plus(peak(p, 2, row[0]))
              .plus(peak(p, 5, row[0]))
              .minus(row[1]);

  private Scaling() {}

  private static Real peak(Real[] p, int j, double t) {
    return p[j].times(p[j + 1].minus(t).div(p[j + 2]).square().times(-0.5).exp());
  }

  private static double[] row(long i, long rows) {
    double t = 10.0 * (double) i / (double) rows;
    return new double[] {
      t,
      MODEL
          .at(
              Arrays.stream(TRUTH).mapToObj(Real::of).toArray(Real[]::new),
              new double[] {t, 0.05 * new SplittableRandom(i).nextGaussian()})
          .value()
    };
  }

  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().appName("Scaling").getOrCreate();
    for (String arg : args) {
      if (arg.equals("sparse")) {
        sparse(spark);
      } else if (arg.startsWith("memory")) {
        inMemory((int) Double.parseDouble(arg.substring(6)));
      } else {
        onSpark(spark, (long) Double.parseDouble(arg));
      }
    }
    spark.stop();
  }

  private static void time(String name, FrechetDifferentiable<double[], ?> f) {
    long began = System.nanoTime();
    Solution<double[]> solution = new LevenbergMarquardt().solve(f, START).orThrow();
    System.out.printf(
        "%s: %.2f s, %d evaluations, |F| = %.10g%n",
        name, (System.nanoTime() - began) / 1e9, solution.evaluations(), solution.residualNorm());
  }

  private static void inMemory(int rows) {
    double[] t = Vectors.tabulate(rows, i -> row(i, rows)[0]),
        y = Vectors.tabulate(rows, i -> row(i, rows)[1]);
    time(
        rows + " rows in memory",
        Autodiff.of(
            EuclideanSpace.of(8),
            EuclideanSpace.of(rows),
            (p, i) -> MODEL.at(p, new double[] {t[i], y[i]})));
  }

  private static void onSpark(SparkSession spark, long rows) {
    long began = System.nanoTime();
    var cells =
        spark
            .range(0, rows, 1, (int) Math.max(2, rows / 2_500_000))
            .javaRDD()
            .map(
                i -> {
                  double[] row = row(i, rows);
                  return org.apache.spark.sql.RowFactory.create(row[0], row[1]);
                });
    try (RowFit fit =
        RowFit.of(
            spark.createDataFrame(
                cells, org.apache.spark.sql.types.StructType.fromDDL("t double, y double")),
            List.of("t", "y"),
            8,
            MODEL)) {
      time(
          "%d rows on Spark, simulated and cached in %.1f s"
              .formatted(rows, (System.nanoTime() - began) / 1e9),
          fit);
    }
  }

  private static void sparse(SparkSession spark) {
    int n = 100_000;
    var table =
        spark
            .range(0, 6L * n, 1, 2)
            .selectExpr("id div 3 as i", "pmod(hash(id), " + n + ") as j")
            .selectExpr("i", "j", "pow(1000, j / " + n + ") * (1 + rand(1)) as a");
    List<Long> clock = new ArrayList<>();
    try (var unknowns = DistributedSpace.of(spark, n, 2);
        var data = DistributedSpace.of(spark, 2L * n, 2);
        var a = DistributedMatrix.of(unknowns, data, table, "i", "j", "a")) {
      LinearOperator<DistributedVector, DistributedVector> timed =
          LinearOperator.of(
              unknowns,
              data,
              x -> {
                clock.add(System.nanoTime());
                if (clock.size() > 210) {
                  Thread.currentThread().interrupt();
                }
                return a.apply(x);
              },
              a::applyAdjoint);
      StopReason reason =
          new LevenbergMarquardt()
              .solve(timed.minus(data.tabulate(i -> Math.sin((double) i))), unknowns.zero())
              .stopReason();
      System.out.printf(
          "%s, %s: iterations 10 to 30 take %.0f ms each, and 190 to 210 take %.0f ms%n",
          reason,
          Thread.interrupted() ? "as planned" : "early",
          (clock.get(30) - clock.get(10)) / 2e7,
          (clock.get(210) - clock.get(190)) / 2e7);
    }
  }
}
