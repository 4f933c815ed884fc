package dev.riesz.formula.internal.start;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.fixtures.Seeding;
import dev.riesz.formula.Equations;
import dev.riesz.formula.Residuals;
import dev.riesz.internal.Vectors;
import dev.riesz.nist.Nist;
import dev.riesz.solve.Loss;
import dev.riesz.solve.SearchResult;
import dev.riesz.solve.Solution;
import dev.riesz.solve.StartSearch;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Fits with no start, on simulated data. */
class FitStartsTest {
  private static SearchResult<double[]> search(Residuals residuals) {
    return new StartSearch().search(residuals.problem());
  }

  private static void assertFound(String model, long seed) {
    SimulatedFit fit = new SimulatedFit(model, seed);
    Solution<double[]> best = search(fit.residuals).best();
    assertThat(best.converged()).as("%s: %s", fit, best).isTrue();
    assertThat(best.residualNorm()).as("%s", fit).isLessThan(fit.leastNorm() * (1 + 1e-6));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 20})
  void someCurvesAreFoundInAnyUnits(int model) {
    assertFound(SimulatedFit.MODELS.get(model), Seeding.firstSeed() + model);
  }

  @Tag("slow")
  @Test
  void allCurvesAreFoundInAnyUnits() {
    long seed = Seeding.firstSeed();
    for (String model : SimulatedFit.MODELS) {
      for (int k = 0; k < 3; k++) {
        assertFound(model, seed++);
      }
    }
  }

  @Tag("slow")
  @Test
  @EnabledIfSystemProperty(named = "riesz.data", matches = ".+")
  void nistsProblemsNeedNoStart() throws IOException {
    List<Nist> all = Nist.all(System.getProperty("riesz.data"));
    assertThat(all).hasSize(27);
    for (Nist problem : all) {
      var best = search(Equations.parse(problem.equation()).on(problem.columns())).best();
      assertThat(Math.pow(best.orThrow().residualNorm(), 2))
          .as(problem.name)
          .isCloseTo(problem.sumOfSquares, within(Math.max(1e-6 * problem.sumOfSquares, 1e-24)));
    }
  }

  @Test
  void aDecayThatIsReallyAGrowthIsFound() {
    double[] x = Vectors.tabulate(8, i -> i + 1);
    double[] y = Vectors.map(x, v -> 5 * Math.exp(0.12 * v) - 4.6 + 0.2 * Math.sin(v * v));
    var best = search(Equations.parse("y = a*exp(-b*x) + c").on(Map.of("x", x, "y", y))).best();
    assertThat(Math.pow(best.orThrow().residualNorm(), 2)).isCloseTo(0.10118, within(5e-6));
  }

  @ParameterizedTest
  @CsvSource({"200, 20, 1", "200, 20, 1e7", "30000, 4321, 1e-3"})
  void aSineHasItsOwnFrequencyAndNoAlias(int rows, double periods, double span) {
    Random random = Seeding.random();
    double frequency = 2 * Math.PI * periods / span;
    double[] t = Vectors.tabulate(rows, i -> span * i / rows);
    double[] y = Vectors.map(t, v -> 2 * Math.sin(frequency * v) + random.nextGaussian());
    var best = search(Equations.parse("y = a*sin(b*t)").on(Map.of("t", t, "y", y))).best();
    assertThat(best.orThrow().point()[1]).isCloseTo(frequency, within(0.5 / span));
    assertThat(best.point()[0]).isCloseTo(2, within(0.5));
  }

  @Test
  void unevenTimesShowAPeriodFarBelowTheirSpacing() {
    Random random = Seeding.random();
    double[] t = Vectors.tabulate(100, i -> 1000 * random.nextDouble());
    double[] y =
        Vectors.map(t, v -> 4 + Math.sin(2 * Math.PI * v / 1.7 + 1) + 0.1 * random.nextGaussian());
    var best =
        search(Equations.parse("y = a*sin(2*pi*t/P + p) + c").on(Map.of("t", t, "y", y))).best();
    assertThat(best.orThrow().point()[1]).isCloseTo(1.7, within(1e-3));
  }

  private static Map<String, double[]> twoPeaks(int outliers) {
    Random random = Seeding.random();
    double[] x = Vectors.tabulate(100, i -> i / 10.0);
    double[] y =
        Vectors.map(
            x,
            v ->
                2 * Math.exp(-Math.pow(v - 3, 2))
                    + Math.exp(-Math.pow(v - 7, 2))
                    + 0.01 * random.nextGaussian());
    IntStream.range(0, outliers).forEach(k -> y[5 + 11 * k] = 300);
    return Map.of("x", x, "y", y);
  }

  private static final Equations TWO_PEAKS =
      Equations.parse("y = a*exp(-((x - m)/w)^2) + b*exp(-((x - n)/w)^2)");

  @Test
  void someStartsDecideWhichPeakIsWhich() {
    for (int place : new int[] {3, 7}) {
      var found = search(TWO_PEAKS.startingAt("m = " + place).on(twoPeaks(0)));
      assertThat(found.best().orThrow().point()[1]).isCloseTo(place, within(0.05));
      assertThat(found.best().point()[2]).isCloseTo(1, within(0.05));
      assertThat(found.others()).allMatch(s -> s.residualNorm() > 2 * found.best().residualNorm());
    }
  }

  @Test
  void boundsAndALossAreHonoured() {
    Residuals f = TWO_PEAKS.where("m >= 5").where("0 <= b <= 1.9").on(twoPeaks(8));
    var best = new StartSearch().search(f.problem().withLoss(Loss.cauchy(0.3))).best().orThrow();
    assertThat(best.point()).containsExactly(new double[] {1, 7, 1, 1.9, 3}, within(0.05));
    assertThat(best.point()[3]).isEqualTo(1.9);
  }

  @Test
  void anotherAnswerThatFitsAsWellIsReported() {
    SimulatedFit fit = new SimulatedFit(SimulatedFit.MODELS.get(10), Seeding.firstSeed());
    var found = search(fit.residuals);
    assertThat(found.others().get(0).residualNorm())
        .isCloseTo(found.best().residualNorm(), withinPercentage(1e-6));
    assertThat(found.others().get(0).point()[1])
        .isCloseTo(found.best().point()[2], withinPercentage(1e-4));
  }
}
