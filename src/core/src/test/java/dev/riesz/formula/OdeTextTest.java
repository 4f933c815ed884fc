package dev.riesz.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.internal.Vectors;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Equations with primes, against their solutions in closed form. */
class OdeTextTest {
  private static final double[] TIMES = {3, 0.5, 2, 2, 1, 0};

  /** The residuals vanish on exact data, and their derivative is that of central differences. */
  private static void assertSolves(
      Equations equations, DoubleUnaryOperator exact, double... truth) {
    Residuals f = equations.on(Map.of("t", TIMES, "y", Vectors.map(TIMES, exact)));
    assertThat(f.apply(truth)).containsExactly(new double[TIMES.length], within(1e-8));
    for (int j = 0; j < truth.length; j++) {
      double[] step = Vectors.times(1e-4, Vectors.unit(truth.length, j));
      var space = f.domain();
      double[] difference =
          f.codomain()
              .subtract(f.apply(space.add(truth, step)), f.apply(space.subtract(truth, step)));
      assertThat(f.derivative(truth).apply(Vectors.times(2, step)))
          .containsExactly(difference, within(1e-8));
    }
  }

  @Test
  void anInitialValueIsEstimatedAtTheFirstTime() {
    Equations decay = Equations.parse("y' = -k*y");
    assertSolves(decay, t -> 4 * Math.exp(-0.7 * t), 0.7, 4);
    Residuals f =
        decay
            .startingAt("y = 3")
            .where("y(1900) <= 2")
            .withTime("year")
            .on(Map.of("year", new double[] {1901, 1900}, "y", new double[] {1, 2}));
    assertThat(f.unknowns()).containsExactly("k", "y(1900)");
    assertThat(f.problem().start()).containsExactly(1, 2);
  }

  @Test
  void rowsBeforeTheInitialValueAreReachedBackwards() {
    assertSolves(
        Equations.parse("y' = -k*y*t", "y(1) = 4"), t -> 4 * Math.exp(0.35 * (1 - t * t)), 0.7);
  }

  @Test
  void anEquationIsSolvedForItsHighestDerivative() {
    assertSolves(Equations.parse("m*y'' + 8*y = 0", "y'(0) = 0"), t -> 3 * Math.cos(2 * t), 2, 3);
    assertSolves(
        Equations.parse("y' + z' = a", "y' - 2*z' = 0", "z(0) = 0", "y(0) = 1 + z(0)"),
        t -> 1 + 2 * t,
        3);
  }

  @Test
  void anEquationWithoutANewDerivativeObservesTheStates() {
    assertSolves(
        Equations.parse("y = c*A' + A/A(0)", "A' = -k*A", "A(0) = 2"),
        t -> (1 - 3 * 0.5 * 2) * Math.exp(-0.5 * t),
        3,
        0.5);
  }

  @Test
  void aComparisonInARateIsASwitch() {
    assertSolves(
        Equations.parse("y' = if(t < T, r, 0)", "y(0) = 0"), t -> 3 * Math.min(t, 1.4), 1.4, 3);
  }

  @Test
  void aColumnInARateIsAnInputThatIsStraightBetweenItsRows() {
    double[] t = {0, 1, 2, 3}, u = {0, 2, Double.NaN, 0}, y = {0, 2, Double.NaN, 6};
    Residuals f = Equations.parse("y' = k*u", "y(0) = 0").on(Map.of("t", t, "u", u, "y", y));
    double[] k = {2};
    assertThat(f.apply(k)).containsExactly(new double[3], within(1e-9));
    assertThat(f.evaluate("y + 10*u", Map.of("t", new double[] {2, 0.5})).apply(k))
        .containsExactly(new double[] {15, 10.5}, within(1e-9));
    assertThat(f.evaluate("1/k", Map.of()).apply(k)).containsExactly(0.5);
    assertThat(f.evaluate("y", Map.of("t", new double[] {1, 2}, "u", new double[] {5, 5})).apply(k))
        .containsExactly(new double[] {10, 20}, within(1e-9));
    assertThatThrownBy(
            () ->
                Equations.parse("y' = k*u")
                    .on(Map.of("t", new double[] {0, 1, 1, 3}, "u", t, "y", y)))
        .hasMessageContaining("u has two values at the time 1.0");
  }

  @Test
  void aNarrowPulseIsNotSteppedOver() {
    assertSolves(
        Equations.parse("y' = -y + d*exp(-((t - T)/1e-3)^2)/(1e-3*sqrt(pi))", "y(0) = 1"),
        t -> Math.exp(-t) * (t < 1.37 ? 1 : 1 + 3 * Math.exp(1.37 + 1e-6 / 4)),
        3,
        1.37);
  }

  @Test
  void whereTheSolutionBlowsUpTheMapIsNotDefined() {
    Residuals f = Equations.parse("y' = k*y^2", "y(0) = 1").on(Map.of("t", TIMES, "y", TIMES));
    assertThat(f.isDefinedAt(new double[] {0.1})).isTrue();
    assertThat(f.whyUndefinedAt(new double[] {1})).isPresent();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "z' = -k*z | nothing is observed",
        "y'^2 = k | must be linear in y'",
        "y' = z' | too few equations",
        "y' = k; y(0) = 1; y(1) = 2 | the one time of all initial values",
        "y' = k; y(0) = 1; y(0) = 2 | given twice",
        "y' = k; y'(0) = 1 | no equation has y''",
        "y' = k; y(0) = t | no state or column",
        "y' = k; y(0) = 2*y(0) | by way of itself",
        "y' = k*z; y + z = 1 | compares nothing with a column",
        "y' = f(y) | there is no function f"
      })
  void faultsAreNamed(String text, String cause) {
    assertThatThrownBy(
            () -> Equations.parse(text.split(";", -1)).on(Map.of("t", TIMES, "y", TIMES)))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(cause);
  }
}
