package dev.riesz.function.internal.basis;

import static dev.riesz.internal.Vectors.EPS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.internal.Vectors;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class LegendreTest {
  private static double[] series(Random random) {
    return random.doubles(1 + random.nextInt(80), -1, 1).toArray();
  }

  @Property(tries = 100)
  void theBasisHasTheKnownDerivativesAtTheEnds(@ForAll long seed) {
    int n = new Random(seed).nextInt(80);
    double expected = 1;
    for (int d = 0; d <= 4; d++) {
      assertThat(Legendre.basis(1, d, new double[n + 1])[n]).isCloseTo(expected, within(0.0));
      assertThat(Legendre.basis(-1, d, new double[n + 1])[n])
          .isCloseTo(Math.pow(-1, n + d) * expected, within(0.0));
      expected = expected * (n - d) * (n + d + 1) / (2 * d + 2);
    }
  }

  @Property(tries = 100)
  void aSeriesAndItsDerivativesAreSumsOverTheBasis(@ForAll long seed) {
    Random random = new Random(seed);
    double[] series = series(random), slope = series;
    double t = random.nextDouble(-1, 1);
    int n = series.length;
    for (int d = 0; d <= 4; d++, slope = Legendre.derivative(slope, 1)) {
      double size = Vectors.dot(Vectors.abs(series), Legendre.basis(1, d, new double[n]));
      assertThat(Legendre.value(slope, t))
          .isCloseTo(
              Vectors.dot(series, Legendre.basis(t, d, new double[n])), within(n * EPS * size));
    }
  }

  @Property(tries = 100)
  void theAntiderivativeStartsAtZeroAndHasTheSeriesAsItsSlope(@ForAll long seed) {
    double[] series = series(new Random(seed)), integral = Legendre.antiderivative(series, 4);
    assertThat(Legendre.value(integral, -1)).isCloseTo(0, within(1e-13));
    assertThat(Legendre.derivative(integral, 0.25)).containsExactly(series, within(1e-13));
  }

  @Property(tries = 100)
  void aRestrictedSeriesIsTheSamePolynomial(@ForAll long seed) {
    Random random = new Random(seed);
    double[] series = series(random);
    double from = random.nextDouble(-1, 1), to = random.nextDouble(from, 1);
    double s = random.nextDouble(-1, 1);
    assertThat(Legendre.value(Legendre.restricted(series, from, to, series.length + 2), s))
        .isCloseTo(Legendre.value(series, from + (1 + s) / 2 * (to - from)), within(1e-11));
  }

  @Test
  void restrictionKeepsTheRelativeAccuracyOfSmallCoefficients() {
    double[] narrow = Legendre.restricted(new double[] {1, 1, 1, 1, 1}, 0, 0x1p-40, 5);
    assertThat(narrow[4]).isCloseTo(0x1p-164, withinPercentage(1e-12));
  }
}
