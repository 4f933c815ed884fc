package dev.riesz.identify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.fixtures.RandomSystems;
import dev.riesz.fixtures.Seeding;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.TransferFunction;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The search for a model's structure, in time and in frequency, on simulated data. */
@Tag("once")
class StructureSearchTest {
  private static Recording record(TransferFunction g, int skipped, Random random) {
    double[] t = Vectors.tabulate(400 + skipped, k -> 0.1 * k),
        u = Vectors.tabulate(t.length, k -> (k + 50) / 70 % 2);
    double[] y =
        Vectors.map(
            new ProcessModel(g, 0, 3).simulate(Recording.of(t, u, t)),
            v -> v + 0.005 * random.nextGaussian());
    return Recording.of(
        Arrays.copyOfRange(t, skipped, t.length),
        Arrays.copyOfRange(u, skipped, t.length),
        Arrays.copyOfRange(y, skipped, t.length));
  }

  @Test
  void aSystemAtRestSeldomGainsAPart() {
    Random random = Seeding.random();
    long extras =
        IntStream.range(0, 20)
            .filter(
                k -> {
                  Fit fit =
                      new Identifier()
                          .search(
                              record(
                                  TransferFunction.of(
                                      new double[] {2},
                                      RandomSystems.transferFunction(random, 1 + k % 3, 1)
                                          .denominator()),
                                  0,
                                  random),
                              4)
                          .chosen();
                  return fit.hasInitialState()
                      || fit.model().integrates()
                      || !fit.model().dynamics().zeros().isEmpty();
                })
            .count();
    assertThat(extras).isLessThanOrEqualTo(1);
  }

  @Test
  void aZeroAnIntegratorAndAStateAreFoundTogether() {
    TransferFunction g = TransferFunction.of(new double[] {-1, 0.5}, new double[] {3, 1, 0});
    Fit fit = new Identifier().search(record(g, 95, new Random(1)), 4).chosen();
    assertThat(fit.hasInitialState()).isTrue();
    assertThat(fit.model().dynamics().denominator())
        .containsExactly(g.monic().denominator(), within(0.003));
    assertThat(fit.model().dynamics().numerator())
        .containsExactly(g.monic().numerator(), within(0.01));
  }

  @Test
  void aResonanceAboveTheNyquistFrequencyIsDoubted() {
    Random random = new Random(1);
    double[] t = Vectors.tabulate(400, k -> 0.1 * (k + 0.9 * random.nextDouble())),
        u = Vectors.tabulate(400, k -> (k + 20) / 25 % 2);
    double[] y =
        new ProcessModel(TransferFunction.of(new double[] {1200}, new double[] {1, 3, 1200}), 0, 0)
            .simulate(Recording.of(t, u, t));
    assertThat(new Identifier().withDelay(0).fit(Recording.of(t, u, y), 2).warnings())
        .anyMatch(warning -> warning.contains("Nyquist"));
  }

  @ParameterizedTest
  @CsvSource({"1, 0, 0", "2, 2, 0", "3, 1, 0.05", "4, 3, 0", "6, 2, 0"})
  void aNoiseFreeFrequencyResponseGivesItsStructure(int poles, int zeros, double delay) {
    Random random = new Random(poles);
    TransferFunction g =
        TransferFunction.of(
            zeros == 0
                ? new double[] {1}
                : RandomSystems.transferFunction(random, zeros, 2).denominator(),
            RandomSystems.transferFunction(random, poles, 1).denominator());
    double[] w = Vectors.tabulate(100, k -> 0.01 * Math.pow(1.1, k));
    IntFunction<Complex> value =
        k -> g.at(new Complex(0, w[k])).multiply(new Complex(0, -w[k] * delay).exp());
    FrequencyFit fit =
        new FrequencyIdentifier()
            .search(
                FrequencyResponse.of(
                    w,
                    Vectors.tabulate(100, k -> value.apply(k).getReal()),
                    Vectors.tabulate(100, k -> value.apply(k).getImaginary())),
                8);
    assertThat(fit.solution().converged()).isTrue();
    assertThat(fit.dynamics().denominator()).containsExactly(g.monic().denominator(), within(1e-7));
    assertThat(fit.dynamics().zeros()).hasSize(zeros);
    assertThat(fit.delay()).isCloseTo(delay, within(1e-10));
  }
}
