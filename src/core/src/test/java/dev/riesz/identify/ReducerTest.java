package dev.riesz.identify;

import static dev.riesz.fixtures.Numbers.integers;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.fixtures.StableSystem;
import dev.riesz.fixtures.Stepan;
import dev.riesz.internal.Polynomials;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.Response;
import dev.riesz.signal.TransferFunction;
import java.util.List;
import java.util.regex.Pattern;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The reduction of a transfer function to a lower order, with no guess. */
class ReducerTest {
  private static double[] numbers(String text, double unit) {
    double[] p =
        Pattern.compile(" ").splitAsStream(text).mapToDouble(Double::parseDouble).toArray();
    return Vectors.tabulate(p.length, k -> p[k] * Math.pow(unit, p.length - 1 - k));
  }

  @ParameterizedTest
  @CsvSource({
    "1 4, 1 19 113 245 150, 1, 0.426825",
    "1 4, 1 19 113 245 150, 2, 0.0392904",
    "1 4, 1 19 113 245 150, 3, 0.00130472",
    "10000 5000, 1 5000 25, 1, 0.0985084"
  })
  void bestKnownErrorsInAnyUnitOfTime(
      String numerator, String denominator, int order, double error) {
    for (double unit : new double[] {1e-6, 1, 3600}) {
      Reduction reduction =
          new Reducer()
              .reduce(
                  TransferFunction.of(numbers(numerator, unit), numbers(denominator, unit)), order);
      assertThat(reduction.solution().converged()).isTrue();
      assertThat(reduction.relativeError()).isCloseTo(error, withinPercentage(3e-4));
    }
  }

  @Test
  void stepansLimitWithNoGuess() {
    Reducer reducer = new Reducer().withZeros(0).withResponse(Response.STEP);
    TransferFunction model = reducer.reduce(Stepan.SYSTEM, 3).model();
    Stepan.assertLimit(Vectors.times(3 / model.numerator()[0], model.denominator()));
    Reduction matched = reducer.withMatchedGain().reduce(Stepan.SYSTEM, 3);
    assertThat(matched.error() * matched.error()).isCloseTo(0.0279802, within(5e-8));
    assertThat(matched.model().gain()).isCloseTo(0.75, within(1e-15));
  }

  @Provide
  Arbitrary<StableSystem> systems() {
    return integers(1, 6).flatMap(StableSystem::arbitrary);
  }

  @Property(tries = 10)
  void aSystemIsRecoveredFromUnderACancellingPair(@ForAll("systems") StableSystem system) {
    assertRecovered(system.inUnitOfTime(1));
  }

  /** All but the first Laguerre coefficients of such a signal, and their derivatives, are noise. */
  @Test
  void anExactFitOfOnePoleIsARoot() {
    for (double pole : new double[] {0.3, 0.5, 0.7, 1.1, 2.3}) {
      assertRecovered(TransferFunction.of(new double[] {pole}, new double[] {1, pole}));
    }
  }

  /** With hundreds of coefficients that are noise, each random move cancels in some of them. */
  @Test
  void anExactFitOfManyPolesIsARoot() {
    assertRecovered(
        new StableSystem(
                List.of(
                    List.of(1.0, 0.2002605318489641, 0.023227367963571076),
                    List.of(1.0, 5.070296623373279, 7.046930689671468),
                    List.of(1.0, 2.223309890651403)),
                List.of(-1.343, -0.164))
            .inUnitOfTime(1));
  }

  private static void assertRecovered(TransferFunction g) {
    double[] common = {1, 0.8, 1.7};
    Reduction reduction =
        new Reducer()
            .reduce(
                TransferFunction.of(
                    Polynomials.multiply(g.numerator(), common),
                    Polynomials.multiply(g.denominator(), common)),
                g.order());
    assertThat(reduction.solution().converged()).as("%s", reduction).isTrue();
    assertThat(reduction.relativeError()).as("%s of %s", reduction, g).isLessThan(1e-10);
  }

  @Test
  void unstablePolesThatCancelDoNotCount() {
    TransferFunction g = TransferFunction.of(new double[] {-3, -1.5}, new double[] {9, 6, 4, 1.5});
    for (double[] factor : new double[][] {{1, 0}, {1, 0, 0}, {1, -0.7}, {1, 0, 4}, {1, -2, 5}}) {
      TransferFunction model =
          new Reducer()
              .reduce(
                  TransferFunction.of(
                      Polynomials.multiply(g.numerator(), factor),
                      Polynomials.multiply(g.denominator(), factor)),
                  3)
              .model();
      assertThat(model.numerator()).containsExactly(g.monic().numerator(), within(1e-12));
      assertThat(model.denominator()).containsExactly(g.monic().denominator(), within(1e-12));
    }
  }

  @Test
  void aFeedthroughIsKeptAndTheRestReduced() {
    double[] den = {1, 15, 54, 40};
    Reduction
        whole = new Reducer().reduce(TransferFunction.of(new double[] {1, 27, 150, 200}, den), 2),
        rest = new Reducer().reduce(TransferFunction.of(new double[] {12, 96, 160}, den), 2);
    assertThat(whole.error()).isEqualTo(rest.error());
    assertThat(whole.model().at(Complex.I).subtract(rest.model().at(Complex.I)).subtract(1).abs())
        .isLessThan(1e-14);
  }

  /**
   * Without the real mode ½/(s + 1), whose norm is √⅛, the pair is left. No Cayley grid holds the
   * second.
   */
  @ParameterizedTest
  @ValueSource(doubles = {1e-4, 1e-7})
  void aSharpResonanceNeedsNoLargeGrid(double damping) {
    Reduction reduction =
        new Reducer()
            .reduce(
                TransferFunction.of(
                    new double[] {1}, new double[] {1, 1 + 2 * damping, 1 + 2 * damping, 1}),
                2);
    assertThat(reduction.solution().converged()).isTrue();
    assertThat(reduction.error()).isCloseTo(Math.sqrt(0.125), within(2 * damping));
  }
}
