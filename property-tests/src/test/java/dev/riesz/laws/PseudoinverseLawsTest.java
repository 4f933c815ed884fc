package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.internal.Vectors;
import dev.riesz.linear.Pseudoinverse;
import dev.riesz.linear.Route;
import dev.riesz.linear.SingularSystem;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.ArraySpace;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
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

  @Provide
  Arbitrary<Long> seeds() {
    return Generators.arbitrary(100, Random::nextLong);
  }

  @Property
  void routesAgree(@ForAll("seeds") long seed) {
    Random random = new Random(seed);
    int m = random.nextInt(1, 12), n = random.nextInt(1, 12);
    int rank = random.nextInt(Math.min(m, n) + 1);
    double norm = Math.pow(10, random.nextDouble(-12, 12));
    double condition = Math.pow(10, random.nextDouble(3));
    var x = space(random, n, Math.pow(10, random.nextDouble(-12, 12)));
    var y = space(random, m, Math.pow(10, random.nextDouble(-12, 12)));
    var a = Generators.operator(random, x, y, rank, condition, norm);
    double[] b = Generators.vectors(y).apply(random), c = Generators.vectors(x).apply(random);
    // A least-squares solution moves by ε·κ²·‖b‖/‖A‖ when A is rounded.
    double tolerance = 1e3 * Vectors.EPS * condition * condition / norm;
    for (double damping : new double[] {0, 0.01 * norm * norm}) {
      var dense = Pseudoinverse.of(a).withRoute(Route.DENSE).damped(damping);
      double allowed = damping == 0 ? tolerance : 1e5 * Vectors.EPS / norm;
      for (Route route : ROUTES) {
        var other = dense.withRoute(route);
        assertThat(x.norm(x.subtract(other.apply(b), dense.apply(b))))
            .as("%s, damping %s", route, damping)
            .isLessThanOrEqualTo(allowed * y.norm(b));
        assertThat(y.norm(y.subtract(other.applyAdjoint(c), dense.applyAdjoint(c))))
            .as("adjoint, %s, damping %s", route, damping)
            .isLessThanOrEqualTo(allowed * x.norm(c));
        if (route != Route.MATRIX_FREE) {
          assertThat(other.rank()).isEqualTo(rank);
        }
      }
    }
  }
}
