package dev.riesz.identify;

import static dev.riesz.fixtures.Equations.gaussian;
import static dev.riesz.fixtures.Numbers.integers;
import static dev.riesz.fixtures.Numbers.normal;
import static dev.riesz.fixtures.Numbers.onceIn;
import static dev.riesz.fixtures.Numbers.uniform;
import static dev.riesz.fixtures.Recordings.underRandomSteps;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.riesz.fixtures.Sized;
import dev.riesz.fixtures.StableSystem;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.TransferFunction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Fits of a given order to recordings, measured and simulated. */
class IdentifierTest {
  private static TransferFunction system(double[] numerator, double... denominator) {
    return TransferFunction.of(numerator, denominator);
  }

  @ParameterizedTest
  @CsvSource({
    "tclab_apmonitor_steps, 0.381178, 0.347514, 0.312627",
    "dcmotor_bermeo_step, 3.24918, 3.1608, 3.1608",
    "dcmotor_bermeo_prbs, 5.79009, 5.79173, 5.79009",
    "sitforc_rc, 0.052573, 0.00457642, 0.00455347",
    "sitforc_temperature, 0.0470468, 0.00853595, 0.00684223",
    "scope_scopy_opamp, 0.101702, 0.101703, 0.101702"
  })
  void measuredRecordsReachTheBestKnownError(String name, double lag, double two, double twoDelayed)
      throws IOException {
    String folder = System.getProperty("riesz.data", "");
    assumeTrue(!folder.isEmpty(), "skipped: set -Driesz.data to the folder that holds records/");
    double[][] rows =
        Files.readAllLines(Path.of(folder, "records", name + ".csv")).stream()
            .filter(line -> line.matches("[-\\d].*"))
            .map(
                line ->
                    Pattern.compile("[;,]")
                        .splitAsStream(line.contains(";") ? line.replace(',', '.') : line)
                        .mapToDouble(Double::parseDouble)
                        .toArray())
            .toArray(double[][]::new);
    int n = rows[0].length;
    double[][] c = Vectors.transpose(rows, n);
    Recording data =
        n == 2 ? Recording.ofStepResponse(c[0], c[1]) : Recording.of(c[n - 3], c[n - 2], c[n - 1]);
    List<Fit> fits =
        List.of(
            new Identifier().fit(data, 1),
            new Identifier().withDelay(0).fit(data, 2),
            new Identifier().fit(data, 2));
    fits.forEach(
        fit ->
            assertThat(fit.model().rms(data))
                .isCloseTo(
                    fit.solution().orThrow().residualNorm() / Math.sqrt(data.size()),
                    withinPercentage(1e-6)));
    assertThat(
            Vectors.quotient(
                fits.stream().mapToDouble(Fit::rms).toArray(), new double[] {lag, two, twoDelayed}))
        .containsExactly(new double[] {1, 1, 1}, within(1e-4));
  }

  /** The input takes this level at this sample, and holds it. */
  record Jump(int sample, double level) {}

  /**
   * A noise-free experiment, whose unit of time is 10^exponent. Its input jumps from 0 to 1 at
   * sample 5, so it is never constant, and then makes the given jumps.
   */
  record Experiment(
      StableSystem system,
      int exponent,
      double delay,
      double offset,
      boolean uneven,
      List<Jump> jumps) {
    static final int SAMPLES = 1500;

    Recording responseOf(ProcessModel model) {
      // The fractional part of k²√2 is spread evenly, and has no period.
      double[] t =
          Vectors.tabulate(
              SAMPLES,
              k ->
                  0.05
                      * Math.pow(10, exponent)
                      * (k + (uneven ? 0.8 * ((Math.sqrt(2) * k * k) % 1) : 0)));
      double[] u = Vectors.tabulate(SAMPLES, k -> k < 5 ? 0 : 1);
      jumps.stream()
          .sorted(Comparator.comparingInt(Jump::sample))
          .forEach(jump -> Arrays.fill(u, jump.sample(), SAMPLES, jump.level()));
      return Recording.of(t, u, model.simulate(Recording.of(t, u, u)));
    }
  }

  @Provide
  Arbitrary<Experiment> experiments() {
    Arbitrary<Jump> jump =
        Combinators.combine(integers(6, Experiment.SAMPLES - 1), normal(1)).as(Jump::new);
    return Combinators.combine(
            Sized.of(integers(1, 4), StableSystem::arbitrary),
            integers(-6, 4),
            Arbitraries.oneOf(Arbitraries.just(0.0), uniform(0, 3)),
            normal(1),
            onceIn(2),
            Arbitraries.oneOf(integers(3, 12), integers(60, 90))
                .flatMap(count -> jump.list().ofSize(count)))
        .as(Experiment::new);
  }

