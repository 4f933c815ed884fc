package dev.riesz.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.FiniteDifferences;
import dev.riesz.autodiff.Real;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.EuclideanSpace;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which bounds hold a component, and which hold nothing back. */
class BoundedUncertaintyTest {
  private static final double INF = Double.POSITIVE_INFINITY;

  /** At right angles to 1 and to t = 0…4, so that it leaves the best line where it is. */
  private static final double[] NOISE = {0.1, -0.2, 0, 0.2, -0.1};

  /** Fits p[0] + slope(p)·t to 1 + 2t with a multiple of the noise. */
  private static FrechetDifferentiable<double[], double[]> line(
      int n, double noise, Function<Real[], Real> slope) {
    return Autodiff.of(
            EuclideanSpace.of(n),
            EuclideanSpace.of(5),
            (p, t) -> p[0].plus(slope.apply(p).times(t)))
        .minus(Vectors.tabulate(5, t -> 1 + 2 * t + noise * NOISE[t]));
  }

  private static FrechetDifferentiable<double[], double[]> ratio(double noise) {
    return line(3, noise, p -> p[1].div(p[2]));
  }

  private static double[] of(double... values) {
    return values;
  }

  private static Uncertainty at(
      FrechetDifferentiable<double[], double[]> f, double[] x, double[] lower, double[] upper) {
    return Uncertainty.of(Problem.of(f, x).withBounds(lower, upper), x);
  }

  @ParameterizedTest
  @CsvSource({
    "1, 1, 1, 1",
    "0, 1, 1, 1",
    "1, 1e9, 1e-9, 1e-12",
    "0, 1e-9, 1e6, 1e12",
    "1, -1, 1, 1"
  })
  void aBoundThatHoldsNothingBackDeterminesNothing(double noise, double a, double b, double unit) {
    var exact = line(3, noise, p -> p[1].div(a).div(p[2].div(b))).times(unit);
    double[] x = {1, 3 * a, 1.5 * b},
        lower = Vectors.filled(3, -INF),
        upper = Vectors.filled(3, INF);
    (a > 0 ? upper : lower)[1] = x[1];
    for (var f :
        List.of(exact, FiniteDifferences.of(exact.domain(), exact.codomain(), exact::apply))) {
      var plain = Problem.of(f, x);
      for (var free : List.of(plain, plain.withLoss(Loss.cauchy(0.5 * unit)))) {
        var problem = free.withBounds(lower, upper);
        Uncertainty bounded = Uncertainty.of(problem, x), unbounded = Uncertainty.of(free, x);
        assertThat(bounded.undetermined()).containsExactly(1, 2);
        assertThat(bounded.standardErrors()).endsWith(INF, INF);
        assertThat(bounded.standardErrors()[0])
            .isCloseTo(unbounded.standardErrors()[0], withinPercentage(1e-6));
        assertThat(bounded.degreesOfFreedom()).isEqualTo(3);
        assertThat(Uncertainty.ofComponents(problem, x, 2, 0).undetermined()).containsExactly(0);
      }
    }
  }

  @Test
  void aFitThatEndsOnSuchABoundSaysSo() {
    var plain = Problem.of(ratio(1), of(0, 1, 4));
    for (var free : List.of(plain, plain.withLoss(Loss.huber(0.1)))) {
      // Every a is as good as any other, so the fit with a = 1 is a minimum under a ≤ 1 too.
      var fixed = free.withBounds(of(-INF, 1, 0.1), of(INF, 1, INF));
      double[] x = new LevenbergMarquardt().withTolerance(1e-4).solve(fixed).point();
      var problem = free.withBounds(of(-INF, 0, 0.1), of(INF, 1, INF));
      assertThat(Uncertainty.of(problem, x).undetermined()).containsExactly(1, 2);
    }
  }

  @Test
  void equalBoundsFixAComponentAndSoDetermineItsPartner() {
    var uncertainty = at(ratio(1), of(1, 3, 1.5), of(-INF, 3, 0), of(INF, 3, INF));
    assertThat(uncertainty.undetermined()).isEmpty();
    assertThat(uncertainty.standardErrors()[1]).isZero();
    assertThat(uncertainty.standardErrors()[2]).isPositive().isFinite();
  }

  /** The slope is pressed against its bounds, or would be the same without them. */
  @ParameterizedTest
  @CsvSource({"1, 1.5", "0, 1.5", "1, 2", "0, 2"})
  void componentsThatCannotLeaveTheirBoundsAreHeld(double noise, double slope) {
    double offset = 1 + 2 * (2 - slope);
    for (var uncertainty :
        List.of(
            at(line(2, noise, p -> p[1]), of(offset, slope), of(-INF, 0), of(INF, slope)),
            at(ratio(noise), of(offset, slope, 1), of(-INF, 0, 1), of(INF, slope, INF)))) {
      double[] errors = uncertainty.standardErrors();
      assertThat(uncertainty.undetermined()).isEmpty();
      assertThat(uncertainty.degreesOfFreedom()).isEqualTo(4);
      assertThat(errors[0])
          .isCloseTo(uncertainty.deviation() / Math.sqrt(5), withinPercentage(1e-10));
      assertThat(errors[1]).isNaN();
      assertThat(errors[errors.length - 1]).isNaN();
    }
  }

