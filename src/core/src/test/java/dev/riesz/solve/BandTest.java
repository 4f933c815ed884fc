package dev.riesz.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.FiniteDifferences;
import dev.riesz.autodiff.Real;
import dev.riesz.formula.Equations;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.Operators;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.WeightedSpace;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Standard errors of functions of the parameters, and bands. All data is simulated. */
class BandTest {
  private static final double INF = Double.POSITIVE_INFINITY;

  /**
   * The 0.975 quantiles of the normal distribution, and of Student's t with 10 degrees of freedom.
   */
  private static final double NORMAL = 1.959963984540054, STUDENT_10 = 2.228138851986274;

  private static double[] of(double... values) {
    return values;
  }

  private static FrechetDifferentiable<double[], double[]> map(
      int n, int m, Autodiff.Component formula) {
    return Autodiff.of(EuclideanSpace.of(n), EuclideanSpace.of(m), formula);
  }

  private static double[] halfWidths(Band band) {
    double[] lower = band.lower(), upper = band.upper();
    return Vectors.tabulate(lower.length, i -> (upper[i] - lower[i]) / 2);
  }

  private static void assertClose(double actual, double expected) {
    assertThat(actual).isCloseTo(expected, withinPercentage(1e-4));
  }

  /** At an origin of 10⁶ the quadratic form of the covariance would keep only four digits. */
  @Property(tries = 40)
  void aWeightedLineHasTheTextbookBandsInAnyUnitsAndOrigin(@ForAll long seed) {
    Random random = new Random(seed);
    int m = 12;
    double unitT = Math.pow(10, random.nextInt(-100, 100)),
        unitY = Math.pow(10, random.nextInt(-50, 50)),
        origin = Math.pow(10, random.nextInt(7));
    double[] w = random.doubles(m, 0.1, 10).toArray(),
        y = Vectors.tabulate(m, i -> i + random.nextGaussian());
    double total = Arrays.stream(w).sum(),
        meanT = Vectors.dot(w, Vectors.tabulate(m, i -> i)) / total,
        meanY = Vectors.dot(w, y) / total;
    double[] t = Vectors.tabulate(m, i -> i - meanT);
    double spread = Vectors.weightedDot(w, t, t), slope = Vectors.weightedDot(w, t, y) / spread;
    double[] r = Vectors.tabulate(m, i -> y[i] - meanY - slope * t[i]);
    double s = unitY * Math.sqrt(Vectors.weightedDot(w, r, r) / (m - 2));

    Autodiff.Component line = (p, i) -> p[0].plus(p[1].times((origin + i) * unitT));
    var model = Autodiff.of(EuclideanSpace.of(2), WeightedSpace.of(w), line);
    var fit =
        Uncertainty.of(
            model.minus(Vectors.times(unitY, y)),
            of((meanY - slope * (origin + meanT)) * unitY, slope * unitY / unitT));
    var longer = map(2, 2 * m, line);
    double[] newWeights = random.doubles(2L * m, 0.1, 10).toArray();
    Band mean = fit.confidenceBand(longer, 0.95);
    double[] errors = fit.standardErrors(longer),
        next = halfWidths(fit.predictionBand(longer, 0.95, newWeights)),
        again = halfWidths(fit.predictionBand(model, 0.95)),
        known = halfWidths(fit.withKnownDeviation(unitY).predictionBand(longer, 0.95, newWeights));
    for (int i = 0; i < 2 * m; i++) {
      double leverage = 1 / total + (i - meanT) * (i - meanT) / spread;
      assertThat(mean.values()[i] / unitY).isCloseTo(meanY + slope * (i - meanT), within(1e-8));
      assertClose(errors[i], s * Math.sqrt(leverage));
      assertClose(mean.upper()[i] - mean.values()[i], STUDENT_10 * errors[i]);
      assertClose(mean.values()[i] - mean.lower()[i], STUDENT_10 * errors[i]);
      assertClose(next[i], STUDENT_10 * s * Math.sqrt(leverage + 1 / newWeights[i]));
      assertClose(known[i], NORMAL * unitY * Math.sqrt(leverage + 1 / newWeights[i]));
      if (i < m) {
        assertClose(again[i], STUDENT_10 * s * Math.sqrt(leverage + 1 / w[i]));
      }
    }
  }

