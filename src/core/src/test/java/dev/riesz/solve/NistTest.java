package dev.riesz.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.riesz.autodiff.FiniteDifferences;
import dev.riesz.commons.RieszOptimizer;
import dev.riesz.internal.Vectors;
import dev.riesz.nist.Nist;
import java.io.IOException;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class NistTest {
  private static List<Nist> all() throws IOException {
    String folder = System.getProperty("riesz.data", "");
    assumeTrue(!folder.isEmpty(), "skipped: set -Driesz.data to the folder that holds nist-strd/");
    List<Nist> all = Nist.all(folder);
    assertThat(all).hasSize(27);
    return all;
  }

  private static double[] digits(BiFunction<Nist, double[], double[]> solve) throws IOException {
    return all().stream()
        .flatMapToDouble(
            p ->
                Stream.of(p.starts)
                    .mapToDouble(start -> Nist.digits(solve.apply(p, start), p.certified)))
        .toArray();
  }

  private static DoubleSummaryStatistics report(String name, double[] digits) {
    var summary = Arrays.stream(digits).summaryStatistics();
    System.out.printf(
        "NIST, %s: %d of %d solved, mean digits %.2f, least %.2f%n",
        name,
        Arrays.stream(digits).filter(d -> d > 4).count(),
        digits.length,
        summary.getAverage(),
        summary.getMin());
    return summary;
  }

  @Test
  void allRunsAreSolvedToTenDigits() throws IOException {
    var direct =
        report(
            "defaults",
            digits(
                (p, start) ->
                    new LevenbergMarquardt().solve(p.function(), start).orThrow().point()));
    var adapted =
        report(
            "RieszOptimizer",
            digits(
                (p, start) ->
                    new RieszOptimizer().optimize(p.commons(start)).getPoint().toArray()));
    for (var summary : List.of(direct, adapted)) {
      assertThat(summary.getMin()).isGreaterThanOrEqualTo(10.3);
      assertThat(summary.getAverage()).isGreaterThanOrEqualTo(10.7);
    }
  }

  @Test
  void finiteDifferencesSolveThemToo() throws IOException {
    double[] digits =
        digits(
            (p, start) ->
                new LevenbergMarquardt()
                    .solve(
                        FiniteDifferences.of(
                            p.function().domain(), p.function().codomain(), p::residuals),
                        start)
                    .point());
    var summary = report("finite differences", digits);
    assertThat(summary.getMin()).isGreaterThanOrEqualTo(7);
    assertThat(summary.getAverage()).isGreaterThanOrEqualTo(9.9);
  }

  @Test
  void standardErrorsMatchTheCertifiedOnes() throws IOException {
    double least = 11;
    for (Nist p : all()) {
      double[] point = new LevenbergMarquardt().solve(p.function(), p.starts[1]).point();
      var uncertainty = Uncertainty.of(p.function(), point);
      assertThat(uncertainty.undetermined()).isEmpty();
      if (!p.name.equals("Lanczos1")) { // its residual is at the rounding level of its data
        least = Math.min(least, Nist.digits(uncertainty.standardErrors(), p.deviations));
      }
    }
    System.out.printf("NIST, standard errors: least digits %.2f%n", least);
    assertThat(least).isGreaterThan(6);
  }

  /** -Driesz.draws=100 gives the figure in docs/benchmarks.md. */
  @Test
  @Tag("once")
  @Tag("slow")
  void perturbedStartsFailLessOftenThanInCommonsMath() throws IOException {
    int draws = Integer.getInteger("riesz.draws", 10), ours = 0, theirs = 0;
    Random random = new Random(Long.getLong("riesz.seed", 1));
    for (Nist p : all()) {
      for (int k = 0; k < 2 * draws; k++) {
        double[] start =
            Vectors.map(p.starts[k % 2], v -> v * Math.exp(0.3 * random.nextGaussian()));
        ours += misses(p, new LevenbergMarquardt().solve(p.function(), start).residualNorm());
        try {
          theirs +=
              misses(p, new LevenbergMarquardtOptimizer().optimize(p.commons(start)).getCost());
        } catch (org.apache.commons.math3.exception.MathIllegalStateException e) {
          theirs++;
        }
      }
    }
    System.out.printf(
        "NIST, %d perturbed starts: Riesz fails %d, Commons Math %d%n", 54 * draws, ours, theirs);
    assertThat(ours).isLessThanOrEqualTo(3 * theirs / 4);
  }

  private static int misses(Nist p, double norm) {
    // Lanczos1's certified sum is itself rounding error, so no solver meets it to six digits.
    return norm * norm <= p.sumOfSquares * (1 + 1e-6) + 1e-24 ? 0 : 1;
  }
}
