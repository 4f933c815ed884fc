package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.fixtures.Equations;
import dev.riesz.identify.Reducer;
import dev.riesz.identify.Reduction;
import dev.riesz.internal.Polynomials;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.Dnls;
import dev.riesz.signal.ModelError;
import dev.riesz.signal.Response;
import dev.riesz.signal.SignalSpace;
import dev.riesz.signal.TransferFunction;
import java.util.Random;
import java.util.regex.Pattern;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReductionTest {
  private static final TransferFunction STEPAN =
      TransferFunction.of(
          new double[] {3}, new double[] {14.4, 87.84, 193.04, 190.84, 87.24, 17, 4});
  private static final double[] LIMIT = {166.048283688, 70.6158462265, 15.8039873362, 3.7528247652};

  @Provide
  Arbitrary<Random> randoms() {
    return Equations.randoms(Integer.getInteger("riesz.systems", 10));
  }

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
    TransferFunction model = reducer.reduce(STEPAN, 3).model();
    assertLimit(Vectors.times(3 / model.numerator()[0], model.denominator()));
    Reduction matched = reducer.withMatchedGain().reduce(STEPAN, 3);
    assertThat(matched.error() * matched.error()).isCloseTo(0.0279802, within(5e-8));
    assertThat(matched.model().gain()).isCloseTo(0.75, within(1e-15));
  }

  private static void assertLimit(double[] denominator) {
    assertThat(Vectors.quotient(denominator, LIMIT))
        .containsExactly(Vectors.filled(4, 1), within(1e-8));
  }

  @ParameterizedTest
  @ValueSource(strings = {"190.84 87.24 17 4", "100 60 14 4.5", "68 40 17 4", "25 25 17 4"})
  void safeguardedDnlsReachesItFromEachOfHisStarts(String start) {
    Dnls.Result result =
        new Dnls()
            .solve(
                ModelError.of(
                        STEPAN,
                        TransferFunction.of(new double[] {3}, numbers(start, 1)),
                        Response.STEP)
                    .withFixedNumerator());
    assertThat(result.solution().converged()).isTrue();
    assertLimit(result.model().denominator());
    assertThat(result.steps()).allMatch(step -> step.next().isStable());
  }

  @Property
  void stepansIdentitiesHoldAtEveryStep(@ForAll("randoms") Random random) {
    TransferFunction system = Generators.stableTransferFunction(random, 4, 1),
        start = Generators.stableTransferFunction(random, 2, 1);
    Dnls.Result result = new Dnls().solve(ModelError.of(system, start, Response.IMPULSE));
    assertThat(result.steps()).isNotEmpty().allMatch(step -> step.next().isStable());
    for (Dnls.Step step : result.steps().subList(0, Math.min(6, result.steps().size()))) {
      SignalSpace space = SignalSpace.forPoles(1e-14, system, step.model());
      double[] y = space.signal(system), model = space.signal(step.model());
      double yy = space.inner(y, y), ym = space.inner(y, model), mm = space.inner(model, model);
      double delta = step.delta() * step.delta(), phi = step.phi() * step.phi();
      var rounding = within(1e-10 * (yy + mm));
      assertThat(yy - 2 * ym + mm).isCloseTo(delta + phi, rounding); // (4.10)
      assertThat(ym - mm).isCloseTo(step.rho(), rounding);
      assertThat(yy - delta - ym)
          .isCloseTo(phi + step.rho(), rounding); // (4.16), as |z|^2 = |y|^2 - delta^2
      assertThat(yy - mm).isCloseTo(delta + phi + 2 * step.rho(), rounding); // (4.19)
      assertThat(yy - ym).isCloseTo(delta + phi + step.rho(), rounding); // (4.20)
    }
  }

  @Property
  void aSystemIsRecoveredFromUnderACancellingPair(@ForAll("randoms") Random random) {
    TransferFunction g = Generators.stableTransferFunction(random, 1 + random.nextInt(6), 1);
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
  @Tag("slow")
  void theGridFollowsThePolesOrSaysThatItCannot() {
    // The best pole of a fit with no zero runs off to infinity.
    TransferFunction lag = TransferFunction.of(new double[] {1}, new double[] {1, 1});
    ModelError error =
        ModelError.of(
            lag, TransferFunction.of(new double[] {2}, new double[] {1, 3, 2}), Response.IMPULSE);
    Dnls.Result result = new Dnls().solve(error);
    assertThat(error.codomain().resolves(result.model(), 1e-8)).isFalse();
    assertThat(result.solution().converged()).isFalse();
    assertThat(result.warnings().get(0)).contains("frequencies");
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
