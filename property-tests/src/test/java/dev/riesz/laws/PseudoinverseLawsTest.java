package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.linear.Pseudoinverse;
import dev.riesz.linear.Route;
import dev.riesz.linear.SingularSystem;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.ArraySpace;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** The pseudoinverse and its projectors obey their laws on every route, and the routes agree. */
class PseudoinverseLawsTest {
  private static final List<Route> ROUTES =
      List.of(Route.DENSE, Route.SMALL_SIDE, Route.MATRIX_FREE);

  /** Tall, wide and square; of full rank, deficient and zero. */
  private static List<LinearOperator<double[], double[]>> operators(Random random, double scale) {
    return Stream.of(
            new int[] {7, 4, 4},
            new int[] {4, 7, 4},
            new int[] {7, 5, 3},
            new int[] {5, 7, 2},
            new int[] {5, 5, 5},
            new int[] {3, 4, 0})
        .map(
            shape ->
                Generators.operator(
                    random,
                    space(random, shape[1], scale),
                    space(random, shape[0], 1 / scale),
                    shape[2],
                    100,
                    scale))
        .toList();
  }

  private static ArraySpace space(Random random, int n, double scale) {
    return Cases.spaces(random, n, scale).get(random.nextInt(4));
  }

  @TestFactory
  Stream<DynamicTest> penrose() {
    return Cases.atEveryScale(
        (random, scale) -> {
          for (var a : operators(random, scale)) {
            for (Route route : ROUTES) {
              var inverse = Pseudoinverse.of(a).withRoute(route);
              Cases.passes(route + " on " + a.domain(), Laws.checkPseudoinverse(a, inverse));
              Cases.passes(route + " on " + a.domain(), Laws.check(inverse));
            }
          }
        });
  }

  @TestFactory
  Stream<DynamicTest> illConditioned() {
    return Cases.atEveryScale(
        (random, scale) -> {
          var a =
              Generators.operator(
                  random, space(random, 6, scale), space(random, 9, 1), 4, 1e8, scale);
          for (Route route : List.of(Route.DENSE, Route.SMALL_SIDE)) {
            var inverse = Pseudoinverse.of(a).withRoute(route);
            assertThat(inverse.rank()).isEqualTo(4);
            Cases.passes(route, Laws.checkPseudoinverse(a, inverse));
          }
        });
  }

  @TestFactory
  Stream<DynamicTest> projectors() {
    return Cases.atEveryScale(
        (random, scale) -> {
          for (var a : operators(random, scale)) {
            for (Route route : ROUTES) {
              var p = Pseudoinverse.of(a).withRoute(route);
              Cases.passes(
                  route + ", codomain " + a.codomain(),
                  Laws.checkComplementary(p.rangeProjector(), p.adjointNullProjector()));
              Cases.passes(
                  route + ", domain " + a.domain(),
                  Laws.checkComplementary(p.adjointRangeProjector(), p.nullProjector()));
            }
          }
        });
  }

  @Test
  void matrixBehindAnOperator() {
    Random random = Generators.random();
    double[][] rows = Cases.rows(random, 5, 4, 1);
    for (double[] row : rows) {
      row[3] = 2 * row[0];
    }
    for (ArraySpace from : Cases.spaces(random, 4, 1)) {
      for (ArraySpace to : Cases.spaces(random, 5, 1)) {
        var a = LinearOperator.ofMatrix(from, to, Matrix.ofRows(rows));
        assertThat(Pseudoinverse.of(a).rank()).isEqualTo(3);
        Cases.passes(from + " to " + to, Laws.checkPseudoinverse(a, Pseudoinverse.of(a)));
        Cases.passes(
            from + " to " + to,
            Laws.checkPseudoinverse(a, SingularSystem.of(a).truncatedInverse(3)));
      }
    }
  }
}
