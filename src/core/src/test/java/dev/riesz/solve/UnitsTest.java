package dev.riesz.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.fixtures.Physical;
import dev.riesz.fixtures.ScaledSystem;
import dev.riesz.fixtures.Seeding;
import dev.riesz.fixtures.ShiftedFit;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.Route;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Neither the unit of an equation nor the unit or origin of an unknown changes a verdict. */
class UnitsTest {
  private static final Solver SOLVER = new LevenbergMarquardt();
  private static final long SEED = Seeding.firstSeed();

  private static Object[] system(
      int index, double value, UnaryOperator<Real[]> formula, double... start) {
    return new Object[] {Physical.of("", formula, start), index, value};
  }

  static Stream<Object[]> systems() {
    return Stream.of(
        system(
            0,
            4.21646e7,
            x ->
                new Real[] {
                  x[1].square().times(x[0]).minus(3.986e14), x[1].div(x[0]).minus(7.292e-5)
                },
            1e7,
            1e3),
        system(
            0,
            4.178908e20,
            x -> new Real[] {x[0].square().minus(x[1].times(3e20)), x[0].plus(x[1]).minus(1e21)},
            1e20,
            1e20),
        system(
            0,
            3.316625e-9,
            x -> new Real[] {x[0].times(x[1]).minus(4.4e-21), x[0].div(x[1]).sqrt().minus(50)},
            1e-9,
            1e-12),
        system(
            1,
            1e4,
            x -> new Real[] {x[0].times(x[1]).minus(1e20), x[0].minus(x[1]).minus(1e16)},
            1e16,
            1e16),
        system(
            2,
            1e-4,
            x ->
                new Real[] {
                  x[0].times(x[1].pow(3)).minus(3e-34),
                  x[2].times(x[1]).minus(1e-14),
                  x[0].times(3).plus(x[2]).minus(x[1]).minus(1e-3)
                },
            1e-3,
            1e-3,
            1e-3),
        system(
            1,
            7.503728e-12,
            x ->
                new Real[] {
                  x[0].times(x[1]).minus(1e-14),
                  x[0].times(x[2]).minus(x[3].times(1.8e-5)),
                  x[2].plus(x[3]).minus(0.1),
                  x[0].minus(x[1]).minus(x[2])
                },
            1e-7,
            1e-7,
            0,
            0.1));
  }

  private static Problem<double[], double[]> positive(Problem<double[], double[]> problem) {
    int n = problem.start().length;
    return problem.withBounds(new double[n], Vectors.filled(n, Double.POSITIVE_INFINITY));
  }

  /** Whether one more of Newton's steps, by Commons Math's LU, would change no unknown. */
  private static boolean isRoot(FrechetDifferentiable<double[], double[]> f, double[] x) {
    double[][] j = f.derivative(x).matrix().orElseThrow().toRows();
    double[] r = f.apply(x);
    for (int i = 0; i < r.length; i++) {
      double[] row = Vectors.product(j[i], x);
      j[i] = Vectors.times(1 / Vectors.maxAbs(row), row);
      r[i] /= Vectors.maxAbs(row);
    }
    return new LUDecomposition(new Array2DRowRealMatrix(j), 0)
            .getSolver()
            .solve(new ArrayRealVector(r))
            .getLInfNorm()
        < 1e-7;
  }

  @ParameterizedTest
  @MethodSource("systems")
  void equationsOfDifferentSizesAreSolved(Physical system, int index, double value) {
    var free = Problem.of(system.f(), system.guess());
    for (var problem : List.of(free, positive(free))) {
      var solution = SOLVER.solve(problem);
      assertThat(solution.stopReason()).isEqualTo(StopReason.ROOT);
      assertThat(solution.point()[index]).isCloseTo(value, withinPercentage(1e-4));
      assertThat(isRoot(system.f(), solution.point())).isTrue();
    }
  }

