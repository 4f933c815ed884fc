package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.formula.Equations;
import dev.riesz.function.Discretisation;
import dev.riesz.function.FunctionEquation;
import dev.riesz.function.Mesh;
import dev.riesz.function.PiecewisePolynomial;
import dev.riesz.operator.internal.Entries;
import dev.riesz.solve.Branch;
import dev.riesz.solve.Continuation;
import dev.riesz.solve.ImplicitMap;
import dev.riesz.space.Pair;
import org.junit.jupiter.api.Test;

/** An equation for functions on a given mesh is an ordinary map. */
class DiscretisationLawsTest {
  @Test
  void theManualsBratuProblem() {
    FunctionEquation bratu =
        Equations.parse("u'' + lambda*exp(u) = 0", "u(0) = 0", "u(1) = 0").on("x", 0, 1);
    Discretisation onMesh = bratu.on(Mesh.uniform(0, 1, 4));
    var g = onMesh.mapWithParameters(1); // G(u, lambda)
    double[] start = onMesh.startWithoutParameters(1);

    Laws.check(g, new Pair<>(start, new double[] {1})).orThrow();
    Branch<double[]> branch =
        new Continuation().follow(g, start, 0, 4, point -> !(point.x()[0] < 1));
    var solutionOf = ImplicitMap.of(g, start);
    PiecewisePolynomial u = onMesh.function(solutionOf.apply(new double[] {1}), bratu.unknown("u"));

    assertThat(branch.folds().get(0).lambda()).isCloseTo(3.513830719125162, within(1e-9));
    assertThat(u.at(0.5)).isCloseTo(0.1405392144004718, within(1e-13));
    Laws.check(solutionOf, new double[] {1}).orThrow();
  }

  @Test
  void mixedOrdersIntegralsAndOtherPoints() {
    Discretisation onMesh =
        Equations.parse(
                "u'' = sin(v)*u(x/2) + a",
                "v + integral(u'(s)*v(s)/sqrt(x - s), s, 0, x) = x",
                "u(0) = u(a)^2",
                "u'(1) = 0",
                "integral(u*v, s, 0, 1) = a")
            .startingAt("u = cos(x)")
            .startingAt("v = 1 + x")
            .startingAt("a = 0.6")
            .on("x", 0, 1)
            .on(Mesh.of(0, 0.25, 1));
    Laws.check(onMesh.map(), onMesh.start()).orThrow();
  }

  @Test
  void aLocalEquationHasAsManyEntriesInEachPiece() {
    var equation = Equations.parse("u'' = u^2", "u(0) = 0", "u(1) = 1").on("x", 0, 1);
    for (int pieces : new int[] {10, 1000}) {
      Discretisation onMesh = equation.on(Mesh.uniform(0, 1, pieces));
      assertThat(Entries.sparse(onMesh.map().derivative(onMesh.start())).size())
          .isLessThanOrEqualTo(360 * pieces);
    }
  }
}
