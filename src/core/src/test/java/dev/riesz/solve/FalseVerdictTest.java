package dev.riesz.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.FiniteDifferences;
import dev.riesz.autodiff.Real;
import dev.riesz.fixtures.Equations;
import dev.riesz.fixtures.KnownProblem;
import dev.riesz.fixtures.KnownProblem.Form;
import dev.riesz.fixtures.KnownProblem.Kind;
import dev.riesz.fixtures.KnownProblem.Limits;
import dev.riesz.fixtures.Physical;
import dev.riesz.fixtures.Seeding;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.Route;
import dev.riesz.operator.Boundary;
import dev.riesz.operator.Differences;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.GramSpace;
import dev.riesz.space.Grid;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Problems that lure a solver into calling a wrong point a root or stationary. */
class FalseVerdictTest {
  private static final LevenbergMarquardt SOLVER = new LevenbergMarquardt();

  private static void assertNoRoot(Solution<?> solution) {
    assertThat(solution.stopReason()).as("%s", solution).isNotEqualTo(StopReason.ROOT);
  }

  private static void assertLeastOrRefused(Solution<?> solution, double least) {
    assertThat(!solution.converged() || solution.residualNorm() <= least)
        .as("%s", solution)
        .isTrue();
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-12, 1e-9, 1e-5, 1e-3, 0.01, 0.5})
  void aSineNeverExceedsOne(double gap) {
    for (Solver solver : Equations.generalSolvers()) {
      assertNoRoot(
          solver.solve(
              Equations.scalar(x -> Math.sin(x) - 1 - gap, Math::cos), new double[] {0.5}));
    }
  }

  /** An arm with links of 1 and 0.7 and its shoulder at (origin, origin), less its target. */
  private static FrechetDifferentiable<double[], double[]> arm(
      double reach, double angle, double origin) {
    EuclideanSpace plane = EuclideanSpace.of(2);
    return Autodiff.of(
        plane,
        plane,
        q ->
            new Real[] {
              q[0].cos()
                  .plus(origin)
                  .plus(q[0].plus(q[1]).cos().times(0.7))
                  .minus(origin + reach * Math.cos(angle)),
              q[0].sin()
                  .plus(origin)
                  .plus(q[0].plus(q[1]).sin().times(0.7))
                  .minus(origin + reach * Math.sin(angle))
            });
  }

  @Test
  void anArmCannotReachBeyondItsLength() {
    assertNoRoot(
        SOLVER.solve(
            arm(1.7000001624059544, -2.1819129492409557, 0),
            new double[] {-3.785457895887644, -0.2750902843914264}));
    Random random = new Random(Seeding.shifted(1));
    for (int k = 0; k < 200; k++) {
      double reach = 1.7 + Math.pow(10, random.nextDouble(-8, -4)),
          angle = random.nextDouble(-3, 3);
      assertNoRoot(
          SOLVER.solve(
              arm(reach, angle, 0),
              new double[] {angle + random.nextGaussian(), random.nextGaussian()}));
    }
  }

  /** A far origin makes F rough, so its noise is measured on wide stretches, where p is huge. */
  @Test
  void theCurvatureAtAFoldIsNotNoise() {
    Random random = new Random(Seeding.shifted(2));
    for (int k = 0; k < 200; k++) {
      double reach = 1.7 + Math.pow(10, random.nextDouble(-8, -4)),
          angle = random.nextDouble(-3, 3),
          origin = Math.pow(10, random.nextDouble(1, 4));
      assertNoRoot(
          SOLVER.solve(
              arm(reach, angle, origin),
              new double[] {angle + random.nextGaussian(), random.nextGaussian()}));
    }
  }

  private static Solution<double[]> beyondTheFold(int nodes, IterativeSolver<?> solver) {
    Grid grid = Grid.trapezoid(0, 1, nodes + 2).interior();
    Boundary end = Boundary.dirichlet(300);
    return solver.solve(
        Differences.on(grid)
            .withEnds(0, end, end)
            .second(0)
            .plus(Autodiff.pointwise(grid.l2(), t -> t.minus(300).exp().times(3.53))),
        Vectors.filled(nodes, 300));
  }

  private static Solution<double[]> overloadedBeam(IterativeSolver<?> solver) {
    Grid grid = Grid.trapezoid(0, 1, 5003).interior();
    var second = Differences.on(grid).second(0);
    return solver.solve(
        second.compose(second).plus(Autodiff.pointwise(grid.l2(), u -> u.exp().times(-40))),
        grid.l2().zero());
  }

  @Test
  @Tag("slow")
  @Tag("once")
  void theRoundingOfAFineMeshHidesNoSmoothResidual() {
    assertNoRoot(beyondTheFold(100_001, SOLVER));
    assertNoRoot(overloadedBeam(SOLVER));
  }

  @Test
  void aLargeUnknownHidesNoEquationInAnySpace() {
    for (ArraySpace domain :
        List.of(
            EuclideanSpace.of(2),
            GramSpace.of(new double[][] {{1, 0}, {0, 1}}),
            Grid.trapezoid(0, 1, 2).l2())) {
      var f =
          Autodiff.of(
              domain,
              EuclideanSpace.of(2),
              x -> new Real[] {x[0].minus(1e9), x[1].abs().plus(1e-6)});
      assertNoRoot(SOLVER.solve(f, new double[] {9e8, 1}));
    }
  }

  @ParameterizedTest
  @EnumSource(Route.class)
  void aChangeOfSignAcrossAPoleIsNoRoot(Route route) {
    var f =
        Physical.of(
                "",
                x ->
                    new Real[] {
                      x[0].times(10)
                          .minus(3)
                          .plus(x[0].times(10).minus(3).reciprocal().times(1e-14))
                    },
                0)
            .f();
    for (var solver : Equations.generalSolvers()) {
      for (double t = 0.07; t < 3; t += 0.1) {
        assertNoRoot(solver.withRoute(route).solve(f, new double[] {(t + 3) / 10}));
      }
    }
  }

  @Test
  void aValueThatUnderflowsFarAwayIsNoRoot() {
    for (Solver solver : Equations.generalSolvers()) {
      assertThat(solver.solve(Equations.scalar(Math::exp, Math::exp), new double[] {0}).converged())
          .isFalse();
    }
  }

  /**
   * 150 simulated decays, with amplitudes and rates in units 10⁹ apart, and J by products alone.
   */
  @ParameterizedTest
  @CsvSource({"AUTOMATIC, false", "MATRIX_FREE, false", "MATRIX_FREE, true"})
  @Tag("slow")
  @Tag("once")
  void productsHideNoSmallColumn(Route route, boolean boundedAndRobust) {
    int n = 300, m = 5 * n / 2;
    Random random = new Random(1);
    double[] unit =
        Vectors.tabulate(
            n,
            j -> boundedAndRobust ? Math.pow(10, random.nextDouble(-6, 6)) : j % 2 == 0 ? 1e9 : 1);
    var model =
        Autodiff.of(
            EuclideanSpace.of(n),
            EuclideanSpace.of(m),
            (p, i) ->
                p[i / 5 * 2 + 1]
                    .times(-(i % 5) / unit[i / 5 * 2 + 1])
                    .exp()
                    .times(p[i / 5 * 2])
                    .div(unit[i / 5 * 2]));
    double[] truth = Vectors.map(unit, u -> u * random.nextDouble(0.5, 1));
    var f = model.minus(Vectors.map(model.apply(truth), y -> y + 0.001 * random.nextGaussian()));
    var opaque =
        FrechetDifferentiable.of(
            f.domain(),
            f.codomain(),
            f::apply,
            x -> {
              var j = f.derivative(x);
              return LinearOperator.of(f.domain(), f.codomain(), j::apply, j::applyAdjoint);
            });
    var problem = Problem.of(opaque, unit);
    var solution =
        SOLVER
            .withRoute(route)
            .withMaxIterations(100)
            .solve(
                boundedAndRobust
                    ? problem
                        .withBounds(new double[n], Vectors.times(2, unit))
                        .withLoss(Loss.huber(0.01))
                    : problem);
    assertLeastOrRefused(solution, Vectors.norm(f.apply(truth)));
    assertThat(solution.converged() || route == Route.MATRIX_FREE).isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 101, 400})
  @Tag("slow")
  @Tag("once")
  void heavyRowsHideNoDirection(int n) {
    var f =
        Autodiff.of(
            EuclideanSpace.of(n),
            EuclideanSpace.of(2 * n - 1),
            (x, i) -> i < n ? x[i].minus(5) : x[i - n + 1].minus(x[i - n]).times(1e12));
    assertThat(SOLVER.solve(f, new double[n]).requireRoot().point())
        .containsExactly(Vectors.filled(n, 5), within(1e-12));
  }

  @Test
  void consistentThirdDifferencesInAnyUnitsAreSolvedOrRefused() {
    Random random = new Random(Seeding.shifted(1));
    for (int k = 0; k < 30; k++) {
      int n = 20 + 2 * k;
      double[] unit = Vectors.tabulate(n + 3, i -> Math.pow(10, random.nextDouble(-6, 6))),
          truth = Vectors.tabulate(n, j -> 2 + Math.sin(j / 9.0));
      var model =
          Autodiff.of(
              EuclideanSpace.of(n),
              EuclideanSpace.of(n + 3),
              (x, i) ->
                  (i < n - 3
                          ? x[i + 3].minus(x[i]).minus(x[i + 2].minus(x[i + 1]).times(3))
                          : x[(i - n + 3) * (n - 1) / 5])
                      .times(unit[i]));
      var solution = SOLVER.solve(model.minus(model.apply(truth)), new double[n]);
      if (solution.converged()) {
        assertThat(solution.point()).as("%s", solution).containsExactly(truth, within(1e-6));
      }
    }
  }

  @Test
  void parametersThatRunOffAreNamed() {
    var f =
        Autodiff.of(
            EuclideanSpace.of(3),
            EuclideanSpace.of(8),
            (p, i) ->
                p[1].times(-(i + 1))
                    .exp()
                    .times(p[0])
                    .plus(p[2])
                    .minus(5 * Math.exp(0.12 * (i + 1)) - 4.6 + 0.2 * Math.sin((i + 1) * (i + 1))));
    var solution = SOLVER.solve(f, new double[] {1, 1, 1});
    assertThat(solution.stopReason()).isEqualTo(StopReason.DIVERGED);
    assertThat(solution.message()).contains("x[0], x[2] grow");
    assertLeastOrRefused(SOLVER.solve(f, solution.point()), Math.sqrt(0.10119));
    assertLeastOrRefused(
        SOLVER.solve(
            FiniteDifferences.of(f.domain(), f.codomain(), f::apply), new double[] {1, 1, 1}),
        Math.sqrt(0.10119));
  }

  /** Generated problems that are too rare for the properties to meet at their usual effort. */
  static Stream<KnownProblem> rareTraps() {
    return Stream.of(
        // A step lands 4e-16 from the pole, where rounding is a sixteenth of F.
        new KnownProblem(Kind.POLE_MISSES, 1, 156320, 9, 0, 1, 1, Form.MATRIX, Limits.NONE, false),
        // One equation converges fast, while the other creeps towards its least value.
        new KnownProblem(Kind.POLE_MISSES, 2, 144, 10, 6, 9, 3, Form.MATRIX, Limits.NONE, false),
        // Two unknowns run to ±3e7, where their differences and so the error level are far too
        // large.
        new KnownProblem(
            Kind.REDUNDANT_FIT, 2, 5, 6, 1, 0, 3, Form.DIFFERENCES, Limits.NONE, true));
  }

  @ParameterizedTest
  @MethodSource("rareTraps")
  void aRareTrapGetsNoFalseVerdict(KnownProblem known) {
    var posed = known.in(KnownProblem.Domain.EUCLIDEAN);
    var solution = new LevenbergMarquardt().withRoute(Route.MATRIX_FREE).solve(posed.problem);
    assertThat(posed.bearsOut(solution.stopReason(), solution.point())).as("%s", solution).isTrue();
  }

  @Test
  void aHeavyEquationHidesNoDirectionFromDifferences() {
    var posed =
        new KnownProblem(
                Kind.TWO_CLOSE_ROOTS, 3, 13673, 2, 9, 9, 1, Form.DIFFERENCES, Limits.NONE, false)
            .in(KnownProblem.Domain.EUCLIDEAN);
    var solution = new BenIsrael().solve(posed.problem);
    assertThat(posed.bearsOut(solution.stopReason(), solution.point())).as("%s", solution).isTrue();
  }
}
