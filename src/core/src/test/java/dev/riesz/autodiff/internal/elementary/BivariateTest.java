package dev.riesz.autodiff.internal.elementary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.internal.Vectors;
import java.util.Random;
import org.apache.commons.math3.dfp.Dfp;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("once")
class BivariateTest {
  private static final int POINTS = 30 * Integer.getInteger("riesz.effort", 1);

  private final Random random = new Random(Long.getLong("riesz.seed", 1));

  private static double[] block(Bivariate f, double[] a, double[] b) {
    double[] values = new double[a.length];
    f.values(a, b, values, a.length, new Workspace(a.length));
    return values;
  }

  /** The first argument is 2 to a power within ± octaves, and the second lies within ± size. */
  @ParameterizedTest
  @CsvSource({
    "POW, 4, 4",
    "POW, 3.9, 260",
    "POW, 0.02, 260",
    "POW, 1020, 1",
    "ATAN2, 3, 8",
    "HYPOT, 3, 8",
    "HYPOT, 1020, 1e300",
    "MAX, 1, 2",
    "MIN, 1, 2"
  })
  void valuesAreWithinTwoUlps(Bivariate f, double octaves, double size) {
    double[] a = random.doubles(POINTS, -octaves, octaves).map(e -> Math.pow(2, e)).toArray(),
        b = random.doubles(POINTS, -size, size).toArray(),
        values = block(f, a, b);
    for (int i = 0; i < POINTS; i++) {
      Dfp exact = Exact.value(f, Exact.of(a[i]), Exact.of(b[i]));
      for (double result : new double[] {values[i], f.value(a[i], b[i])}) {
        assertThat(Exact.ulps(result, exact)).as("%s(%s, %s)", f, a[i], b[i]).isLessThan(2);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Bivariate.class)
  void slopesAreThoseOfTheValues(Bivariate f) {
    Dfp h = Exact.of(0x1p-40);
    for (int i = 0; i < 8; i++) {
      double a = random.nextDouble(0.1, 3), b = random.nextDouble(-3, 3), value = f.value(a, b);
      Dfp x = Exact.of(a), y = Exact.of(b);
      double
          first =
              Exact.value(f, x.add(h), y)
                      .subtract(Exact.value(f, x.subtract(h), y))
                      .divide(h)
                      .toDouble()
                  / 2,
          second =
              Exact.value(f, x, y.add(h))
                      .subtract(Exact.value(f, x, y.subtract(h)))
                      .divide(h)
                      .toDouble()
                  / 2;
      assertThat(f.slopeInFirst(a, b, value)).isCloseTo(first, within(2e-15 * Math.abs(first)));
      assertThat(f.slopeInSecond(a, b, value)).isCloseTo(second, within(2e-15 * Math.abs(second)));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-200, 1, 1e200})
  void theSlopesOfAnAngleSurviveAnyUnit(double unit) {
    double a = 3 * unit, b = 4 * unit, angle = Bivariate.ATAN2.value(a, b);
    assertThat(Bivariate.ATAN2.slopeInFirst(a, b, angle) * unit).isCloseTo(0.16, within(1e-15));
    assertThat(Bivariate.ATAN2.slopeInSecond(a, b, angle) * unit).isCloseTo(-0.12, within(1e-15));
  }

  @Test
  void aBlockOfPowersHasTheLimitsOfTheScalarFormWhateverItsNeighbours() {
    double[]
        sizes =
            {
              0,
              1e-310,
              1e-300,
              1e-20,
              0.5,
              1,
              1.03,
              1.06,
              2,
              3,
              255.5,
              1e300,
              Double.MAX_VALUE,
              Double.POSITIVE_INFINITY,
              Double.NaN
            },
        all = Vectors.concat(sizes, Vectors.times(-1, sizes));
    int n = all.length;
    double[] a = Vectors.tabulate(n * n, i -> all[i / n]),
        b = Vectors.tabulate(n * n, i -> all[i % n]),
        values = block(Bivariate.POW, a, b);
    for (int i = 0; i < n * n; i++) {
      UnivariateTest.assertAgree(values[i], Math.pow(a[i], b[i]), b[i] == Math.rint(b[i]) ? 0 : 2);
      assertThat(
              Double.compare(
                  values[i], block(Bivariate.POW, new double[] {a[i]}, new double[] {b[i]})[0]))
          .isZero();
    }
  }
}
