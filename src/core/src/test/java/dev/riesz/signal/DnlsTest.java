package dev.riesz.signal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.fixtures.StableSystem;
import dev.riesz.fixtures.Stepan;
import dev.riesz.solve.LevenbergMarquardt;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DnlsTest {
  private static TransferFunction model(double... denominator) {
    return TransferFunction.of(new double[] {3}, denominator);
  }

  private static ModelError from(double... denominator) {
    return ModelError.of(Stepan.SYSTEM, model(denominator), Response.STEP).withFixedNumerator();
  }

  private static void assertShown(double found, String shown) {
    BigDecimal expected = new BigDecimal(shown);
    assertThat(new BigDecimal(found).round(new MathContext(expected.precision())))
        .isEqualByComparingTo(expected);
  }

  private static void assertLimit(Dnls.Result result) {
    result.solution().orThrow();
    Stepan.assertLimit(result.model().denominator());
    assertShown(Math.pow(result.solution().residualNorm(), 2), "0.0141810254");
    assertThat(result.steps()).allMatch(step -> step.next().isStable());
  }

  @Test
  void tableOneAndItsLimit() {
    String[][] table = {
      {"2.073e-1", "2.792e-2", "-1.8e-1", "-3.1e-1", "-61.92"},
      {"6.437e-2", "8.033e-3", "-2.8e-2", "-4.5e-2", "47.09"},
      {"5.202e-3", "1.399e-2", "-3.9e-3", "-7.4e-3", "-12.24"},
      {"1.338e-4", "1.417e-2", "-2.2e-5", "-3.2e-5", "2.568"},
      {"2.052e-6", "1.418e-2", "-1.7e-6", "-3.1e-6", "-0.3282"},
      {"3.256e-8", "1.418e-2", "-1.9e-8", "-3.4e-8", "0.04656"}
    };
    Dnls.Result result = new Dnls().withDamping(1).solve(from(190.84, 87.24, 17, 4));
    for (int k = 0; k < table.length; k++) {
      Dnls.Step step = result.steps().get(k);
      double[] row = {
        step.phi() * step.phi(),
        step.delta() * step.delta(),
        step.nu1(),
        step.nu2(),
        step.next().denominator()[0] - step.model().denominator()[0]
      };
      for (int j = 0; j < row.length; j++) {
        assertShown(row[j], table[k][j]);
      }
    }
    assertLimit(result);
  }

  @Test
  void dampedFirstStep() {
    Dnls.Step second = new Dnls().withDamping(0.7).solve(from(190.84, 87.24, 17, 4)).steps().get(1);
    assertShown(second.phi() * second.phi(), "0.03914");
    assertShown(second.delta() * second.delta(), "0.01392");
  }

  @ParameterizedTest
  @CsvSource({
    "100, 60, 14, 4.5, 1.268, 0.09491",
    "68, 40, 17, 4, 1.109, 0.6468",
    "25, 25, 17, 4, 0.8536, 1.153"
  })
  @Tag("slow")
  void tableTwo(
      double a3, double a2, double a1, double a0, String phiSquared, String deltaSquared) {
    Dnls.Step first = new Dnls().withDamping(1).solve(from(a3, a2, a1, a0)).steps().get(0);
    assertShown(first.phi() * first.phi(), phiSquared);
    assertShown(first.delta() * first.delta(), deltaSquared);
  }

  @Test
  @Tag("slow")
  void unstableTrialStepIsShortened() {
    Dnls.Result result = new Dnls().withDamping(1).solve(from(25, 25, 17, 4));
    assertThat(result.solution().history().get(1).stepLength()).isLessThan(1);
    assertThat(result.steps()).isNotEmpty().allMatch(step -> step.next().isStable());
  }

  @Test
  void matchedGainInEitherForm() {
    ModelError free = ModelError.of(Stepan.SYSTEM, model(190.84, 87.24, 17, 4), Response.STEP);
    for (ModelError error :
        List.of(free.withMatchedGain(), free.withFixedNumerator().withMatchedGain())) {
      var solution = new LevenbergMarquardt().solve(error, error.start()).orThrow();
      assertShown(Math.pow(solution.residualNorm(), 2), "0.0279802");
      assertThat(error.model(solution.point()).gain()).isCloseTo(0.75, within(1e-15));
    }
  }

  @ParameterizedTest
  @CsvSource({"190.84, 87.24, 17, 4", "100, 60, 14, 4.5", "68, 40, 17, 4", "25, 25, 17, 4"})
  void theSafeguardedMethodReachesTheLimitFromEachOfHisStarts(
      double a3, double a2, double a1, double a0) {
    Dnls.Result result = new Dnls().solve(from(a3, a2, a1, a0));
    assertThat(result.solution().converged()).isTrue();
    assertLimit(result);
  }

  record Approximation(StableSystem system, StableSystem start) {}

  @Provide
  Arbitrary<Approximation> approximations() {
    return Combinators.combine(StableSystem.arbitrary(4), StableSystem.arbitrary(2))
        .as(Approximation::new);
  }

  @Property(tries = 10)
  void stepansIdentitiesHoldAtEveryStep(@ForAll("approximations") Approximation given) {
    TransferFunction system = given.system().inUnitOfTime(1), start = given.start().inUnitOfTime(1);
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
}