  @Property(tries = 16)
  @Tag("slow")
  void aGeneratedSystemIsRecoveredInAnyUnitOfTime(@ForAll("experiments") Experiment given) {
    double unit = Math.pow(10, given.exponent());
    TransferFunction g = given.system().inUnitOfTime(unit);
    ProcessModel truth = new ProcessModel(g, unit * given.delay(), given.offset());
    Recording data = given.responseOf(truth);
    Fit fit = new Identifier().withZeros(g.numerator().length - 1).fit(data, g.order());
    assertThat(fit.solution().converged()).as("%s for %s", fit, truth).isTrue();
    assertThat(fit.fitPercent()).as("%s for %s", fit, truth).isCloseTo(100, within(1e-6));
    assertThat(Vectors.quotient(fit.model().dynamics().denominator(), g.denominator()))
        .containsExactly(Vectors.filled(g.order() + 1, 1), within(1e-4));
    // On even samples, a full numerator can stand in exactly for a part of one sample's delay.
    boolean determined = given.uneven() || g.numerator().length < g.order() || g.order() == 1;
    assertThat(fit.model().delay())
        .isCloseTo(truth.delay(), within((determined ? 1e-5 : 0.05) * unit));
  }

  @Test
  void standardErrorsMatchTheScatterOfRepeatedFits() {
    ProcessModel truth = new ProcessModel(system(new double[] {2}, 1, 0.6, 1), 0.73, 1);
    double[] exact = {2, 1, 0.3, 0.73, 1}, squares = new double[5];
    for (int k = 0; k < 40; k++) {
      Fit fit =
          new Identifier()
              .fit(underRandomSteps(truth, new Random(k), 200, 0.25, false, 20, 0.05), 2);
      assertThat(fit.warnings()).isEmpty();
      for (int j = 0; j < 5; j++) {
        squares[j] +=
            Math.pow(
                    (fit.estimates().get(j).value() - exact[j])
                        / fit.estimates().get(j).standardError(),
                    2)
                / 40;
      }
    }
    // The mean of 40 squared standard normals lies within this range 999 times in 1,000.
    assertThat(Arrays.stream(squares)).allMatch(mean -> mean > 0.42 && mean < 1.91);
  }

  @Test
  void theComparisonPicksTheTrueOrderAndAPoorModelIsFlagged() {
    for (double noise : new double[] {0, 0.01}) {
      Recording data =
          underRandomSteps(
              new ProcessModel(system(new double[] {2}, 6, 5, 1), 1.1, 0),
              new Random(3),
              600,
              0.2,
              false,
              60,
              noise);
      Comparison comparison = new Identifier().compare(data, 4);
      assertThat(comparison.fits()).hasSize(4);
      assertThat(comparison.chosen().model().dynamics().order()).isEqualTo(2);
      assertThat(comparison.fits().get(0).warnings()).anyMatch(text -> text.contains("correlated"));
    }
  }

  @Test
  void aPauseInTheLoggingDoesNotMisleadTheSearch() {
    double[] t = Vectors.tabulate(500, k -> 0.2 * k + (k < 90 ? 0 : 25)),
        u = Vectors.map(t, now -> now < 10 ? 0 : 1);
    double[] y =
        new ProcessModel(system(new double[] {2}, 50, 15, 1), 3, 0).simulate(Recording.of(t, u, u));
    Fit fit =
        new Identifier()
            .compare(
                Recording.of(
                    t, u, Vectors.combine(1, y, 1, gaussian(new Random(1), 500, 0.005), y)),
                3)
            .chosen();
    assertThat(fit.model().dynamics().order()).isEqualTo(2);
    assertThat(fit.model().delay()).isCloseTo(3, within(0.2));
  }

  @Test
  void uselessRecordingsAreRefused() {
    double[] t = {0, 1, 2, 3, 4, 5, 6, 7}, flat = new double[8];
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Identifier().fit(Recording.of(t, flat, t), 1))
        .withMessageContaining("input is constant");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Identifier().fit(Recording.of(t, t, flat), 1))
        .withMessageContaining("output is constant");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Identifier().fit(Recording.of(t, t, t), 5))
        .withMessageContaining("too few samples");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Recording.ofStepResponse(new double[] {0, 2, 1}, new double[3]))
        .withMessageContaining("backwards");
  }
}
