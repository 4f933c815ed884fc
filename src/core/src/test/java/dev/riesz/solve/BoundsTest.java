package dev.riesz.solve;

import static dev.riesz.fixtures.Equations.gaussian;
import static dev.riesz.fixtures.Equations.uneven;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.FiniteDifferences;
import dev.riesz.commons.RieszOptimizer;
import dev.riesz.fixtures.Equations;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.Route;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.Operators;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class BoundsTest {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  @Provide
  Arbitrary<Random> randoms() {
    return Equations.randoms(60);
  }

  /** Karush, Kuhn and Tucker's conditions, on the partial derivatives. */
  private static void assertOptimal(
      FrechetDifferentiable<double[], double[]> f,
      Solution<double[]> solution,
      double[] lower,
      double[] upper) {
    double[] x = solution.orThrow().point();
    double[] g =
        f.domain().components().orElseThrow().gram(f.derivative(x).applyAdjoint(f.apply(x)));
    for (int j = 0; j < x.length; j++) {
      assertThat(x[j]).isBetween(lower[j], upper[j]);
      assertThat(g[j])
          .as("%s", solution)
          .isBetween(x[j] == upper[j] ? -INFINITY : -1e-8, x[j] == lower[j] ? INFINITY : 1e-8);
    }
  }

  @Property
  void theProjectedGradientVanishesAndNoPointLeavesTheBox(@ForAll("randoms") Random random) {
    int n = 1 + random.nextInt(9);
    ArraySpace in =
        List.of(
                EuclideanSpace.of(n),
                uneven(random, n),
                Grid.trapezoid(0, 1, n + 2).interior().h10())
            .get(random.nextInt(3));
    var free = Equations.tanh(random, in, uneven(random, 1 + random.nextInt(20)), 0.05);
    double[] lower = gaussian(random, n, 0.4);
    double[] upper = Vectors.map(lower, v -> random.nextInt(6) == 0 ? v : v + random.nextDouble());
    double[] start =
        Vectors.tabulate(
            n,
            j ->
                List.of(
                        lower[j],
                        upper[j],
                        (lower[j] + upper[j]) / 2,
                        Math.min(upper[j], Math.nextUp(lower[j])))
                    .get(random.nextInt(4)));
    UnaryOperator<double[]> guarded =
        x -> {
          IntStream.range(0, n).forEach(j -> assertThat(x[j]).isBetween(lower[j], upper[j]));
          return free.apply(x);
        };
    var f = FrechetDifferentiable.of(in, free.codomain(), guarded, free::derivative);
    var problem = Problem.of(f, start).withBounds(lower, upper);
    for (var solver :
        List.of(
            new LevenbergMarquardt(),
            new LevenbergMarquardt().withRoute(Route.MATRIX_FREE),
            new GaussNewton(),
            new BenIsrael())) {
      assertOptimal(f, solver.solve(problem), lower, upper);
    }
    var blackBox =
        Problem.of(FiniteDifferences.of(in, free.codomain(), guarded), start)
            .withBounds(lower, upper);
    assertOptimal(f, new LevenbergMarquardt().solve(blackBox), lower, upper);
  }

  @Test
  @Tag("once")
  void manyBoundsOnABlurredSignal() {
    EuclideanSpace space = EuclideanSpace.of(150);
    var blur =
        Operators.convolution(
            space, Vectors.tabulate(21, k -> Math.exp(-(k - 10) * (k - 10) / 8.0)), 10);
    double[] spikes = Vectors.tabulate(150, i -> i % 23 == 5 ? 1 : 0);
    var f = blur.minus(space.add(blur.apply(spikes), gaussian(new Random(1), 150, 0.01)));
    double[] upper = Vectors.filled(150, INFINITY);
    var solution =
        new LevenbergMarquardt()
            .solve(Problem.of(f, Vectors.filled(150, 0.1)).withBounds(space.zero(), upper));
    assertOptimal(f, solution, space.zero(), upper);
  }

  @Test
  void aTinySolutionBesideABoundHasAllItsDigits() {
    var exact = Equations.scalar(x -> Math.expm1(x) - 1e-12, Math::exp);
    for (var f :
        List.of(exact, FiniteDifferences.of(exact.domain(), exact.codomain(), exact::apply))) {
      for (double start : new double[] {0, 1}) {
        var problem =
            Problem.of(f, new double[] {start})
                .withBounds(new double[] {0}, new double[] {INFINITY});
        assertThat(new LevenbergMarquardt().solve(problem).orThrow().point()[0])
            .isCloseTo(Math.log1p(1e-12), within(1e-27));
      }
    }
  }

  @Test
  void aClampingValidatorGivesTheBoundedOptimum() {
    var f = Equations.tanh(new Random(4), EuclideanSpace.of(5), EuclideanSpace.of(12), 0.05);
    double[] lower = Vectors.filled(5, -0.1), upper = Vectors.filled(5, 0.2);
    var problem =
        new LeastSquaresBuilder()
            .start(new double[5])
            .target(new double[12])
            .maxEvaluations(200)
            .maxIterations(200)
            .model(f::apply, x -> f.derivative(x).matrix().orElseThrow().toRows())
            .parameterValidator(x -> x.map(v -> Math.max(-0.1, Math.min(0.2, v))))
            .build();
    double[] expected =
        new LevenbergMarquardt()
            .solve(Problem.of(f, new double[5]).withBounds(lower, upper))
            .point();
    assertThat(expected).containsAnyOf(-0.1, 0.2);
    assertThat(new RieszOptimizer().optimize(problem).getPoint().toArray())
        .containsExactly(expected, within(1e-10));
  }

  @Test
  void badBoundsAreRefused() {
    var problem = Problem.of(Equations.scalar(x -> x, x -> 1), new double[] {1});
    assertThatIllegalArgumentException()
        .isThrownBy(() -> problem.withBounds(new double[] {2}, new double[] {3}))
        .withMessageContaining("component 0 of the start");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> problem.withBounds(new double[] {2}, new double[] {0}))
        .withMessageContaining("lower <= upper");
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                new MinimumNormGaussNewton()
                    .solve(problem.withBounds(new double[] {0}, new double[] {3})))
        .withMessageContaining("bounds");
  }

  @Test
  void aStepDoesNotLandOnABoundWithoutADerivative() {
    var problem =
        Problem.of(
                Equations.scalar(x -> Math.sqrt(x) - 0.1, x -> 0.5 / Math.sqrt(x)),
                new double[] {3})
            .withBounds(new double[] {0}, new double[] {9});
    assertThat(new LevenbergMarquardt().solve(problem).orThrow().point()[0])
        .isCloseTo(0.01, within(1e-16));
  }
}
