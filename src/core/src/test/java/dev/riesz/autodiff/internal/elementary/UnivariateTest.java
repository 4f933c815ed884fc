package dev.riesz.autodiff.internal.elementary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.commons.math3.dfp.Dfp;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("once")
class UnivariateTest {
  private static final double INF = Double.POSITIVE_INFINITY;
  private static final int POINTS = 30 * Integer.getInteger("riesz.effort", 1);

  private static final double[] SPECIAL = {
    0,
    -0.0,
    Double.MIN_VALUE,
    -Double.MIN_VALUE,
    1e-310,
    1e-200,
    746,
    -746,
    1e22,
    Double.MAX_VALUE,
    -Double.MAX_VALUE,
    INF,
    -INF,
    Double.NaN
  };

  private static Random random() {
    return new Random(Long.getLong("riesz.seed", 1));
  }

  private static double[] block(Univariate f, double... x) {
    double[] values = new double[x.length];
    f.values(x, values, x.length, new Workspace(x.length));
    return values;
  }

  private static void assertAccurate(Univariate f, double... x) {
    double[] values = block(f, x);
    double allowed = f == Univariate.LOG_GAMMA ? 6 : 2;
    for (int i = 0; i < x.length; i++) {
      Dfp exact = Exact.value(f, Exact.of(x[i]));
      assertThat(Exact.ulps(f.value(x[i]), exact)).as("%s(%s)", f, x[i]).isLessThan(allowed);
      assertThat(Exact.ulps(values[i], exact)).as("block %s(%s)", f, x[i]).isLessThan(allowed);
    }
  }

  /** Where both ends are positive, the logarithm of the argument is drawn evenly. */
  @ParameterizedTest
  @CsvSource({
    "SQRT, 1e-320, 1e308",
    "CBRT, -9, 9",
    "EXP, -1, 1",
    "EXP, -700, 709.78",
    "EXP, -746, -700",
    "EXPM1, -2, 2",
    "LOG, 1e-320, 1e308",
    "LOG, 0.5, 2",
    "LOG, 0.98, 1.02",
    "LOG1P, -1, 2",
    "LOG10, 0.1, 10",
    "SIN, -7, 7",
    "SIN, 1e-10, 1e8",
    "COS, -7, 7",
    "COS, 1e-10, 1e8",
    "TAN, -7, 7",
    "ASIN, -1, 1",
    "ACOS, -1, 1",
    "ATAN, -3, 3",
    "ATAN, 1e-3, 1e3",
    "ATAN, 1e-20, 1e20",
    "SINH, -3, 3",
    "COSH, -3, 3",
    "SINH, -710.47, -708.9",
    "COSH, 708.9, 710.47",
    "TANH, -21, 21",
    "TANH, 1e-3, 2",
    "ERF, -6, 6",
    "ERF, 1e-9, 1",
    "ERFC, -3, 1",
    "ERFC, 0.2, 4",
    "ERFC, 4, 26",
    "ERFC, 26, 28",
    "LOG_GAMMA, 0.5, 16",
    "LOG_GAMMA, 0.999, 1.001",
    "LOG_GAMMA, 1.999, 2.001",
    "LOG_GAMMA, 1e-300, 1e305",
    "ABS, -1, 1"
  })
  void valuesAreWithinTheirUlps(Univariate f, double from, double to) {
    assertAccurate(
        f,
        from > 0
            ? random().doubles(POINTS, Math.log(from), Math.log(to)).map(Math::exp).toArray()
            : random().doubles(POINTS, from, to).toArray());
  }

  @Test
  void sinesKeepTheirRelativeAccuracyNearTheirZeros() {
    Random random = random();
    double[] x =
        Vectors.tabulate(
            2 * POINTS,
            i ->
                random.nextInt(1 << random.nextInt(1, 21)) * (Math.PI / 2)
                    + Math.scalb(random.nextDouble(-1, 1), -random.nextInt(55)));
    assertAccurate(Univariate.SIN, x);
    assertAccurate(Univariate.COS, x);
  }

