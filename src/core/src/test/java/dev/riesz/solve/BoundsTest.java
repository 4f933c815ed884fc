package dev.riesz.solve;

import static dev.riesz.fixtures.Equations.gaussian;
import static dev.riesz.fixtures.Numbers.array;
import static dev.riesz.fixtures.Numbers.integers;
import static dev.riesz.fixtures.Numbers.normal;
import static dev.riesz.fixtures.Numbers.onceIn;
import static dev.riesz.fixtures.Numbers.uniform;
import static dev.riesz.fixtures.Numbers.weights;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.FiniteDifferences;
import dev.riesz.commons.RieszOptimizer;
import dev.riesz.fixtures.Equations;
import dev.riesz.fixtures.Sized;
import dev.riesz.fixtures.TanhProblem;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.Route;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.Operators;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.WeightedSpace;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class BoundsTest {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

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

  enum Norm {
    EUCLIDEAN,
    WEIGHTED,
    SOBOLEV
  }

  enum Start {
    LOWER,
    UPPER,
    MIDDLE,
    JUST_ABOVE_LOWER
  }

  /** The bounds of an unknown, where it starts, and its weight if the norm is weighted. */
  record Unknown(double lower, double upper, Start start, double weight) {
    double first() {
      return switch (start) {
        case LOWER -> lower;
        case UPPER -> upper;
        case MIDDLE -> (lower + upper) / 2;
        case JUST_ABOVE_LOWER -> Math.min(upper, Math.nextUp(lower));
      };
    }
  }

  record BoundedFit(
      TanhProblem problem, Norm norm, List<Unknown> unknowns, List<Double> outWeights) {
    ArraySpace domain() {
      return switch (norm) {
        case EUCLIDEAN -> EuclideanSpace.of(unknowns.size());
        case WEIGHTED -> WeightedSpace.of(each(Unknown::weight));
        case SOBOLEV -> Grid.trapezoid(0, 1, unknowns.size() + 2).interior().h10();
      };
    }

    double[] each(ToDoubleFunction<Unknown> part) {
      return unknowns.stream().mapToDouble(part).toArray();
    }
  }

  @Provide
  Arbitrary<BoundedFit> boundedFits() {
    Arbitrary<Unknown> unknowns =
        Combinators.combine(
                normal(0.4), uniform(0, 1), onceIn(6), Arbitraries.of(Start.class), weights())
            .as(
                (lower, width, fixed, start, weight) ->
                    new Unknown(lower, fixed ? lower : lower + width, start, weight));
    return Sized.of(
        integers(1, 20),
        integers(1, 9),
        (m, n) ->
            Combinators.combine(
                    TanhProblem.arbitrary(m, n, 0.05),
                    Arbitraries.of(Norm.class),
                    unknowns.list().ofSize(n),
                    weights().list().ofSize(m))
                .as(BoundedFit::new));
  }

  @Property(tries = 60)
  void theProjectedGradientVanishesAndNoPointLeavesTheBox(@ForAll("boundedFits") BoundedFit fit) {
    int n = fit.unknowns().size();
    ArraySpace in = fit.domain();
    var free = fit.problem().between(in, WeightedSpace.of(array(fit.outWeights())));
    double[] lower = fit.each(Unknown::lower),
        upper = fit.each(Unknown::upper),
        start = fit.each(Unknown::first);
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
  @Tag("slow")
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