  /** The errors of a polynomial's values, at and beyond 41 points of [origin, origin + 2]. */
  private static double[] polynomialErrors(
      int terms, double origin, int others, boolean byDifferences) {
    int m = 41, n = terms + others;
    Autodiff.Component polynomial =
        (p, i) -> {
          Real sum = Real.of(0);
          for (int k = 0; k < terms; k++) {
            sum = sum.plus(p[k].times(Math.pow(origin + i / 20.0, k)));
          }
          return sum;
        };
    // Each of the other unknowns has an equation to itself, which makes J sparse.
    var f =
        Autodiff.reverse(
            EuclideanSpace.of(n),
            EuclideanSpace.of(m + others),
            p ->
                IntStream.range(0, m + others)
                    .mapToObj(i -> i < m ? polynomial.at(p, i) : p[terms + i - m])
                    .toArray(Real[]::new));
    var fitted = byDifferences ? FiniteDifferences.of(f.domain(), f.codomain(), f::apply) : f;
    return Uncertainty.ofComponents(
            Problem.of(fitted, new double[n]), new double[n], IntStream.range(0, terms).toArray())
        .withKnownDeviation(1)
        .standardErrors(map(n, 2 * m, polynomial));
  }

  @ParameterizedTest
  @CsvSource({"3, 6e4, 1e-4", "3, 2e5, 1e-3", "5, 200, 1e-3", "3, 2.46e6, 0.05"})
  void aPolynomialHasTheSameBandAtAFarOrigin(int terms, double origin, double rounding) {
    double[] far = polynomialErrors(terms, origin, 0, false),
        near = polynomialErrors(terms, -1, 0, false);
    for (int i = 0; i < far.length; i++) {
      assertThat(far[i] / near[i]).isCloseTo(1, within(rounding));
    }
  }

  @ParameterizedTest
  @CsvSource({"0, false", "0, true", "310, false"})
  void whereRoundingHidesATermTheErrorIsInfiniteAndNeverTooSmall(
      int others, boolean byDifferences) {
    for (int terms = 3; terms <= 6; terms++) {
      double[] near = polynomialErrors(terms, -1, 0, false);
      for (double origin = 1;
          origin < (byDifferences || others > 0 ? 1e9 : 1e11);
          origin *= others == 0 ? 2 : 7) {
        double[] far = polynomialErrors(terms, origin, others, byDifferences);
        for (int i = 0; i < far.length; i++) {
          if (far[i] != INF) {
            assertThat(far[i] / near[i])
                .as("%d terms at %s", terms, origin)
                .isCloseTo(1, within(0.1));
          }
        }
      }
    }
  }

