package dev.riesz.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.fixtures.Numbers;
import dev.riesz.formula.Formulas.Formula;
import dev.riesz.internal.Vectors;
import dev.riesz.space.EuclideanSpace;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Text and {@link Real} give the same values and derivatives, to the rounding of the formula. */
class AgreementWithRealTest {
  private static final double[] X = {-2.3, -0.41, 0.17, 0.83, 1.9, 7.7};

  @Provide
  Arbitrary<Formula> formulas() {
    return Formulas.upToDepth(4).withoutEdgeCases();
  }

  @Provide
  Arbitrary<Double> numbers() {
    return Numbers.normal(1.5).map(v -> v + 1.234e-4);
  }

  @Property(tries = 600)
  void onBlocksOfRows(
      @ForAll("formulas") Formula f, @ForAll("numbers") double a, @ForAll("numbers") double b) {
    var map = Equations.parse("a + b = 0").on(Map.of()).evaluate(f.text(), Map.of("x", X));
    double[] p = {a, b}, values = map.apply(p);
    assertThat(map.linearize(p).value()).containsExactly(boxed(values));
    for (int i = 0; i < X.length; i++) {
      for (int j = 0; j < 2; j++) {
        double slope = map.derivative(p).matrix().orElseThrow().get(i, j);
        assertAgrees(f, new double[] {a, b, X[i]}, j, values[i], slope);
      }
    }
  }

  @Property(tries = 300)
  void inASystem(
      @ForAll("formulas") Formula f, @ForAll("numbers") double a, @ForAll("numbers") double b) {
    var map = Equations.parse("a + b + x = 0", f.text() + " = 0").on(Map.of());
    double[] p = {a, b, 0.83};
    for (int j = 0; j < 3; j++) {
      double slope = map.derivative(p).matrix().orElseThrow().get(1, j);
      assertAgrees(f, p, j, map.apply(p)[1], slope);
    }
  }

  private static Double[] boxed(double[] values) {
    return Arrays.stream(values).boxed().toArray(Double[]::new);
  }

  /**
   * The tolerance is what Real's own result moves by when each operation is given a random error of
   * some ulp. Where that is not finite, the formula decides nothing.
   */
  private static void assertAgrees(Formula f, double[] at, int j, double value, double slope) {
    double[] exact = valueAndSlope(f, at, j, u -> u), spread = new double[2];
    SplittableRandom random = new SplittableRandom(1);
    for (int k = 0; k < 12; k++) {
      double[] moved = valueAndSlope(f, at, j, u -> u.times(1 + 1e-14 * random.nextGaussian()));
      Arrays.setAll(spread, c -> Math.max(spread[c], Math.abs(moved[c] - exact[c])));
    }
    if (Double.isFinite(spread[0])) {
      assertThat(value).as("value").isCloseTo(exact[0], within(4 * spread[0] + 1e-300));
    }
    if (Double.isFinite(spread[0] + spread[1])) {
      assertThat(slope).as("slope %d", j).isCloseTo(exact[1], within(4 * spread[1] + 1e-100));
    }
  }

  private static double[] valueAndSlope(Formula f, double[] at, int j, UnaryOperator<Real> round) {
    EuclideanSpace line = EuclideanSpace.of(1);
    var local =
        Autodiff.pointwise(
                line,
                u -> {
                  Real[] names = Arrays.stream(at).mapToObj(Real::of).toArray(Real[]::new);
                  names[j] = u;
                  return f.at(names, round);
                })
            .linearize(new double[] {at[j]});
    return new double[] {local.value()[0], local.derivative().get().apply(new double[] {1})[0]};
  }

  @ParameterizedTest
  @CsvSource({
    "sqrt(b*x), 0, 0",
    "(x/b)^0.5, 0, 0",
    "x^b, 0, 0",
    "1/(1 + exp(b*x)), 1000, 0",
    "'if(x > b, sqrt(x - b), 0)', 1, 0",
    "exp(-b*x), 1e6, 0"
  })
  void aSlopeOfZeroTimesInfinityHasItsLimit(String formula, double x, double slope) {
    var f = Equations.parse(formula + " = y").on(Map.of("x", new double[] {x}, "y", new double[1]));
    assertThat(f.derivative(new double[] {2}).apply(new double[] {1})[0]).isEqualTo(slope);
  }

  @Test
  void anInfiniteSlopeSpoilsNoOtherUnknown() {
    var f = Equations.parse("a + sqrt(b) = 0", "sqrt(b) = 0").on(Map.of());
    double[][] rows = f.derivative(new double[2]).matrix().orElseThrow().toRows();
    assertThat(rows[0]).containsExactly(1, Double.POSITIVE_INFINITY);
    assertThat(rows[1]).containsExactly(0, Double.POSITIVE_INFINITY);
  }

  /** A table that is shared among threads gives the bits that each of its pieces gives alone. */
  @Test
  void aRowDoesNotDependOnTheOthers() {
    Equations equations = Equations.parse("y = a*exp(-b*x)*sin(c*x) + tanh(x/b)^c");
    double[] x = Vectors.tabulate(50_001, i -> i / 5e3), p = {1.3, 0.7, 2.1};
    double[][] whole = columnsOn(equations, x, p);
    for (int from : new int[] {0, 255, 12_345, 49_700}) {
      double[][] piece = columnsOn(equations, Arrays.copyOfRange(x, from, from + 301), p);
      for (int j = 0; j < whole.length; j++) {
        assertThat(piece[j]).containsExactly(Arrays.copyOfRange(whole[j], from, from + 301));
      }
    }
  }

  private static double[][] columnsOn(Equations equations, double[] x, double[] p) {
    var local = equations.on(Map.of("x", x, "y", x)).linearize(p);
    double[][] columns = local.derivative().get().matrix().orElseThrow().toColumns();
    return new double[][] {local.value(), columns[0], columns[1], columns[2]};
  }
}
