package dev.riesz.benchmarks;

import static dev.riesz.internal.Checks.format;

import dev.riesz.formula.Equations;
import dev.riesz.function.FunctionEquation;
import dev.riesz.function.FunctionSolution;
import dev.riesz.function.Refinement;
import dev.riesz.reference.CashMazzia;
import java.time.Duration;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/**
 * Cash and Mazzia's problems 1A to 34A, at our defaults and by SciPy's solve_bvp. Only the solves
 * are timed. They share one JVM, so that the compiler cannot fit the code to one problem.
 */
final class BoundaryValues {
  /** The error that we may have, relative to the largest |y| if that is over 1. */
  private static final double TOLERANCE = 1e-9;

  private static final int REPEATS = 9;

  private BoundaryValues() {}

  static void print() {
    print(
        CashMazzia.all().stream().filter(BoundaryValues::isTimed).toList(), Duration.ofSeconds(20));
  }

  /** SciPy's answer to 35A is wrong. */
  private static boolean isTimed(CashMazzia problem) {
    return problem.name().endsWith("A") && problem.scipySolves();
  }

  static void print(List<CashMazzia> problems, Duration warmUp) {
    System.out.println("BoundaryValues: median times");
    List<FunctionEquation> equations = problems.stream().map(BoundaryValues::equation).toList();
    for (long began = System.nanoTime(); System.nanoTime() - began < warmUp.toNanos(); ) {
      equations.forEach(new Refinement()::solve);
    }
    DoubleSummaryStatistics logRatios = new DoubleSummaryStatistics();
    for (int i = 0; i < problems.size(); i++) {
      CashMazzia problem = problems.get(i);
      FunctionSolution solution = new Refinement().solve(equations.get(i));
      double error = solution.converged() ? problem.error(solution.function("y")) : Double.NaN;
      if (!(error <= problem.allowance(TOLERANCE))) {
        System.out.println(
            format("  %-4s FAILED with the error %.1e: %s", problem, error, solution));
        continue;
      }
      double ours = medianTime(equations.get(i)), scipy = Peers.boundaryValues(problem);
      System.out.println(
          format(
              "  %-4s error %.1e %6d unknowns %10.3f ms, scipy %10.3f ms %8.2f x the speed",
              problem, error, solution.size(), ours, scipy, scipy / ours));
      logRatios.accept(Math.log(scipy / ours));
    }
    // A mean over the solved problems alone would flatter us.
    System.out.println(
        logRatios.getCount() < problems.size()
            ? format(
                "  no mean, as only %d of %d are solved", logRatios.getCount(), problems.size())
            : format(
                "  geometric mean %.2f x the speed of scipy", Math.exp(logRatios.getAverage())));
  }

  private static FunctionEquation equation(CashMazzia problem) {
    return Equations.parse(problem.texts())
        .let("e = " + problem.e())
        .on("x", problem.from(), problem.to());
  }

  private static double medianTime(FunctionEquation equation) {
    double[] milliseconds = new double[REPEATS];
    for (int i = 0; i < REPEATS; i++) {
      long began = System.nanoTime();
      new Refinement().solve(equation).orThrow();
      milliseconds[i] = (System.nanoTime() - began) / 1e6;
    }
    Arrays.sort(milliseconds);
    return milliseconds[REPEATS / 2];
  }
}