  @ParameterizedTest
  @MethodSource("systems")
  void noSolverOrRouteCallsAWrongPointConverged(Physical system, int index, double value) {
    for (IterativeSolver<?> solver :
        List.of(
            new GaussNewton(),
            new BenIsrael(),
            new MinimumNormGaussNewton(),
            new SparseNewton(),
            new RegularisedGaussNewton(),
            new Landweber(),
            new LevenbergMarquardt().withRoute(Route.MATRIX_FREE))) {
      var solution = solver.withMaxIterations(300).solve(system.f(), system.guess());
      assertThat(!solution.converged() || isRoot(system.f(), solution.point()))
          .as("%s: %s at %s", solver, solution, Arrays.toString(solution.point()))
          .isTrue();
    }
  }

  @ParameterizedTest
  @MethodSource("systems")
  void productsAloneCallNoWrongPointConvergedFromOtherStarts(Physical system) {
    Random random = new Random(SEED);
    for (int k = 0; k < 40; k++) {
      double[] start = Vectors.map(system.guess(), v -> v * Math.exp(random.nextGaussian()));
      for (IterativeSolver<?> solver : List.of(new GaussNewton(), new LevenbergMarquardt())) {
        var solution =
            solver.withRoute(Route.MATRIX_FREE).withMaxIterations(300).solve(system.f(), start);
        assertThat(!solution.converged() || isRoot(system.f(), solution.point()))
            .as("%s from %s", solution, Arrays.toString(start))
            .isTrue();
      }
    }
  }

  @Test
  void systemsInSiUnitsAreSolvedFromRoughStarts() {
    Random random = new Random(SEED);
    int runs = 0, solved = 0;
    for (Physical system : Physical.all()) {
      for (int k = 0; k < 20; k++, runs++) {
        var problem =
            Problem.of(
                system.f(),
                Vectors.map(system.guess(), v -> v * Math.pow(10, random.nextDouble(-1, 1))));
        var solution = SOLVER.solve(k % 2 == 0 ? problem : positive(problem));
        if (solution.stopReason() == StopReason.ROOT) {
          assertThat(isRoot(system.f(), solution.point())).as(system.name()).isTrue();
          solved++;
        } else if (solution.converged()) {
          assertNoNearPointIsLower(system.f(), solution, random);
        }
      }
    }
    System.out.printf("Systems in SI units: %d of %d solved%n", solved, runs);
    assertThat(solved).isGreaterThanOrEqualTo(runs * 7 / 8);
  }

  private static void assertNoNearPointIsLower(
      FrechetDifferentiable<double[], double[]> f, Solution<double[]> solution, Random random) {
    for (int k = 0; k < 50; k++) {
      double[] near = Vectors.map(solution.point(), v -> v * (1 + 1e-5 * random.nextInt(-1, 2)));
      assertThat(Vectors.norm(f.apply(near))).isGreaterThan(solution.residualNorm() * (1 - 1e-8));
    }
  }

  @Test
  void unitsDoNotChangeTheRoot() {
    int solved = 0, same = 0;
    for (long seed = SEED; seed < SEED + 400; seed++) {
      ScaledSystem plain = ScaledSystem.of(seed, 0), scaled = ScaledSystem.of(seed, 20);
      Solution<double[]> first = plain.solve(SOLVER), second = scaled.solve(SOLVER);
      boolean root = second.stopReason() == StopReason.ROOT;
      assertThat(!root || scaled.isRoot(second.point())).as("seed %d", seed).isTrue();
      if (first.stopReason() == StopReason.ROOT) {
        solved++;
        same +=
            root
                    && Vectors.maxAbs(
                            plain
                                .plain()
                                .domain()
                                .subtract(first.point(), scaled.point(second.point())))
                        < 1e-6
                ? 1
                : 0;
      }
    }
    System.out.printf(
        "Generated systems: %d of 400 solved, %d to the same root in other units%n", solved, same);
    assertThat(solved).isGreaterThan(360);
    assertThat(same).isGreaterThanOrEqualTo(solved * 95 / 100);
  }