  @Test
  void componentsMayLeaveTheirBoundsTogether() {
    assertThat(at(ratio(1), of(1, 2, 1), of(-INF, 0, 0), of(INF, 2, 1)).undetermined())
        .containsExactly(1, 2);
  }

  @Test
  void oneBoundMayHoldWhileAnotherDoesNot() {
    var uncertainty = at(ratio(1), of(0.4, 2.2, 1), of(-INF, 0, 0), of(0.4, 2.2, INF));
    assertThat(uncertainty.undetermined()).containsExactly(1, 2);
    assertThat(uncertainty.standardErrors()[0]).isNaN();
    assertThat(uncertainty.degreesOfFreedom()).isEqualTo(4);
  }

  @Test
  void aComponentWithAnInfiniteSlopeOnItsBoundIsHeld() {
    var f =
        FrechetDifferentiable.ofJacobian(
            EuclideanSpace.of(2),
            EuclideanSpace.of(5),
            (double[] p) ->
                Vectors.tabulate(5, t -> p[0] - Math.sqrt(p[1]) * (t + 1) - (1 + 2 * t)),
            p ->
                IntStream.range(0, 5)
                    .mapToObj(t -> of(1, -(t + 1) / (2 * Math.sqrt(p[1]))))
                    .toArray(double[][]::new));
    var uncertainty = at(f, of(5, 0), of(-INF, 0), of(INF, INF));
    assertThat(uncertainty.standardErrors()[1]).isNaN();
    assertThat(uncertainty.standardErrors()[0])
        .isCloseTo(uncertainty.deviation() / Math.sqrt(5), withinPercentage(1e-10));
  }

  /**
   * Lines through 0 with slopes a/b. In turn a is on a bound, b is too and blocks it, or a is
   * fixed.
   */
  @ParameterizedTest
  @ValueSource(doubles = {0, 1})
  void theSparseRouteTellsThemApart(double noise) {
    int lines = 3000, n = 2 * lines;
    var f =
        Autodiff.of(
            EuclideanSpace.of(n),
            EuclideanSpace.of(5 * lines),
            (p, i) ->
                p[i / 5 * 2]
                    .div(p[i / 5 * 2 + 1])
                    .minus(2)
                    .times(i % 5)
                    .minus(noise * NOISE[i % 5]));
    double[] x = Vectors.tabulate(n, j -> (2 - j % 2) * Math.pow(10, j / 2 % 13 - 6));
    var problem =
        Problem.of(f, x)
            .withBounds(
                Vectors.tabulate(n, j -> j % 6 == 3 || j % 6 == 4 ? x[j] : 0),
                Vectors.tabulate(n, j -> j % 2 == 0 ? x[j] : INF));
    var uncertainty = Uncertainty.ofComponents(problem, x, 0, 1, 2, 3, 4, 5).withKnownDeviation(1);
    double[] errors = uncertainty.standardErrors();
    assertThat(uncertainty.undetermined()).containsExactly(0, 1);
    assertThat(errors[2]).isNaN();
    assertThat(errors[3]).isNaN();
    assertThat(errors[4]).isZero();
    assertThat(errors[5]).isCloseTo(x[5] / 2 / Math.sqrt(30), withinPercentage(1e-8));
    assertThat(Uncertainty.ofComponents(problem, x, 1).undetermined()).containsExactly(0);
  }

  /**
   * All components lie on the bound 0. A positive combination of the first columns vanishes, so
   * those can leave it. One row is positive on the other columns alone, so those cannot.
   */
  @Test
  void manyBoundsThatInteractAreToldApart() {
    Random random = new Random(3);
    for (int trial = 0; trial < 200; trial++) {
      int n = 3 + random.nextInt(40), loose = 2 + random.nextInt(n - 2), m = 2 + random.nextInt(n);
      double[] d = Vectors.tabulate(loose, j -> 0.1 + random.nextDouble()),
          units = Vectors.tabulate(n, j -> Math.pow(10, random.nextInt(13) - 6));
      double[][] rows = new double[m][];
      rows[0] = Vectors.tabulate(n, j -> j < loose ? 0 : units[j] * (0.1 + random.nextDouble()));
      for (int i = 1; i < m; i++) {
        double[] row = Vectors.tabulate(n, j -> random.nextGaussian());
        row[0] = -IntStream.range(1, loose).mapToDouble(j -> row[j] * d[j]).sum() / d[0];
        rows[i] = Vectors.product(row, units);
      }
      assertThat(
              at(
                      LinearOperator.ofMatrix(rows),
                      new double[n],
                      new double[n],
                      Vectors.filled(n, INF))
                  .undetermined())
          .as("trial %d", trial)
          .isEqualTo(IntStream.range(0, loose).boxed().toList());
    }
  }
}
