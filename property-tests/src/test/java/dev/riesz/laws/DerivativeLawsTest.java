package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.FiniteDifferences;
import dev.riesz.autodiff.Real;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.operator.Operators;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;
import dev.riesz.space.WeightedSpace;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Every shipped way to build a nonlinear map gives a true derivative. */
class DerivativeLawsTest {
  private static <X> void check(String name, FrechetDifferentiable<X, ?> f, X point) {
    Report report = Laws.check(f, point);
    Cases.passes(name + " from " + f.domain() + " to " + f.codomain(), report);
    assertThat(report.checked())
        .contains(Law.ADJOINT, Law.DERIVATIVE_KEPT, Law.LINEARIZATION, Law.TAYLOR);
  }

  /** A map from 3 to 4 components that varies over distances of the given scale. */
  private static UnaryOperator<Real[]> formula(double scale) {
    return x -> {
      Real u = x[0].div(scale), v = x[1].div(scale), w = x[2].div(scale);
      return new Real[] {u.times(v).plus(w.sin()), v.exp().div(w.square().plus(1)), u, Real.of(2)};
    };
  }

  @TestFactory
  Stream<DynamicTest> forwardAndReverse() {
    return Cases.atEveryScale(
        (random, scale) -> {
          for (ArraySpace from : Cases.spaces(random, 3, scale)) {
            ArraySpace to = Cases.spaces(random, 4, 1 / scale).get(random.nextInt(4));
            for (double[] x : List.of(Cases.gaussian(random, 3, scale), from.zero())) {
              check("forward", Autodiff.forward(from, to, formula(scale)), x);
              check("reverse", Autodiff.reverse(from, to, formula(scale)), x);
            }
          }
        });
  }

  @Test
  void everyElementaryFunction() {
    UnaryOperator<Real[]> all =
        x -> {
          Real u = x[0], v = x[1];
          return new Real[] {
            u.plus(v),
            u.plus(2),
            u.minus(v),
            u.minus(2),
            u.times(v),
            u.times(3),
            u.div(v),
            u.div(3),
            u.negate(),
            u.reciprocal(),
            u.square(),
            u.sqrt(),
            u.pow(2.5),
            u.pow(v),
            u.exp(),
            u.expm1(),
            u.log(),
            u.log1p(),
            u.sin(),
            u.cos(),
            u.tan(),
            u.asin(),
            u.acos(),
            u.atan(),
            u.atan2(v),
            u.sinh(),
            u.cosh(),
            u.tanh(),
            u.minus(v).abs(),
            u.max(v),
            u.min(v)
          };
        };
    Random random = Generators.random();
    double[] x = {random.nextDouble(0.2, 0.8), random.nextDouble(1, 2)};
    check("forward", Autodiff.forward(EuclideanSpace.of(2), EuclideanSpace.of(31), all), x);
    check("reverse", Autodiff.reverse(EuclideanSpace.of(2), EuclideanSpace.of(31), all), x);
  }

  @Test
  void modeChosenBySize() {
    Random random = Generators.random();
    for (int n : new int[] {8, 200}) {
      GridSpace space = Cases.uneven(random, n, 1).l2();
      check(
          "by components",
          Autodiff.of(space, space, (x, i) -> x[i].times(x[(i + 1) % n].cos())),
          Cases.gaussian(random, n, 1));
    }
  }

  @TestFactory
  Stream<DynamicTest> pointwiseAndUrysohn() {
    return Cases.atEveryScale(
        (random, scale) -> {
          GridSpace other = Grid.gaussLegendre(0, 1, 4).l2();
          for (Grid grid : Cases.grids(random, 6, 1)) {
            for (GridSpace space : Cases.norms(grid)) {
              double[] x = Cases.gaussian(random, 6, scale);
              check("pointwise", Autodiff.pointwise(space, u -> u.div(scale).tanh()), x);
              check("given slope", Operators.pointwise(space, u -> u * u * u, u -> 3 * u * u), x);
              check(
                  "Urysohn",
                  Autodiff.urysohn(space, other, (t, s, u) -> u.times((t + s) / scale).sin()),
                  x);
            }
          }
        });
  }

  @TestFactory
  Stream<DynamicTest> finiteDifferences() {
    return Cases.atEveryScale(
        (random, scale) -> {
          for (ArraySpace from : Cases.spaces(random, 3, 1)) {
            ArraySpace to = Cases.spaces(random, 4, 1).get(random.nextInt(4));
            var f =
                FiniteDifferences.of(from, to, Autodiff.forward(from, to, formula(scale))::apply);
            check("differences", f, Cases.gaussian(random, 3, scale));
            check("differences at 0", f, from.zero());
          }
        });
  }

  @TestFactory
  Stream<DynamicTest> chainRule() {
    return Cases.atEveryScale(
        (random, scale) -> {
          var from = Generators.gramSpace(random, 3, 100, scale);
          var to = Generators.weightedSpace(random, 4, 1e4, 1);
          var f = Autodiff.reverse(from, to, formula(scale));
          var a =
              LinearOperator.ofMatrix(from, to, Matrix.ofRows(Cases.rows(random, 4, 3, 1 / scale)));
          double[] x = Cases.gaussian(random, 3, scale);
          check("sum", f.plus(a), x);
          check("multiple", f.times(scale), x);
          check("zero multiple", f.times(0), x);
          check("shift to a root", f.minus(f.apply(x)), x);
          check("composition", Autodiff.pointwise(to, Real::atan).compose(f), x);
          check("linear after nonlinear", a.adjoint().compose(f), x);
          check("stack", Operators.stack(f, a.minus(to.zero())), x);
          check("edge of the region", f.definedWhere(p -> p[0] >= x[0]), x);
        });
  }

  @Test
  void awkwardButTrueDerivativesPass() {
    var space = WeightedSpace.of(1, 4, 9);
    double[] x = {0.3, 0.7, 1.1};
    check("large offset", Autodiff.pointwise(space, u -> u.sin().plus(1e10)), x);
    check("saturated", Autodiff.pointwise(space, u -> u.times(100).tanh()), x);
    check("oscillating", Autodiff.pointwise(space, u -> u.times(1e6).sin()), x);
    check("near a pole", Autodiff.pointwise(space, u -> u.minus(0.3 - 1e-7).log()), x);
    check("unlike sizes", Autodiff.pointwise(space, Real::sqrt), new double[] {1e-12, 1, 1e12});
    check("stationary", Autodiff.pointwise(space, Real::cos), space.zero());
    check(
        "stationary differences",
        FiniteDifferences.of(space, space, p -> Vectors.map(p, u -> u * u * u)),
        space.zero());
  }
}
