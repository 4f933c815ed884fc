package dev.riesz.formula.internal.start;

import dev.riesz.formula.internal.model.Series;
import dev.riesz.internal.Parallel;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Listener;
import dev.riesz.solve.Problem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Short runs of the local solver on a stand-in for the problem, whose verdicts are of no use. */
final class Descents {
  /** A run ends once two steps together lower the cost by less than this share. */
  private static final double SETTLED = 1e-9;

  private Descents() {}

  /** Returns a problem, which has bounds only if one of them is finite. */
  static Problem<double[], double[]> problem(
      FrechetDifferentiable<double[], double[]> map,
      double[] start,
      double[] lower,
      double[] upper) {
    Problem<double[], double[]> problem = Problem.of(map, start);
    return Arrays.stream(Vectors.concat(lower, upper)).anyMatch(Double::isFinite)
        ? problem.withBounds(lower, upper)
        : problem;
  }

  /** Returns the lowest point of a run, which stops before the solver gathers its evidence. */
  static double[] run(Problem<double[], double[]> problem, int iterations) {
    List<Double> costs = new ArrayList<>();
    Listener<double[]> whileFalling =
        (point, step) -> {
          costs.add(step.cost());
          return !step.finishing()
              && (costs.size() < 3
                  || Math.abs(costs.get(costs.size() - 3) - step.cost()) > SETTLED * step.cost());
        };
    return problem.function().isDefinedAt(problem.start())
        ? new LevenbergMarquardt()
            .withMaxIterations(iterations)
            .solve(problem.withListener(whileFalling))
            .point()
        : problem.start();
  }

  /** Returns at most some rows of a series, one from each of as many equal stretches. */
  static Series sample(Series series, int most, SplittableRandom random) {
    int rows = series.table().rows();
    return rows <= most
        ? series
        : series.select(
            IntStream.range(0, most)
                .map(
                    k ->
                        random.nextInt(
                            Parallel.edge(rows, k, most), Parallel.edge(rows, k + 1, most)))
                .toArray());
  }
}
