package dev.riesz.solve;

import static dev.riesz.fixtures.Equations.assertClose;
import static dev.riesz.fixtures.Equations.gaussian;
import static dev.riesz.fixtures.Equations.uneven;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.fixtures.Equations;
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
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The Ben-Israel iteration, its flow, and the minimum-norm variant. */
class BenIsraelTest {
  private static final EuclideanSpace LINE = EuclideanSpace.of(1), PLANE = EuclideanSpace.of(2);

  @Provide
  Arbitrary<Random> randoms() {
    return Equations.randoms(40);
  }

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
    anEllipsoidIsMetAtItsWeightedNearestPoint(new Random(new SplittableRandom(seed).nextLong()));
  }

  @Property
  void anEllipsoidIsMetAtItsWeightedNearestPoint(@ForAll("randoms") Random random) {
    int n = 2 + random.nextInt(10);
    WeightedSpace space = uneven(random, n);
    double[] w = space.weights(),
        d = uneven(random, n).weights(),
        target = Vectors.map(gaussian(random, n, 3), v -> v + Math.copySign(3, v));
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
    var solution =
        new MinimumNormGaussNewton()
            .solve(Problem.of(f, gaussian(random, n, 1)).withReference(target));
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

  @Property
  void theFlowDecaysExponentially(@ForAll("randoms") Random random) {
    WeightedSpace in = uneven(random, 7), out = uneven(random, 3);
    var f = Equations.tanh(random, in, out, 0);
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

  @Property
  void rescalingChangesNeitherTheAnswerNorTheStop(@ForAll("randoms") Random random) {
    EuclideanSpace in = EuclideanSpace.of(3);
    // Noise can ask for |tanh| > 1, and a wide problem then has no minimiser to compare.
    boolean tall = random.nextBoolean();
    var f = Equations.tanh(random, in, EuclideanSpace.of(tall ? 12 : 2), tall ? 0.01 : 0);
    double[] start = gaussian(random, 3, 0.1);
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
