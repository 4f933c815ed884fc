package dev.riesz.laws;

import static dev.riesz.internal.Vectors.EPS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.FiniteDifferences;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.Pseudoinverse;
import dev.riesz.linear.Route;
import dev.riesz.linear.SingularSystem;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.GridOperators;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.reference.SparseProblems;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.StopReason;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Inputs on which a pseudoinverse, or the kit itself, is easily wrong. */
class HardInputsTest {
  private static LinearOperator<double[], double[]> matrix(
      int n, BiFunction<Integer, Integer, Double> entry) {
    return LinearOperator.ofMatrix(
        IntStream.range(0, n)
            .mapToObj(i -> Vectors.tabulate(n, j -> entry.apply(i, j)))
            .toArray(double[][]::new));
  }

  @Test
  void aToleranceTruncatesTheSingularValues() {
    var a = LinearOperator.ofMatrix(new double[][] {{1, 1}, {0, 0.1}});
    var inverse = Pseudoinverse.of(a).withRankTolerance(0.2);
    double[] b = {0.3, 1};
    assertThat(inverse.apply(b))
        .containsExactly(SingularSystem.of(a).truncatedInverse(1).apply(b), within(1e-15));
    for (var p : List.of(inverse.rangeProjector(), inverse.adjointRangeProjector())) {
      assertThat(p.apply(new double[] {1, 0})[1])
          .isCloseTo(p.apply(new double[] {0, 1})[0], within(1e-15));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 201, 1000})
  void theMatrixFreeRouteDoesNotInvertTheRoundingOfH1(int nodes) {
    for (int turn = 1; turn <= 20; turn++) {
      var a =
          new OperatorCase(
                  new SpaceCase(SpaceCase.Kind.EUCLIDEAN, 4, 0, 0),
                  new SpaceCase(SpaceCase.Kind.SOBOLEV, nodes, 3, 0),
                  2,
                  OperatorCase.Spectrum.GRADED,
                  0,
                  0,
                  List.of(turn, 1, 2, turn, 3, 4))
              .operator();
      double[] x = {1, -2, 3, 1};
      // The singular values are 1 or 0, so A⁺ = A*.
      double[] found = Pseudoinverse.of(a).withRoute(Route.MATRIX_FREE).applyAdjoint(x);
      assertThat(a.codomain().norm(a.codomain().subtract(found, a.apply(x)))).isLessThan(1e-10);
    }
  }

  @Test
  void theRoundingOfAnH1BasisIsNoValley() {
    var linear =
        new OperatorCase(
            new SpaceCase(SpaceCase.Kind.SOBOLEV, 7, 0, 0),
            new SpaceCase(SpaceCase.Kind.EUCLIDEAN, 4, 0, 0),
            2,
            OperatorCase.Spectrum.GRADED,
            2,
            0,
            List.of(0, 1, 1));
    var problem = new ProblemCase(linear, new VectorCase(List.of(-1, 1, 0)), 0, 1).problem();
    assertThat(new LevenbergMarquardt().solve(problem).stopReason())
        .isEqualTo(StopReason.STATIONARY_POINT);
  }

  @Test
  void hilbertsMatrixHasExactProjectors() {
    var inverse = Pseudoinverse.of(matrix(14, (i, j) -> 1.0 / (i + j + 1)));
    double[] x = Vectors.tabulate(14, Math::cos);
    for (var p : List.of(inverse.rangeProjector(), inverse.nullProjector())) {
      assertThat(p.apply(p.apply(x))).containsExactly(p.apply(x), within(1e-14));
    }
  }

  @Test
  void kahansMatrixShowsItsRank() {
    var a =
        matrix(
            120,
            (i, j) ->
                j < i
                    ? 0
                    : Math.pow(Math.sin(1.2), i) * (j > i ? -Math.cos(1.2) : 1)
                        + (j > i ? 0 : 25 * EPS * (120 - i)));
    assertThat(Pseudoinverse.of(a).rank()).isEqualTo(SingularSystem.of(a).rank()).isEqualTo(119);
    Laws.checkPseudoinverse(a, Pseudoinverse.of(a)).orThrow();
  }

  @Test
  void theInversesOfSmoothingOperatorsPass() {
    for (int n : new int[] {10, 20, 40, 80, 150}) {
      Grid grid = Grid.trapezoid(0, 1, n);
      for (double width : new double[] {0.03, 0.1, 0.3, 1}) {
        for (GridSpace domain : List.of(grid.l2(), grid.h1())) {
          var a =
              GridOperators.fredholm(
                  domain, grid.l2(), (t, s) -> Math.exp(-Math.pow((t - s) / width, 2)));
          Cases.passes(
              domain + ", width " + width, Laws.checkPseudoinverse(a, Pseudoinverse.of(a)));
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1000, 10_000})
  @Tag("once")
  void aLargeLinearPartHidesNoTerm(int n) {
    var right = SparseProblems.bratu(n).function();
    Grid grid = Grid.trapezoid(0, 1, n + 2).interior();
    var wrong =
        FrechetDifferentiable.of(
            right.domain(),
            right.codomain(),
            right::apply,
            u ->
                right
                    .derivative(u)
                    .plus(Operators.diagonal(right.domain(), Vectors.map(u, v -> -Math.exp(v)))));
    for (double[] u :
        List.of(
            new double[n], grid.sample(x -> x * (1 - x)), Cases.gaussian(new Random(1), n, 0.3))) {
      assertThat(Laws.check(wrong, u).failures())
          .extracting(Failure::law)
          .containsExactly(Law.TAYLOR);
      Laws.check(right, u).orThrow();
    }
  }

  @Test
  @Tag("slow")
  void norDoesItOnASquareAndDifferencesStillPass() {
    var right = SparseProblems.bratuSquare(150).function();
    double[] u = Vectors.filled(150 * 150, 0.2);
    assertThat(
            Laws.check(
                    FrechetDifferentiable.of(
                        right.domain(),
                        right.codomain(),
                        right::apply,
                        x -> right.derivative(right.domain().scale(1.01, x))),
                    u)
                .passed())
        .isFalse();
    var line = SparseProblems.bratu(600).function();
    for (double[] x :
        List.of(Vectors.filled(600, 1), Vectors.tabulate(600, i -> Math.sin((i + 1) / 191.0)))) {
      Laws.check(FiniteDifferences.of(line.domain(), line.codomain(), line::apply), x).orThrow();
    }
  }

  @Test
  void probesStayNearEachComponent() {
    double[] point = {1e-3, -0.02, 0, 40, 1e9};
    var space = EuclideanSpace.of(5);
    List<double[]> seen = new ArrayList<>();
    for (double offset : new double[] {0, 1e12}) {
      var f = Autodiff.pointwise(space, v -> v.atan().plus(offset));
      Laws.check(
              FrechetDifferentiable.of(
                  space,
                  space,
                  x -> {
                    seen.add(x.clone());
                    return f.apply(x);
                  },
                  f::derivative),
              point)
          .orThrow();
    }
    assertThat(seen)
        .allMatch(
            x -> IntStream.of(0, 1, 3, 4).allMatch(j -> Math.abs(x[j] / point[j] - 1) <= 0.41));
  }

  @Test
  @Tag("slow")
  void norDoesItOnTheFinestMesh() {
    aLargeLinearPartHidesNoTerm(100_000);
  }
}
