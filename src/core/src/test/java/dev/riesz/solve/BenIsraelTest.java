package dev.riesz.solve;

import static dev.riesz.fixtures.Equations.assertClose;
import static dev.riesz.fixtures.Equations.gaussian;
import static dev.riesz.fixtures.Equations.uneven;
import static dev.riesz.fixtures.Numbers.array;
import static dev.riesz.fixtures.Numbers.normal;
import static dev.riesz.fixtures.Numbers.weights;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.fixtures.TanhProblem;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.Route;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.Operators;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.WeightedSpace;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The Ben-Israel iteration, its flow, and the minimum-norm variant. */
class BenIsraelTest {
  private static final EuclideanSpace LINE = EuclideanSpace.of(1), PLANE = EuclideanSpace.of(2);

  private static FrechetDifferentiable<double[], double[]> circle(double c) {
    return Autodiff.of(PLANE, LINE, (x, i) -> x[0].minus(c).square().plus(x[1].square()).minus(1));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1.5, 3, 10, 1000})
  void theCircleIsMetAtItsNearestPoint(double c) {
    for (Route route : Route.values()) {
      var solution =
          new MinimumNormGaussNewton().withRoute(route).solve(circle(c), new double[] {c - 0.5, 1});
      assertThat(solution.stopReason()).isEqualTo(StopReason.ROOT);
      assertThat(solution.point()).containsExactly(new double[] {c - 1, 0}, within(1e-11));
      assertThat(solution.iterations()).isLessThan(25);
    }
  }

  @Test
  void theFarthestPointIsLeft() {
    assertThat(new MinimumNormGaussNewton().solve(circle(3), new double[] {5, 0}).orThrow().point())
        .containsExactly(new double[] {2, 0}, within(1e-11));
  }

  @Test
  void fullStepsReachANearCircleAndCycleOnAFarOne() {
    var solver = new MinimumNormGaussNewton().withFullSteps();
    assertThat(solver.solve(circle(1.5), new double[] {1, 1}).orThrow().point())
        .containsExactly(new double[] {0.5, 0}, within(1e-11));
    assertThat(solver.solve(circle(3), new double[] {2.5, 1}).stopReason())
        .isEqualTo(StopReason.LIMIT_REACHED);
  }

  @ParameterizedTest
  @ValueSource(longs = {22836546, 22841359, 22846261})
  void aLastMoveThatOvershootsFarIsShortened(long seed) {
    // These seeds give ellipsoids on which the move along the null space overshoots.
    Random random = new Random(new SplittableRandom(seed).nextLong());
    int n = 2 + random.nextInt(10);
    double[] w = uneven(random, n).weights(),
        d = uneven(random, n).weights(),
        target = Vectors.map(gaussian(random, n, 3), v -> v + Math.copySign(3, v)),
        start = gaussian(random, n, 1);
    anEllipsoidIsMetAtItsWeightedNearestPoint(
        IntStream.range(0, n).mapToObj(j -> new Axis(w[j], d[j], target[j], start[j])).toList());
  }

  /**
   * One axis of the ellipsoid Σdⱼxⱼ² = 1, with its weight in the norm and its part of two points.
   */
  record Axis(double weight, double d, double target, double start) {}

  /**
   * The target lies outside the ellipsoid, since each of its components is beyond the semi-axis.
   */
  @Provide
  Arbitrary<List<Axis>> ellipsoids() {
    return Combinators.combine(weights(), weights(), normal(3), normal(1))
        .as(
            (w, d, t, start) ->
                new Axis(w, d, t + Math.copySign(Math.max(3, 1 / Math.sqrt(d)), t), start))
        .list()
        .ofMinSize(2)
        .ofMaxSize(11)
        .withSizeDistribution(RandomDistribution.uniform());
  }

  @Property(tries = 40)
  void anEllipsoidIsMetAtItsWeightedNearestPoint(@ForAll("ellipsoids") List<Axis> axes) {
    int n = axes.size();
    double[] w = axes.stream().mapToDouble(Axis::weight).toArray(),
        d = axes.stream().mapToDouble(Axis::d).toArray(),
        target = axes.stream().mapToDouble(Axis::target).toArray(),
        start = axes.stream().mapToDouble(Axis::start).toArray();
    WeightedSpace space = WeightedSpace.of(w);
    var f =
        Autodiff.of(
            space,
            LINE,
            (x, i) ->
                IntStream.range(0, n)
                    .mapToObj(j -> x[j].square().times(d[j]))
                    .reduce(Real.of(-1), Real::plus));
    // Lagrange's condition gives xⱼ = wⱼtⱼ/(wⱼ + λdⱼ), and bisection finds λ.
    DoubleFunction<double[]> nearest =
        lambda -> Vectors.tabulate(n, j -> w[j] * target[j] / (w[j] + lambda * d[j]));
    double low = 0, high = 1e6;
    for (int pass = 0; pass < 100; pass++) {
      double middle = (low + high) / 2;
      if (f.apply(nearest.apply(middle))[0] > 0) {
        low = middle;
      } else {
        high = middle;
      }
    }
    var solution = new MinimumNormGaussNewton().solve(Problem.of(f, start).withReference(target));
    assertClose(space, solution.orThrow().point(), nearest.apply(low), 1e-9);
  }

  @Test
  void powellsExampleIsNotConvergedWhereItStalls() {
    var f =
        Autodiff.of(
            PLANE,
            PLANE,
            x ->
                new Real[] {x[0], x[0].times(10).div(x[0].plus(0.1)).plus(x[1].square().times(2))});
    int stalls = 0;
    for (var solver :
        List.of(
            new BenIsrael(),
            new GaussNewton(),
            new BenIsrael().withFlow(Integrator.adaptive(1e-6)),
            new LevenbergMarquardt())) {
      for (double y : new double[] {0.5, 1}) {
        var solution = solver.solve(f, new double[] {3, y});
        assertThat(solution.converged())
            .as("%s", solution)
            .isEqualTo(solution.residualNorm() < 1e-10);
        stalls += solution.stopReason() == StopReason.STALLED ? 1 : 0;
      }
    }
    assertThat(stalls).isPositive();
  }

  record Weighted(TanhProblem problem, List<Double> inWeights, List<Double> outWeights) {}

  @Provide
  Arbitrary<Weighted> wideProblems() {
    return Combinators.combine(
            TanhProblem.arbitrary(3, 7, 0), weights().list().ofSize(7), weights().list().ofSize(3))
        .as(Weighted::new);
  }

  @Property(tries = 40)
  void theFlowDecaysExponentially(@ForAll("wideProblems") Weighted given) {
    WeightedSpace in = WeightedSpace.of(array(given.inWeights())),
        out = WeightedSpace.of(array(given.outWeights()));
    var f = given.problem().between(in, out);
    double[] first = f.apply(in.zero());
    Listener<double[]> check =
        (x, line) -> {
          if (line.time() < 10) {
            assertClose(out, f.apply(x), out.scale(Math.exp(-line.time()), first), 1e-7);
          }
          return true;
        };
    var solution =
        new BenIsrael()
            .withFlow(Integrator.adaptive(1e-8))
            .solve(Problem.of(f, in.zero()).withListener(check));
    assertThat(solution.stopReason()).isEqualTo(StopReason.ROOT);
    assertThat(solution.history().get(solution.iterations()).time()).isGreaterThan(10);
  }

  record Started(TanhProblem problem, List<Double> start) {}

  @Provide
  Arbitrary<Started> wideAndTallProblems() {
    // Noise can ask for |tanh| > 1, and a wide problem then has no minimiser to compare.
    return Combinators.combine(
            Arbitraries.oneOf(TanhProblem.arbitrary(2, 3, 0), TanhProblem.arbitrary(12, 3, 0.01)),
            normal(0.1).list().ofSize(3))
        .as(Started::new);
  }

  @Property(tries = 40)
  void rescalingChangesNeitherTheAnswerNorTheStop(@ForAll("wideAndTallProblems") Started given) {
    EuclideanSpace in = EuclideanSpace.of(3);
    var f = given.problem().between(in, EuclideanSpace.of(given.problem().rows().size()));
    double[] start = array(given.start());
    for (var solver :
        List.of(
            new LevenbergMarquardt(),
            new GaussNewton(),
            new BenIsrael(),
            new MinimumNormGaussNewton())) {
      var plain = solver.solve(f, start);
      for (double unit : new double[] {1e-12, 1, 1e12}) {
        for (double size : new double[] {1e-12, 1e12}) {
          var scaled =
              solver.solve(
                  f.compose(Operators.identity(in).times(1 / unit)).times(size),
                  in.scale(unit, start));
          assertThat(scaled.stopReason()).isEqualTo(plain.stopReason());
          assertClose(in, in.scale(1 / unit, scaled.point()), plain.point(), 1e-9);
        }
      }
    }
  }
}
