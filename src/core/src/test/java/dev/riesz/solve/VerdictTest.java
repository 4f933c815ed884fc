package dev.riesz.solve;

import static dev.riesz.fixtures.Equations.euclidean;
import static dev.riesz.fixtures.Equations.scalar;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.FiniteDifferences;
import dev.riesz.autodiff.Real;
import dev.riesz.fixtures.Classic;
import dev.riesz.fixtures.Equations;
import dev.riesz.fixtures.Physical;
import dev.riesz.fixtures.Seeding;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.EuclideanSpace;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.function.BinaryOperator;
import java.util.function.DoubleFunction;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Points that look like solutions and are not, and solutions that are hard to recognise. */
class VerdictTest {
  private static final Solver SOLVER = new LevenbergMarquardt();

  static List<IterativeSolver<?>> solvers() {
    return Equations.generalSolvers();
  }

  private static FrechetDifferentiable<double[], double[]> fit(
      int m, Autodiff.Component model, double... truth) {
    var f = Autodiff.of(EuclideanSpace.of(truth.length), EuclideanSpace.of(m), model);
    return f.minus(f.apply(truth));
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void aLargeUnknownHidesNoEquation(Solver solver) {
    var kink = Physical.of("", x -> new Real[] {x[0].minus(1e9), x[1].abs().plus(1)}, 1, 1);
    assertThat(solver.solve(kink.f(), kink.guess()).stopReason()).isNotEqualTo(StopReason.ROOT);
    var sign =
        euclidean(
            2, 2, x -> new double[] {x[0] - 1e9, x[1] - 2}, x -> new double[][] {{1, 0}, {0, -1}});
    assertThat(solver.solve(sign, new double[] {9e8, 1}).converged()).isFalse();
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void kinksJumpsAndMinimaAreNoRootsAtAnyOrigin(Solver solver) {
    for (double c : new double[] {0, 1.7e9}) {
      for (var f :
          List.of(
              scalar(x -> Math.abs(x - c) + 1, x -> x < c ? -1 : 1),
              scalar(x -> x - c + (x < c ? -1 : 1), x -> 1),
              scalar(x -> (x - c) * (x - c) + 1e-3, x -> 2 * (x - c)),
              scalar(x -> Math.pow(x - c, 4) + 1, x -> 4 * Math.pow(x - c, 3)),
              scalar(x -> Math.sin(x) + 1.01, Math::cos))) {
        assertThat(solver.solve(f, new double[] {c + 1e7}).stopReason())
            .isNotEqualTo(StopReason.ROOT);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void aDerivativeThatIsFarTooLargeProvesNothing(Solver solver) {
    assertThat(solver.solve(scalar(x -> x - 2, x -> 1e20), new double[] {1}).converged()).isFalse();
  }

  @Test
  void aWrongColumnDoesNotMakeAStationaryPoint() {
    // The true minimum is at 2. By the wrong column it is at 1, which is downhill from the start.
    var f = euclidean(1, 2, x -> new double[] {x[0] - 1, x[0] - 3}, x -> new double[][] {{1}, {0}});
    assertThat(SOLVER.solve(f, new double[] {-1}).stopReason()).isEqualTo(StopReason.STALLED);
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void aCubicInUnixTimeIsFittedOrRefused(Solver solver) {
    double[] y = Vectors.tabulate(60, i -> 20 + Math.sin(i / 9.0) + 0.05 * Math.sin(i * i));
    DoubleFunction<FrechetDifferentiable<double[], double[]>> cubic =
        origin ->
            Autodiff.of(
                    EuclideanSpace.of(4),
                    EuclideanSpace.of(60),
                    (c, i) -> {
                      double t = origin + 1440 * i;
                      return c[3].times(t).plus(c[2]).times(t).plus(c[1]).times(t).plus(c[0]);
                    })
                .minus(y);
    double least = SOLVER.solve(cubic.apply(0), new double[4]).orThrow().residualNorm();
    var solution = solver.solve(cubic.apply(1.7e9), Vectors.filled(4, 1));
    assertThat(!solution.converged() || solution.residualNorm() < 1.1 * least)
        .as("%s", solution)
        .isTrue();
  }

  @Test
  @Tag("slow")
  void aSineInUnixTimeIsFittedOrRefused() {
    var model =
        Autodiff.of(
            EuclideanSpace.of(3),
            EuclideanSpace.of(60),
            (p, i) -> p[1].times(1.7e9 + (i + 1) / 6.0).plus(p[2]).sin().times(p[0]));
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(Seeding.shifted(seed));
      var f =
          model.minus(
              Vectors.map(
                  model.apply(new double[] {2, 1.2, 0.5}), y -> y + 0.05 * random.nextGaussian()));
      var box = FiniteDifferences.of(f.domain(), f.codomain(), f::apply);
      for (int budget : new int[] {60, 140, Integer.MAX_VALUE}) {
        var solution =
            new LevenbergMarquardt()
                .withMaxEvaluations(budget)
                .solve(box, new double[] {1, 1.25, 0});
        double least = SOLVER.solve(f, solution.point()).residualNorm();
        assertThat(!solution.converged() || solution.residualNorm() < 1.01 * least)
            .as("%s, but %s", solution, least)
            .isTrue();
      }
    }
  }

  @Test
  void redundantParametersAreStationaryByDifferencesToo() {
    for (BinaryOperator<Real> join : List.<BinaryOperator<Real>>of(Real::times, Real::plus)) {
      var f =
          Autodiff.of(
              EuclideanSpace.of(2),
              EuclideanSpace.of(20),
              (p, i) -> join.apply(p[0], p[1]).times(i).minus(6 * i + Math.sin(i * i)));
      assertThat(
              SOLVER
                  .solve(
                      FiniteDifferences.of(f.domain(), f.codomain(), f::apply), new double[] {1, 2})
                  .stopReason())
          .isEqualTo(StopReason.STATIONARY_POINT);
    }
  }

  private static Solution<double[]> assertRecovers(
      int m, Autodiff.Component model, double[] start, double... truth) {
    var solution = SOLVER.solve(fit(m, model, truth), start).orThrow();
    assertThat(solution.point()).containsExactly(truth, within(1e-6));
    return solution;
  }

  @Test
  void positionsFarFromZeroAreFitted() {
    var peak =
        assertRecovers(
            21,
            (p, i) -> p[1].minus(646 + i).div(p[2]).square().times(-0.5).exp().times(p[0]),
            new double[] {10, 656, 2},
            100,
            656.3,
            2);
    assertThat(peak.evaluations()).isLessThan(30);
    assertRecovers(
        60,
        (p, i) -> p[0].minus(1.7e9 + 10 * (i + 1)).div(p[1]).exp().plus(p[2]),
        new double[] {1.7e9, 600, 0},
        1.7e9 + 300,
        200,
        1);
  }

  @Test
  void anExponentialThatOverflowsHarmlesslyHasASlope() {
    assertRecovers(
        101,
        (p, t) -> p[0].times(p[1].minus(t)).exp().plus(1).reciprocal(),
        new double[] {5, 94.8},
        8,
        95);
    assertRecovers(
        101,
        (p, t) -> Real.of(1).div(p[0].times(p[1].minus(t)).exp().plus(1)),
        new double[] {5, 94.8},
        8,
        95);
  }

  @Test
  void saddlesAndPlateausAreLeft() {
    assertThat(
            SOLVER
                .solve(fit(10, (p, t) -> p[0].times(p[1]).times(t), 2, 3), new double[] {2, -1})
                .stopReason())
        .isEqualTo(StopReason.ROOT);
    assertThat(
            SOLVER
                .solve(
                    fit(10, (p, t) -> p[0].times(p[1]).times(p[2]).times(t).plus(p[3]), 1, 2, 3, 4),
                    new double[] {-5, 1, 1, 1})
                .stopReason())
        .isEqualTo(StopReason.ROOT);
    assertThat(SOLVER.solve(Classic.all().get(2).f(), new double[] {0, 100}).residualNorm())
        .isLessThan(2e-4);
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void rootsWithZeroComponentsOrASingularDerivativeAreRoots(Solver solver) {
    UnaryOperator<Real> g =
        v -> v.value() == 0 ? Real.of(0) : v.square().negate().expm1().negate().div(v);
    UnaryOperator<Real> naive =
        v -> v.value() == 0 ? Real.of(0) : v.square().negate().exp().negate().plus(1).div(v);
    for (Physical system :
        List.of(
            Physical.of(
                "underflow",
                x -> new Real[] {x[1].square().times(g.apply(x[0])), x[0].times(g.apply(x[1]))},
                2,
                2),
            Physical.of(
                "cancelling",
                x ->
                    new Real[] {
                      x[1].square().times(naive.apply(x[0])), x[0].times(naive.apply(x[1]))
                    },
                2,
                2),
            Physical.of(
                "one zero",
                x -> new Real[] {x[0].square().plus(x[1]).minus(2), x[1].times(x[0].exp())},
                1,
                1),
            Physical.of(
                "double zero",
                x -> new Real[] {x[0].square().plus(x[1]).minus(2), x[1].square()},
                1,
                1),
            Physical.of("hidden terms", x -> new Real[] {x[0].plus(Math.PI).sin()}, 0.3),
            Physical.of(
                "double root",
                x -> new Real[] {x[0].square().minus(x[0].times(0.2)).plus(0.01)},
                3),
            new Physical("Powell", Classic.all().get(11).f(), Classic.all().get(11).start()))) {
      var solution = solver.solve(system.f(), system.guess());
      assertThat(solution.stopReason())
          .as("%s: %s at %s", system.name(), solution, Arrays.toString(solution.point()))
          .isEqualTo(StopReason.ROOT);
    }
  }

  @Test
  void aLinearProblemTakesFewEvaluations() {
    Random random = new Random(Seeding.shifted(1));
    for (int m : new int[] {3, 6, 40}) {
      for (double size : new double[] {0, 1e-9, 1, 1e9}) {
        var f =
            LinearOperator.ofMatrix(Equations.gaussianRows(random, m, 6))
                .minus(Equations.gaussian(random, m, 1));
        assertThat(SOLVER.solve(f, Vectors.filled(6, size)).orThrow().evaluations())
            .isLessThanOrEqualTo(8);
      }
    }
  }

  @Test
  void theClassicProblemsTakeAboutCommonsMathsEvaluations() {
    int solved = 0;
    var logs = new DoubleSummaryStatistics();
    for (Classic problem : Classic.all()) {
      for (double factor : new double[] {1, 10, 100}) {
        var ours = SOLVER.solve(problem.f(), problem.start(factor));
        if (ours.converged() && problem.isSolvedBy(ours.residualNorm())) {
          solved++;
          commonsEvaluations(problem, factor)
              .ifPresent(theirs -> logs.accept(Math.log(ours.evaluations() / (double) theirs)));
        }
      }
    }
    System.out.printf(
        "Classic problems: %d of 102 solved, in %.2f times Commons Math's evaluations%n",
        solved, Math.exp(logs.getAverage()));
    assertThat(solved).isGreaterThanOrEqualTo(92);
    // The steps take 1.03 times as many, and the evidence for a verdict may add a tenth.
    assertThat(Math.exp(logs.getAverage())).isLessThanOrEqualTo(1.03 * 1.1);
  }

  private static OptionalInt commonsEvaluations(Classic problem, double factor) {
    var f = problem.f();
    try {
      var optimum =
          new LevenbergMarquardtOptimizer()
              .optimize(
                  new LeastSquaresBuilder()
                      .model(f::apply, x -> f.derivative(x).matrix().orElseThrow().toRows())
                      .target(f.codomain().zero())
                      .start(problem.start(factor))
                      .maxEvaluations(10_000)
                      .maxIterations(10_000)
                      .build());
      return problem.isSolvedBy(optimum.getCost())
          ? OptionalInt.of(optimum.getEvaluations())
          : OptionalInt.empty();
    } catch (MathIllegalStateException e) {
      return OptionalInt.empty();
    }
  }
}