  @Test
  void noSolverFindsAFalseRootInOtherUnits() {
    for (IterativeSolver<?> solver :
        List.of(
            new GaussNewton(),
            new BenIsrael(),
            new MinimumNormGaussNewton(),
            new SparseNewton(),
            new RegularisedGaussNewton(),
            new LevenbergMarquardt().withRoute(Route.MATRIX_FREE))) {
      for (long seed = SEED; seed < SEED + 100; seed++) {
        ScaledSystem system = ScaledSystem.of(seed, 20);
        var solution = system.solve(solver.withMaxIterations(100));
        assertThat(solution.stopReason() != StopReason.ROOT || system.isRoot(solution.point()))
            .as("%s, seed %d: %s", solver, seed, solution)
            .isTrue();
      }
    }
  }

  @Test
  void theOriginOfTheAbscissaCostsFewStarts() {
    int solved = 0, lost = 0;
    for (long seed = SEED; seed < SEED + 400; seed++) {
      if (ShiftedFit.of(seed, 0).isSolvedBy(SOLVER)) {
        solved++;
        lost +=
            ShiftedFit.of(seed, seed % 2 == 0 ? 1.7e9 : Math.pow(10, (double) (seed % 9)))
                    .isSolvedBy(SOLVER)
                ? 0
                : 1;
      }
    }
    System.out.printf(
        "Generated fits: %d of 400 solved, %d lost at another origin%n", solved, lost);
    assertThat(solved).isGreaterThan(360);
    assertThat(lost).isLessThanOrEqualTo(8);
  }

  @Test
  void withoutARootTheMinimumIsThatOfTheUsersNorm() {
    // x = 1 and 1000x = 3000, as a square system and as a tall one.
    for (int n = 1; n <= 2; n++) {
      var f =
          Autodiff.of(
              EuclideanSpace.of(n),
              EuclideanSpace.of(2),
              x -> new Real[] {x[0].minus(1), x[0].minus(3).times(1000)});
      var solution = SOLVER.solve(f, new double[n]);
      assertThat(solution.stopReason()).isEqualTo(StopReason.STATIONARY_POINT);
      assertThat(solution.point()[0]).isCloseTo(3000001.0 / 1000001, within(1e-12));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 4})
  void aGradedMeshIsSolved(int power) {
    double[] t = Vectors.tabulate(402, i -> Math.pow(i / 401.0, power));
    Grid grid = Grid.ofNodes(t).interior();
    var f =
        Autodiff.of(
            grid.l2(),
            grid.l2(),
            (u, i) -> {
              Real left = u[i].minus(i == 0 ? Real.of(1) : u[i - 1]).div(t[i + 1] - t[i]);
              Real right =
                  (i == 399 ? Real.of(0.25) : u[i + 1]).minus(u[i]).div(t[i + 2] - t[i + 1]);
              return right.minus(left).div((t[i + 2] - t[i]) / 2).minus(u[i].square().times(6));
            });
    var solution = SOLVER.solve(f, grid.sample(x -> 1 - 0.75 * x));
    assertThat(solution.stopReason()).isEqualTo(StopReason.ROOT);
    assertThat(solution.point())
        .containsExactly(grid.sample(x -> Math.pow(1 + x, -2)), within(3e-6));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e6, 1e10, 1e14})
  void aHeavyPenaltyActsAsAConstraint(double weight) {
    var f =
        Autodiff.of(
            EuclideanSpace.of(2),
            EuclideanSpace.of(3),
            x ->
                new Real[] {
                  x[0].minus(3),
                  x[1].minus(4),
                  x[0].square().plus(x[1].square()).minus(1).times(weight)
                });
    assertThat(SOLVER.solve(f, new double[] {1, 0}).orThrow().point())
        .containsExactly(new double[] {0.6, 0.8}, within(1e-5));
  }

  @Test
  void noSolverCallsAPointStationaryFromWhichNewtonsMethodDescends() {
    // The seeds are fixed, since some other systems have a true local minimum near the start.
    for (Solver solver :
        List.of(new GaussNewton(), new BenIsrael(), new MinimumNormGaussNewton())) {
      for (long seed = 0; seed < 60; seed++) {
        assertThat(ScaledSystem.of(seed, 20).solve(solver).stopReason())
            .as("%s, seed %d", solver, seed)
            .isNotEqualTo(StopReason.STATIONARY_POINT);
      }
    }
  }
}
