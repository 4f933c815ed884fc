package dev.riesz.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Loss;
import dev.riesz.solve.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Two executors in processes of their own, on loopback. */
@Tag("slow")
class ClusterTest {
  /** Spark wants a home with a folder of jars, and takes the class path from its configuration. */
  private static String furnishHome() throws IOException {
    Path jars = Files.createDirectories(Path.of(System.getenv("SPARK_HOME"), "jars"));
    Files.writeString(jars.resolveSibling("RELEASE"), "");
    return System.getProperty("java.class.path");
  }

  @Test
  void aFitAndAProductSurviveATaskThatFails() throws IOException {
    SparkSession.getDefaultSession()
        .foreach(
            session -> {
              session.stop();
              return session;
            });
    try (SparkSession spark =
        SparkSession.builder()
            .master("local-cluster[2,1,1024]")
            .appName("test")
            .config("spark.executor.extraClassPath", furnishHome())
            .config(
                "spark.executor.extraJavaOptions",
                "-Dlog4j2.configurationFile=" + System.getProperty("log4j2.configurationFile"))
            .getOrCreate()) {
      long driver = ProcessHandle.current().pid();
      RowFit.Formula failing =
          (p, row) -> {
            TaskContext task = TaskContext.get();
            if (ProcessHandle.current().pid() == driver
                || (task.partitionId() == 1 && task.attemptNumber() == 0 && row[0] > 1)) {
              throw new IllegalStateException("a planted failure");
            }
            return Simulated.MODEL.at(p, row);
          };
      try (RowFit sound =
              RowFit.of(Simulated.table(spark, 7), Simulated.COLUMNS, 4, Simulated.MODEL);
          RowFit flaky = RowFit.of(Simulated.table(spark, 7), Simulated.COLUMNS, 4, failing)) {
        Function<FrechetDifferentiable<double[], ?>, double[]> solve =
            f ->
                new LevenbergMarquardt()
                    .solve(Problem.of(f, Simulated.START).withLoss(Loss.softL1(0.1)))
                    .orThrow()
                    .point();
        double[] found = solve.apply(flaky);
        assertThat(found).containsExactly(solve.apply(sound));
        Simulated.assertSameDigits(found, solve.apply(Simulated.inMemory(false)));
      }
      double[][] entries = Simulated.entries(50, 1);
      try (var unknowns = DistributedSpace.of(spark, 50, 2);
          var data = DistributedSpace.of(spark, 100, 3);
          var a =
              DistributedMatrix.of(
                  unknowns, data, Simulated.table(spark, entries), "i", "j", "a")) {
        var local = Simulated.inMemory(entries);
        DistributedVector x =
            unknowns.tabulate(
                i -> {
                  if (TaskContext.get().attemptNumber() == 0) {
                    throw new IllegalStateException("a planted failure");
                  }
                  return (double) i;
                });
        assertThat(a.applyAdjoint(a.apply(x)).toArray())
            .containsExactly(
                local.applyAdjoint(local.apply(Vectors.tabulate(50, i -> i))), within(1e-10));
      }
    }
  }
}