  @Property(tries = 40)
  void onlyWhatChangesAlongTheNullSpaceIsUndetermined(
      @ForAll long seed, @ForAll boolean byDifferences) {
    Random random = new Random(seed);
    double[]
        u =
            Vectors.tabulate(
                6, j -> Math.pow(10, random.nextInt(-30, 30)) * random.nextDouble(1, 10)),
        y = random.doubles(9).toArray();
    // The model is a·b·t + (c + d)·t² + e, and nothing depends on the last parameter.
    Function<Real[], Real> product = p -> p[0].div(u[0]).times(p[1].div(u[1])),
        sum = p -> p[2].div(u[2]).plus(p[3].div(u[3]));
    var model =
        map(
            6,
            9,
            (p, t) ->
                product.apply(p).times(t).plus(sum.apply(p).times(t * t)).plus(p[4].div(u[4])));
    var f = model.minus(y);
    var fit =
        Uncertainty.of(
            byDifferences ? FiniteDifferences.of(f.domain(), f.codomain(), f::apply) : f, u);
    var plain = map(3, 9, (p, t) -> p[0].times(t).plus(p[1].times(t * t)).plus(p[2]));
    var reduced = Uncertainty.of(plain.minus(y), of(1, 2, 1));

    double[] errors =
        fit.standardErrors(
            Autodiff.forward(
                model.domain(),
                EuclideanSpace.of(7),
                p ->
                    new Real[] {
                      product.apply(p),
                      sum.apply(p),
                      p[4].div(u[4]),
                      p[0],
                      p[5],
                      p[4].div(u[4]).plus(p[0].times(1e-7 / u[0])),
                      product.apply(p).plus(p[2].times(1e-7 / u[2]))
                    }));
    for (int j = 0; j < 3; j++) {
      assertClose(errors[j], reduced.standardErrors()[j]);
    }
    assertThat(Arrays.copyOfRange(errors, 3, 7)).containsOnly(INF);
    double[] curve = fit.standardErrors(model), expected = reduced.standardErrors(plain);
    for (int t = 0; t < 9; t++) {
      assertClose(curve[t], expected[t]);
    }
    assertThat(fit.predictionBand(map(6, 1, (p, i) -> p[1]), 0.9).lower()).containsExactly(-INF);
  }

  @Test
  void aParameterOnABoundIsHeldAndAFixedOneHasNoError() {
    double[] y = {-0.3, 0.9, 2.2, 2.9, 4.1}, x = {0, 1, 2};
    // The slope of the square root is infinite on the bound.
    var model = map(3, 5, (p, t) -> p[0].sqrt().plus(p[1].times(p[2]).times(t / 2.0)));
    var fit =
        Uncertainty.of(
            Problem.of(model.minus(y), x).withBounds(of(0, -INF, 2), of(INF, INF, 2)), x);
    double slopeError = fit.deviation() / Math.sqrt(30);
    double[] curve = fit.standardErrors(model),
        each = fit.standardErrors(Operators.identity(model.domain()));
    assertThat(curve[0]).isNaN();
    assertClose(curve[3], 3 * slopeError);
    assertThat(each[0]).isNaN();
    assertClose(each[1], slopeError);
    assertThat(each[2]).isZero();
  }

