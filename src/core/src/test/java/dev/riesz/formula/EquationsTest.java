package dev.riesz.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.solve.BenIsrael;
import dev.riesz.solve.GaussNewton;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.MinimumNormGaussNewton;
import dev.riesz.solve.Solution;
import dev.riesz.solve.Solver;
import dev.riesz.solve.StartSearch;
import dev.riesz.solve.Uncertainty;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class EquationsTest {
  private static final double NONE = Double.NaN;
  private static final Map<String, double[]> LINE =
      Map.of("x", new double[] {0, 1, 2, 3}, "y", new double[] {1, 3, 5, 7});

  @Test
  void theManualsFit() {
    double[] t = {0, 1, 2, 3, 4, 5, 6, 7};
    double[] y = {6.02, 4.01, 2.86, 2.10, 1.69, 1.40, 1.26, 1.14};

    Residuals decay = Equations.parse("y = a*exp(-b*t) + c").on(Map.of("t", t, "y", y));
    Solution<double[]> fit = new StartSearch().search(decay.problem()).best().orThrow();
    Map<String, Double> estimates = decay.byName(fit.point()); // a, b and c

    var uncertainty = Uncertainty.of(decay.problem(), fit.point());
    double[] halfLifeError = uncertainty.standardErrors(decay.evaluate("ln(2)/b", Map.of()));

    assertThat(estimates.keySet()).containsExactly("a", "b", "c");
    assertThat(estimates.get("b")).isCloseTo(0.5, within(0.01));
    assertThat(halfLifeError[0])
        .isCloseTo(
            Math.log(2) / Math.pow(estimates.get("b"), 2) * uncertainty.standardErrors()[1],
            withinPercentage(1e-8));
  }

  @Test
  void theManualsSystem() {
    Residuals system =
        Equations.parse("x^2 + y^2 = r^2", "exp(x) = y")
            .let("r = 2")
            .where("x >= 0")
            .startingAt("x = 1")
            .startingAt("y = 1")
            .on(Map.of());
    double[] root = new LevenbergMarquardt().solve(system.problem()).requireRoot().point();

    assertThat(system.hasStart()).isTrue();
    assertThat(Math.hypot(root[0], root[1])).isCloseTo(2, within(1e-14));
    assertThat(Math.exp(root[0])).isCloseTo(root[1], within(1e-14));
  }

  @Test
  void unknownsComeInTheOrderOfFirstAppearance() {
    Residuals f =
        Equations.parse("y = ω_1*k + T*x", "x = t₀")
            .let("k = inner*τ")
            .let("inner = Tt")
            .where("extra >= 0")
            .on(LINE);
    assertThat(f.unknowns()).containsExactly("ω_1", "Tt", "τ", "T", "t₀", "extra");
    assertThat(f.data()).containsExactly("y", "x");
    assertThat(f.parts().get(0).rightNames()).containsExactly("ω_1", "Tt", "τ", "T", "x");
  }

  @Test
  void eIsEulersNumberOnlyAsTheBaseOfAPowerWithAName() {
    Equations growth = Equations.parse("y = a*e^(b*x)");
    assertThat(growth.on(LINE).apply(new double[] {1, 1})[1]).isCloseTo(3 - Math.E, within(1e-15));
    assertThat(growth.on(LINE).unknowns()).containsExactly("a", "b");
    assertThat(growth.startingAt("e = 2").on(LINE).unknowns()).contains("e");
    assertThat(growth.where("e > 0").on(LINE).unknowns()).contains("e");
    assertThat(growth.let("e = 2").on(LINE).apply(new double[] {1, 1})[2]).isEqualTo(1);
    assertThat(Equations.parse("y = sqrt(1 - e^2)*x").on(LINE).unknowns()).containsExactly("e");
    assertThat(Equations.parse("y = e^x + e").on(LINE).unknowns()).containsExactly("e");
    assertThat(
            Equations.parse("y = a*e^y").on(Map.of("y", LINE.get("y"), "e", LINE.get("x"))).data())
        .contains("e");
  }

  @Test
  void anEmptyCellLeavesItsRowOutOfTheEquationsThatUseIt() {
    Residuals f =
        Equations.parse("u = a*x", "v = a + x")
            .on(
                Map.of(
                    "x", new double[] {1, 2, NONE, 4},
                    "u", new double[] {NONE, 20, 30, 40},
                    "v", new double[] {5, 6, 7, NONE},
                    "unused", new double[] {NONE}))
            .withSigma(new double[] {1, 2, NONE, 4});
    assertThat(f.parts().get(0).rows()).containsExactly(1, 3);
    assertThat(f.parts().get(1).rows()).containsExactly(0, 1);
    assertThat(f.apply(new double[] {2})).containsExactly(8, 8, 2, 1);
    assertThat(f.derivative(new double[] {2}).apply(new double[] {1}))
        .containsExactly(-1, -1, -1, -0.5);
  }

  @Test
  void theDataAreCopiedAndOtherColumnsCompileAnew() {
    Equations equations = Equations.parse("y = a*x + b");
    double[] x = {1, 2};
    Residuals first = equations.on(Map.of("x", x, "y", x));
    Residuals second = equations.on(Map.of("x", x, "y", x, "b", x));
    x[0] = 100;
    assertThat(first.apply(new double[] {2, 0})).containsExactly(-1, -2);
    assertThat(second.unknowns()).containsExactly("a");
  }

  @Test
  void aStartIsMovedWithinItsBounds() {
    Residuals f =
        Equations.parse("y = a*x + b + c*x^2")
            .where("0 <= a < 2*pi")
            .where("-2 >= b")
            .where("c = 0.5")
            .startingAt("a = 10")
            .on(LINE);
    assertThat(f.problem().start()).containsExactly(2 * Math.PI, -2, 0.5);
    assertThat(f.problem().lowerBounds().orElseThrow())
        .containsExactly(0, Double.NEGATIVE_INFINITY, 0.5);
    assertThat(f.hasStart()).isFalse();
  }

  @Test
  void everySolverTakesIt() {
    Residuals f = Equations.parse("y = a*x + exp(b)").on(LINE);
    for (Solver solver :
        List.of(new GaussNewton(), new BenIsrael(), new MinimumNormGaussNewton())) {
      assertThat(solver.solve(f.problem()).requireRoot().point())
          .containsExactly(new double[] {2, 0}, within(1e-9));
    }
  }

  @Test
  void faultsOfMeaningAreNamed() {
    Equations line = Equations.parse("y = a*x");
    Map<Equations, String> faults = new LinkedHashMap<>();
    faults.put(Equations.parse("v = a*t"), "no name in this equation is a column");
    faults.put(Equations.parse("y = 2*x"), "there is no unknown");
    faults.put(Equations.parse("y = a(x + 1)"), "for a product write a*(...)");
    faults.put(line.let("a = b + 1").let("b = 2*a"), "a is defined by way of itself");
    faults.put(line.startingAt("A = 1"), "A is not one of the unknowns, which are a");
    faults.put(line.startingAt("x = 1"), "x is not one of the unknowns");
    faults.put(line.startingAt("a = x"), "must be a constant, but depends on x");
    faults.put(line.startingAt("a = 0/0"), "not a number");
    faults.put(line.where("a*x > 0"), "expected a bound");
    faults.put(line.where("2 < a < 1"), "no value of a is at least 2 and at most 1");
    faults.forEach(
        (equations, cause) ->
            assertThatThrownBy(() -> equations.on(LINE))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContainingAll(cause, "^"));
  }

  @Test
  void faultsOfTheDataAreNamed() {
    Equations line = Equations.parse("y = a*x");
    double[] two = {1, 2};
    assertThatThrownBy(() -> line.on(Map.of("x", two, "y", new double[3])))
        .hasMessage("the column x has 2 rows, but y has 3");
    assertThatThrownBy(() -> line.on(Map.of("x", two, "y", new double[] {1, 1 / 0.0})))
        .hasMessageContaining("y is infinite in row 2");
    assertThatThrownBy(() -> line.on(Map.of("x", two, "y", new double[] {NONE, NONE})))
        .hasMessageContaining("no row has a number");
    assertThatThrownBy(() -> line.on(Map.of("x", two, "y", two)).withSigma(new double[] {1, 0}))
        .hasMessageContaining("is 0.0 in row 2");
  }

  @Test
  void definitionsCannotMakeAFormulaEndless() {
    Equations doubling = Equations.parse("y = k100").let("k0 = a*x");
    Equations deep = Equations.parse("y = k2000").let("k0 = a*x");
    for (int k = 1; k <= 2000; k++) {
      doubling = k > 100 ? doubling : doubling.let("k%d = k%2$d + k%2$d".formatted(k, k - 1));
      deep = deep.let("k%d = k%d + 1".formatted(k, k - 1));
    }
    assertThat(doubling.on(LINE).apply(new double[] {0x1p-100})).containsExactly(1, 2, 3, 4);
    Equations tooDeep = deep;
    assertThatThrownBy(() -> tooDeep.on(LINE)).hasMessageContaining("limit of 500 levels");
  }
}
