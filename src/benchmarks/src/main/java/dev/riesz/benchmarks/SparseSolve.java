package dev.riesz.benchmarks;

import dev.riesz.internal.Vectors;
import dev.riesz.reference.SparseProblems;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Problem;
import dev.riesz.solve.Solution;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Sparse problems from their plain formulas. A fit is timed down to the cost that Ceres reaches.
 */
@SuppressWarnings("NullAway.Init") // JMH fills the fields
@Warmup(iterations = 4, time = 2)
public class SparseSolve extends Timed {
  static final Map<String, Double> GOALS =
      Map.of(
          "intel.g2o",
          22.50235 * (1 + 1e-6),
          "city10000.g2o",
          255.9926 * (1 + 1e-6),
          "problem-49-7776-pre.txt",
          13_345.0);

  @Param({"line", "square", "intel.g2o", "city10000.g2o", "problem-49-7776-pre.txt"})
  public String size;

  private Problem<double[], double[]> problem;

  static Path file(String name) {
    return Path.of(System.getProperty("riesz.data"), "sparse", name);
  }

  @Setup
  public void setUp() throws IOException {
    double goal = GOALS.getOrDefault(size, -1.0);
    problem =
        switch (size) {
          case "line" -> SparseProblems.bratu(100_000);
          case "square" -> SparseProblems.bratuSquare(512);
          default ->
              (size.endsWith(".g2o")
                      ? SparseProblems.poseGraph(file(size))
                      : SparseProblems.bundle(file(size)))
                  .withListener((x, step) -> step.cost() > goal);
        };
  }

  @Benchmark
  public double riesz() {
    Solution<double[]> solution = new LevenbergMarquardt().solve(problem);
    return switch (size) {
      case "line" ->
          checked(solution.orThrow().point()[50_000], SparseProblems.bratuSolution(0.5), 1e-9);
      case "square" -> checked(Vectors.maxAbs(solution.orThrow().point()), 0.7971021137, 1e-10);
      default ->
          checked(
              Math.max(1, Math.pow(solution.residualNorm(), 2) / 2 / GOALS.getOrDefault(size, 0.0)),
              1,
              0);
    };
  }
}