  /** Differences along a chain fix no level, and the variance of a difference counts its links. */
  @ParameterizedTest
  @ValueSource(ints = {50, 2000})
  void chosenComponentsServeAFunctionOfThemAlone(int n) {
    var chain =
        Autodiff.reverse(
            EuclideanSpace.of(n),
            EuclideanSpace.of(n - 1),
            p -> IntStream.range(1, n).mapToObj(i -> p[i].minus(p[i - 1])).toArray(Real[]::new));
    double[] x = new double[n];
    var fit = Uncertainty.ofComponents(Problem.of(chain, x), x, 40, 4).withKnownDeviation(2);
    double[] errors = fit.standardErrors(map(n, 2, (p, i) -> i == 0 ? p[40].minus(p[4]) : p[4]));
    assertClose(errors[0], 2 * Math.sqrt(36));
    assertThat(errors[1]).isEqualTo(INF);
    assertThatThrownBy(() -> fit.standardErrors(map(n, 1, (p, i) -> p[4].minus(p[5]))))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("component 5");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void bandsCoverAtTheirLevel(boolean robust) {
    Random random = new Random(1);
    int m = robust ? 40 : 8, trials = 1000, meanCovered = 0, nextCovered = 0;
    double sigma = 0.02;
    double[] truth = {3, 2};
    var decay = map(2, m, (p, i) -> p[0].times(p[1].times(-i / (double) m).exp()));
    double[] exact = decay.apply(truth);
    for (int trial = 0; trial < trials; trial++) {
      var plain =
          Problem.of(
              decay.minus(Vectors.map(exact, v -> v + sigma * random.nextGaussian())), truth);
      var problem = robust ? plain.withLoss(Loss.huber(1.345 * sigma)) : plain;
      var fit = Uncertainty.of(problem, new LevenbergMarquardt().solve(problem).orThrow().point());
      int i = trial % m;
      meanCovered += covers(fit.confidenceBand(decay, 0.9), i, exact[i]);
      nextCovered +=
          covers(fit.predictionBand(decay, 0.9), i, exact[i] + sigma * random.nextGaussian());
    }
    // Three standard deviations of the binomial count.
    assertThat(meanCovered).isCloseTo(900, within(29));
    assertThat(nextCovered).isCloseTo(900, within(29));
  }

  private static int covers(Band band, int i, double value) {
    return band.lower()[i] <= value && value <= band.upper()[i] ? 1 : 0;
  }

  @Test
  void residualsDividedBySigmaTakeTheWeightOfTheNewObservation() {
    var mean =
        Equations.parse("y = a").on(Map.of("y", of(1, 2, 2, 3))).withSigma(Vectors.filled(4, 0.5));
    var fit = Uncertainty.of(mean, of(2)).withKnownDeviation(1);
    Band next = fit.predictionBand(mean.evaluate("a", Map.of()), 0.95, of(1 / 0.25));
    assertClose(halfWidths(next)[0], NORMAL * 0.5 * Math.sqrt(1 + 1 / 4.0));
  }

  @Test
  void badInputIsNamed() {
    var g = map(1, 3, (p, i) -> p[0]);
    var weighted = Autodiff.of(g.domain(), WeightedSpace.of(1, 4, 9), (p, i) -> p[0]);
    var fit = Uncertainty.of(weighted.minus(of(1, 2, 3)), of(2));
    assertThatThrownBy(() -> fit.predictionBand(g, 0.9))
        .hasMessageContaining("the fit is weighted");
    assertThatThrownBy(() -> fit.predictionBand(g, 0.9, of(1, 1))).hasMessageContaining("weights");
    assertThatThrownBy(() -> fit.predictionBand(g, 0.9, of(1, 0, 1)))
        .hasMessageContaining("weight");
    assertThatThrownBy(() -> fit.confidenceBand(g, 95)).hasMessageContaining("level");
    assertThatThrownBy(() -> fit.standardErrors(map(2, 1, (p, i) -> p[1])))
        .hasMessageContaining("equal spaces");
    assertThatThrownBy(() -> fit.standardErrors(g.definedWhere(p -> p[0] < 0)))
        .hasMessageContaining("not defined");
    assertThat(fit.standardErrors(map(1, 1, (p, i) -> p[0].negate().log()))[0]).isNaN();
  }

  @Test
  void theSnippetOfTheManualRuns() {
    double[] y = {5.02, 3.01, 1.86, 1.10, 0.69, 0.40, 0.26, 0.14};
    var curve = map(2, 8, (p, t) -> p[0].times(p[1].times(-t).exp()));
    double[] x = new LevenbergMarquardt().solve(curve.minus(y), of(1, 1)).orThrow().point();
    var uncertainty = Uncertainty.of(curve.minus(y), x);
    var halfLife =
        Autodiff.of(curve.domain(), EuclideanSpace.of(1), (p, i) -> Real.of(2).log().div(p[1]));
    double error = uncertainty.standardErrors(halfLife)[0];
    Band mean = uncertainty.confidenceBand(curve, 0.95);
    Band next = uncertainty.predictionBand(curve, 0.95);
    assertClose(error, Math.log(2) / (x[1] * x[1]) * uncertainty.standardErrors()[1]);
    assertClose(mean.lower()[0], uncertainty.confidenceInterval(0, 0.95)[0]);
    assertThat(next.lower()[0]).isLessThan(mean.lower()[0]);
  }
}