  @Test
  void everyPieceOfErfcIsAccurateAtBothEnds() {
    for (double start = 1.25; start < 29; start += Math.scalb(0.25, Math.getExponent(start))) {
      assertAccurate(Univariate.ERFC, start - 1, start - 1 - 1e-9);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "EXP, -746, 0",
    "EXP, -745, 4.9e-324",
    "EXP, 709.782712893385, Infinity",
    "EXP, -Infinity, 0",
    "EXP, 0, 1",
    "SINH, -710.48, -Infinity",
    "COSH, 710.99, Infinity",
    "LOG, 1, 0",
    "LOG, -1, NaN",
    "TANH, -0.0, -0.0",
    "TANH, -Infinity, -1",
    "TANH, 20, 1",
    "TANH, 1e-310, 1e-310",
    "TANH, NaN, NaN",
    "ERF, -0.0, -0.0",
    "ERF, 4.9e-324, 4.9e-324",
    "ERF, 6, 1",
    "ERF, -Infinity, -1",
    "ERF, NaN, NaN",
    "ERFC, 0, 1",
    "ERFC, 27.3, 0",
    "ERFC, Infinity, 0",
    "ERFC, -Infinity, 2",
    "ERFC, NaN, NaN",
    "LOG_GAMMA, 0, Infinity",
    "LOG_GAMMA, 1, 0",
    "LOG_GAMMA, 2, 0",
    "LOG_GAMMA, 2.56e305, Infinity",
    "LOG_GAMMA, Infinity, Infinity",
    "LOG_GAMMA, -1, NaN",
    "LOG_GAMMA, NaN, NaN"
  })
  void limitsAreExact(Univariate f, double x, double expected) {
    // Boxed, so that NaN equals itself and the zeros differ.
    assertThat(List.of(f.value(x), block(f, x)[0])).containsOnly(expected);
  }

  @Test
  void nothingOverflowsEarly() {
    assertAccurate(Univariate.EXP, 709.782712893384);
    assertAccurate(Univariate.LOG_GAMMA, 2.5599e305);
  }

  @ParameterizedTest
  @EnumSource(Univariate.class)
  void aBlockHasTheLimitsOfTheScalarForm(Univariate f) {
    double[] values = new double[SPECIAL.length], slopes = values.clone();
    f.valuesAndSlopes(SPECIAL, values, slopes, SPECIAL.length, new Workspace(SPECIAL.length));
    for (int i = 0; i < SPECIAL.length; i++) {
      double value = f.value(SPECIAL[i]);
      assertAgree(values[i], value, 2);
      assertAgree(slopes[i], f.slope(SPECIAL[i], value), 2);
    }
  }

  /** Zeros, infinities and NaN must be the same, and other numbers close. */
  static void assertAgree(double actual, double expected, int ulps) {
    if (expected == 0 || !Double.isFinite(expected)) {
      assertThat(Double.compare(actual, expected)).as("%s against %s", actual, expected).isZero();
    } else {
      assertThat(actual).isCloseTo(expected, within(ulps * Math.ulp(expected)));
    }
  }

  @ParameterizedTest
  @EnumSource(Univariate.class)
  void slopesAreThoseOfTheValues(Univariate f) {
    double[]
        x =
            random()
                .doubles(8, -1, 1)
                .map(
                    u ->
                        switch (f) {
                          case SQRT, LOG, LOG1P, LOG10, LOG_GAMMA -> 20 * u * u;
                          case ASIN, ACOS -> u;
                          default -> 6 * u;
                        })
                .toArray(),
        values = x.clone(),
        slopes = x.clone();
    f.valuesAndSlopes(x, values, slopes, x.length, new Workspace(x.length));
    Dfp h = Exact.of(0x1p-40);
    for (int i = 0; i < x.length; i++) {
      Dfp at = Exact.of(x[i]);
      double exact =
          Exact.value(f, at.add(h)).subtract(Exact.value(f, at.subtract(h))).divide(h).toDouble()
              / 2;
      // The digamma function has a zero, near which only its absolute error is small.
      var error = within(2e-15 * (Math.abs(exact) + (f == Univariate.LOG_GAMMA ? 1 : 0)));
      assertThat(slopes[i]).isCloseTo(exact, error);
      assertThat(f.slope(x[i], f.value(x[i]))).isCloseTo(exact, error);
    }
  }

  /** The repeats let the JIT compile the loops, which must change no bit. */
  @ParameterizedTest
  @EnumSource(Univariate.class)
  void aResultDependsOnItsOwnArgumentAlone(Univariate f) {
    Random random = random();
    int n = 250;
    double[]
        x =
            Vectors.tabulate(
                n, i -> i % 9 == 0 ? SPECIAL[i / 9 % SPECIAL.length] : 5 * random.nextGaussian()),
        alone = Vectors.map(x, v -> block(f, v)[0]),
        values = Vectors.filled(n + 1, 7),
        slopes = values.clone();
    Workspace work = new Workspace(n);
    for (int repeat = 0; repeat < 1000; repeat++) {
      f.valuesAndSlopes(x, values, slopes, n, work);
    }
    assertThat(Arrays.mismatch(values, alone)).isEqualTo(n);
    assertThat(List.of(values[n], slopes[n])).containsOnly(7.0);
    for (int i = 0; i < n; i++) {
      double[] slope = new double[1];
      f.valuesAndSlopes(new double[] {x[i]}, new double[1], slope, 1, work);
      assertThat(Double.compare(slope[0], slopes[i])).isZero();
    }
  }
}
