package dev.riesz.formula.internal.start;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.fixtures.Seeding;
import dev.riesz.formula.Equations;
import dev.riesz.formula.Residuals;
import dev.riesz.internal.Vectors;
import dev.riesz.reference.PredatorPrey;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.StartSearch;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Fits of differential equations with no start, on simulated data. */
class OdeLandscapeTest {
  private static Map<String, Double> estimates(Residuals residuals) {
    return residuals.byName(new StartSearch().search(residuals.problem()).best().orThrow().point());
  }

  @Tag("slow")
  @Test
  void theRatesOfPredatorsAndPreyAreFound() {
    double[] counts = PredatorPrey.data();
    double[] years = PredatorPrey.times();
    double[] hares = Vectors.tabulate(years.length, i -> counts[2 * i]);
    double[] lynxes = Vectors.tabulate(years.length, i -> counts[2 * i + 1]);

    Residuals pelts =
        Equations.parse("H' = a*H - b*H*L", "L' = d*H*L - c*L")
            .withTime("year")
            .on(Map.of("year", years, "H", hares, "L", lynxes));

    Map<String, Double> found = estimates(pelts);
    double[] local =
        new LevenbergMarquardt()
            .solve(PredatorPrey.model().minus(counts), PredatorPrey.truth())
            .point();
    for (int j = 0; j < 4; j++) {
      assertThat(found.get("abcd".substring(j, j + 1)))
          .isCloseTo(local[j], withinPercentage(1e-4))
          .isCloseTo(PredatorPrey.truth()[j], withinPercentage(5));
    }
  }

  @Tag("slow")
  @Test
  void theSlowRatesOfAChainAreFoundFromItsMiddleAlone() {
    Random random = Seeding.random();
    double[] t = Vectors.tabulate(15, i -> 2e4 * i);
    double[] middle =
        Vectors.map(
            t,
            v -> 150 * (Math.exp(-1e-5 * v) - Math.exp(-3e-5 * v)) + 0.1 * random.nextGaussian());
    var found =
        estimates(
            Equations.parse("A' = -k1*A", "B' = k1*A - k2*B", "A(0) = 100", "B(0) = 0")
                .on(Map.of("t", t, "B", middle)));
    assertThat(found.get("k1")).isCloseTo(3e-5, withinPercentage(2));
    assertThat(found.get("k2")).isCloseTo(1e-5, withinPercentage(2));
  }

  @Tag("slow")
  @Test
  void aHiddenStateOfUnknownSizeIsFound() {
    Equations epidemic = Equations.parse("S' = -b*S*I", "I' = b*S*I - g*I", "I(0) = 10");
    double[] t = Vectors.tabulate(40, i -> 3.0 * i), truth = {4e-8, 0.12, 8e6};
    double[] exact = epidemic.on(Map.of("t", t, "I", t)).evaluate("I", Map.of("t", t)).apply(truth);
    Random random = Seeding.random();
    var found =
        estimates(
            epidemic.on(
                Map.of("t", t, "I", Vectors.map(exact, v -> v + 5e3 * random.nextGaussian()))));
    assertThat(found.get("S(0)")).isCloseTo(8e6, withinPercentage(5));
  }

  @Tag("slow")
  @Test
  void anOscillatorOfManyPeriodsIsFoundInAnyUnitOfTime() {
    Random random = Seeding.random();
    double unit = Math.pow(10, random.nextDouble(-6, 6));
    double[] t = Vectors.tabulate(200, i -> unit * i / 10);
    double[] x =
        Vectors.map(
            t,
            v -> Math.exp(-0.1 * v / unit) * Math.cos(5 * v / unit) + 0.02 * random.nextGaussian());
    var found = estimates(Equations.parse("x'' + c*x' + k*x = 0").on(Map.of("t", t, "x", x)));
    assertThat(found.get("c") * unit).isCloseTo(0.2, withinPercentage(8));
    assertThat(found.get("k") * unit * unit).isCloseTo(25.01, withinPercentage(0.5));
  }
}
