package dev.riesz.control;

import static dev.riesz.fixtures.Numbers.array;
import static dev.riesz.fixtures.Numbers.fullRank;
import static dev.riesz.fixtures.Numbers.integers;
import static dev.riesz.fixtures.Numbers.matrix;
import static dev.riesz.fixtures.Numbers.normal;
import static dev.riesz.fixtures.Numbers.weights;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.fixtures.Equations;
import dev.riesz.fixtures.ListSpace;
import dev.riesz.fixtures.Sized;
import dev.riesz.fixtures.TanhProblem;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.internal.l1.LeastL1;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.Matrix;
import dev.riesz.solve.BenIsrael;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Listener;
import dev.riesz.solve.MinimumNormGaussNewton;
import dev.riesz.solve.Problem;
import dev.riesz.solve.Solution;
import dev.riesz.solve.Solver;
import dev.riesz.solve.SparseGuarantees;
import dev.riesz.solve.SparseNewton;
import dev.riesz.solve.StopReason;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.WeightedSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.NonNegativeConstraint;
import org.apache.commons.math3.optim.linear.PivotSelectionRule;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;
import org.junit.jupiter.api.Test;

class SparseControlTest {
  private static final double H = 0.04;
  private static final Dynamics PENDULUM =
      Dynamics.of(
          2,
          1,
          (j, x, u) ->
              new Real[] {
                x[0].plus(x[1].times(H)),
                x[1].minus(x[1].times(0.3).plus(x[0].sin().times(0.9)).times(H)).plus(u[0])
              });
  private static final Steering SWING =
      PENDULUM.steering(new double[] {1, 0.5}, new double[] {0.4, 0}, 160);

  private static double l1(double[] u) {
    return Arrays.stream(u).map(Math::abs).sum();
  }

  private static int[] support(double[] u) {
    return IntStream.range(0, u.length).filter(j -> u[j] != 0).toArray();
  }

  private static void assertRow(Solution<double[]> solution, String norm, int... indices) {
    assertThat(support(solution.point())).containsExactly(indices);
    assertThat(String.format(Locale.ROOT, "%." + (norm.length() - 2) + "f", l1(solution.point())))
        .isEqualTo(norm);
  }

  @Test
  void thePapersFactorOrderGivesItsPublishedResult() {
    var reversed =
        FrechetDifferentiable.ofJacobian(
            SWING.domain(),
            SWING.codomain(),
            SWING::apply,
            u -> {
              double[] angles = new double[160], x = {1, 0.5};
              for (int j = 0; j < 160; j++) {
                angles[j] = x[0];
                x =
                    new double[] {
                      x[0] + H * x[1], x[1] + H * (-0.3 * x[1] - 0.9 * Math.sin(x[0])) + u[j]
                    };
              }
              // f'(x[j+1]) ... f'(x[N-1]) B, where the chain rule has the factors the other way
              // round.
              double[][] rows = new double[2][160];
              double[] v = {0, 1};
              for (int j = 159; j >= 0; j--) {
                rows[0][j] = v[0];
                rows[1][j] = v[1];
                v =
                    new double[] {
                      v[0] + H * v[1], -0.9 * H * Math.cos(angles[j]) * v[0] + (1 - 0.3 * H) * v[1]
                    };
              }
              return rows;
            });
    assertRow(
        new SparseNewton().withFullSteps().withMaxIterations(3).solve(reversed, new double[160]),
        "0.6544",
        99,
        153,
        154,
        158,
        159);
  }

  @Test
  void thePendulumTable() {
    SparseNewton full = new SparseNewton().withFullSteps();
    var three = SWING.solve(full.withMaxIterations(3)).solution();
    assertRow(three, "0.585779", 93, 119, 120, 151, 152, 159);
    assertThat(three.residualNorm()).isLessThan(1e-12);
    assertRow(SWING.solve(full).solution().orThrow(), "0.585779", 93, 119, 120, 151, 152, 159);
    assertRow(SWING.solve(full.withSupportFixedAfter(1)).solution().orThrow(), "0.579691", 93, 159);
    assertRow(
        SWING.solve(full.withLeastNorm().withMaxIterations(5)).solution(), "0.576178", 96, 159);
    Manoeuvre least = SWING.solve(new SparseNewton().withLeastNorm());
    assertRow(least.solution().orThrow(), "0.576178", 96, 159);
    assertThat(least.trajectory().get(160)).containsExactly(new double[] {0.4, 0}, within(1e-13));
    assertThat(
            Vectors.norm(
                SWING.solve(new BenIsrael().withConstantStep(1)).solution().orThrow().point()))
        .isCloseTo(0.0721042, within(5e-8));
    assertThat(Vectors.norm(SWING.solve(new MinimumNormGaussNewton()).solution().orThrow().point()))
        .isCloseTo(0.0720300, within(5e-8));
  }

  @Test
  void theAdaptiveRuleConvergesWhereFullStepsDoNot() {
    Steering up = PENDULUM.steering(new double[] {1, 0.5}, new double[] {Math.PI, 0}, 160);
    Manoeuvre root = up.solve(new SparseNewton()),
        least = up.solve(new SparseNewton().withLeastNorm());
    for (Manoeuvre manoeuvre : List.of(root, least)) {
      assertThat(manoeuvre.solution().orThrow().residualNorm()).isLessThan(1e-11);
    }
    assertThat(l1(least.solution().point())).isLessThan(l1(root.solution().point()));
    var atan = Equations.scalar(Math::atan, x -> 1 / (1 + x * x));
    assertThat(new SparseNewton().solve(atan, new double[] {3}).orThrow().point()[0])
        .isCloseTo(0, within(1e-15));
    assertThat(new SparseNewton().withFullSteps().solve(atan, new double[] {3}).converged())
        .isFalse();
  }

  @Test
  void aMinimiserBetweenVerticesIsFound() {
    // The least l1 norm on a ball in the positive orthant is at its centre less (1, 1, 1)/sqrt(3).
    var ball =
        Autodiff.of(
            EuclideanSpace.of(3),
            EuclideanSpace.of(1),
            (x, i) ->
                x[0].minus(2)
                    .square()
                    .plus(x[1].minus(3).square())
                    .plus(x[2].minus(4).square())
                    .minus(1));
    double c = 1 / Math.sqrt(3);
    assertThat(
            new SparseNewton()
                .withLeastNorm()
                .solve(ball, new double[] {2, 2, 2})
                .orThrow()
                .point())
        .containsExactly(new double[] {2 - c, 3 - c, 4 - c}, within(1e-6));
  }

  /** A move of the pendulum between two states, each an angle and a speed. */
  record Swing(List<Double> from, List<Double> to, int steps) {}

  @Provide
  Arbitrary<Swing> swings() {
    return Combinators.combine(
            normal(1).list().ofSize(2), normal(1.5).list().ofSize(2), integers(60, 259))
        .as(Swing::new);
  }

  @Property(tries = 40)
  void theLeastNormMeetsTheOptimalityConditions(@ForAll("swings") Swing swing) {
    Steering steering = PENDULUM.steering(array(swing.from()), array(swing.to()), swing.steps());
    double[] u = steering.solve(new SparseNewton().withLeastNorm()).solution().orThrow().point();
    var j = steering.derivative(u);
    assertThat(Vectors.norm(steering.apply(u))).isLessThan(1e-10);
    assertThat(oracle(j.matrix().orElseThrow().toRows(), Vectors.filled(u.length, 1), j.apply(u)))
        .isCloseTo(l1(u), withinPercentage(1e-4));
  }

  record WideProblem(TanhProblem problem, List<Double> weights) {}

  @Provide
  Arbitrary<WideProblem> wideProblems() {
    return Combinators.combine(
            Sized.of(integers(1, 5), m -> TanhProblem.arbitrary(m, 40, 0)),
            weights().list().ofSize(40))
        .as(WideProblem::new);
  }

  @Property(tries = 40)
  void eachStepAddsAtMostOneNonzeroForEachEquation(@ForAll("wideProblems") WideProblem wide) {
    int m = wide.problem().rows().size();
    var f = wide.problem().between(WeightedSpace.of(array(wide.weights())), EuclideanSpace.of(m));
    Listener<double[]> count =
        (x, line) -> {
          assertThat(support(x).length).isLessThanOrEqualTo(m * line.index());
          return true;
        };
    assertThat(
            new SparseNewton()
                .solve(Problem.of(f, new double[40]).withListener(count))
                .stopReason())
        .isEqualTo(StopReason.ROOT);
  }

  private static double oracle(double[][] rows, double[] costs, double[] r) {
    List<LinearConstraint> constraints =
        IntStream.range(0, r.length)
            .mapToObj(
                i ->
                    new LinearConstraint(
                        Vectors.concat(rows[i], Vectors.times(-1, rows[i])), Relationship.EQ, r[i]))
            .toList();
    Function<PivotSelectionRule, Double> solve =
        rule ->
            new SimplexSolver(1e-9, 10, 1e-10)
                .optimize(
                    new LinearObjectiveFunction(Vectors.concat(costs, costs), 0),
                    new LinearConstraintSet(constraints),
                    new NonNegativeConstraint(true),
                    rule)
                .getValue();
    try {
      return solve.apply(PivotSelectionRule.DANTZIG);
    } catch (IllegalStateException e) {
      return solve.apply(PivotSelectionRule.BLAND); // either rule can lose its way in rounding
    }
  }

  /** Minimise Σ costsⱼ|wⱼ| subject to Aw = r, where A has these rows. A solution exists. */
  record Programme(List<List<Double>> rows, List<Double> costs, List<Double> r) {}

  /**
   * For each of three sizes of r, the power of ten that is the unit of each row and of one more.
   */
  record ScaledProgramme(Programme programme, List<List<Integer>> exponents) {}

  private static Arbitrary<Programme> programmes(int m, int n) {
    Arbitrary<Programme> general =
        Combinators.combine(fullRank(m, n), weights().list().ofSize(n), normal(1).list().ofSize(m))
            .as(Programme::new);
    // Small integers, equal costs, and a right side that one column gives.
    Arbitrary<Programme> degenerate =
        normal(1)
            .map(Math::rint)
            .list()
            .ofSize(n)
            .list()
            .ofSize(m)
            .map(
                rows ->
                    new Programme(
                        rows,
                        Collections.nCopies(n, 1.0),
                        rows.stream().map(row -> 2 * row.get(3)).toList()));
    return Arbitraries.oneOf(degenerate, general);
  }

  @Provide
  Arbitrary<ScaledProgramme> scaledProgrammes() {
    return Sized.of(
        integers(1, 6),
        integers(5, 34),
        (m, spare) ->
            Combinators.combine(
                    programmes(m, m + spare), integers(-8, 8).list().ofSize(m + 1).list().ofSize(3))
                .as(ScaledProgramme::new));
  }

  @Property(tries = 40)
  void theStepMatchesTheOracleAtEveryScale(@ForAll("scaledProgrammes") ScaledProgramme given) {
    double[][] rows = matrix(given.programme().rows());
    double[] costs = array(given.programme().costs()), r = array(given.programme().r());
    int m = rows.length;
    double expected = oracle(rows, costs, r);
    double[] sizes = {1e-8, 1, 1e8};
    for (int k = 0; k < sizes.length; k++) {
      double size = sizes[k];
      // Each row has a unit of its own, and the last repeats the first.
      double[] units = Vectors.map(array(given.exponents().get(k)), e -> Math.pow(10, e));
      double[][] scaled =
          IntStream.rangeClosed(0, m)
              .mapToObj(i -> Vectors.times(units[i], rows[i % m]))
              .toArray(double[][]::new);
      LeastL1.Vertex vertex =
          new LeastL1(scaled, costs)
              .solve(Vectors.tabulate(m + 1, i -> size * units[i] * r[i % m]), new int[0]);
      assertThat(vertex.consistent() && vertex.certified()).isTrue();
      assertThat(support(vertex.w()).length).isLessThanOrEqualTo(m);
      assertThat(l1(Vectors.product(costs, vertex.w())) / size)
          .isCloseTo(expected, within(1e-9 * expected));
      assertThat(Matrix.ofRows(rows).times(Vectors.times(1 / size, vertex.w())))
          .containsExactly(r, within(1e-11));
    }
  }

  @Provide
  Arbitrary<List<Double>> rightSides() {
    return integers(1, 2).flatMap(m -> normal(6).list().ofSize(m));
  }

  @Property(tries = 40)
  void dampedStepsKeepToTheirGuarantees(@ForAll("rightSides") List<Double> rightSide) {
    // F_i = 2x_i + sin(x_i) + x_(i+m)/2 - b_i has mu = 1/m and L = 1.
    int m = rightSide.size();
    double[] b = array(rightSide);
    var f =
        Autodiff.of(
                EuclideanSpace.of(2 * m),
                EuclideanSpace.of(m),
                (x, i) -> x[i].times(2).plus(x[i].sin()).plus(x[i + m].div(2)))
            .minus(b);
    var bounds = new SparseGuarantees(1.0 / m, 1, Double.POSITIVE_INFINITY, Vectors.maxAbs(b));
    List<double[]> points = new ArrayList<>();
    var solution =
        new SparseNewton()
            .withConstants(1.0 / m, 1)
            .solve(Problem.of(f, new double[2 * m]).withListener((x, line) -> points.add(x)))
            .orThrow();
    assertThat(solution.history().stream().skip(1).filter(line -> line.stepLength() < 1).count())
        .isLessThanOrEqualTo(bounds.dampedSteps());
    for (int k = 0; k < points.size(); k++) {
      assertThat(l1(f.domain().subtract(points.get(k), solution.point())))
          .isLessThanOrEqualTo(bounds.distanceAfter(k) + 1e-12);
    }
    assertThat(
            Vectors.maxAbs(
                f.apply(points.get((int) Math.min(solution.iterations(), bounds.stepsFor(1e-6))))))
        .isLessThanOrEqualTo(1e-6);
    assertThat(new SparseNewton().withLipschitzConstant(1).solve(f, new double[2 * m]).stopReason())
        .isEqualTo(StopReason.ROOT);
  }

  @Test
  void theDistanceBoundNeedsItsFactorOfTwo() {
    // For F = x - 0.1, with mu = 1 and any L, the root is 0.1 away. Half the bound is less.
    var bounds = new SparseGuarantees(1, 0.01, 1, 0.1);
    assertThat(bounds.mysovskikh().orElseThrow()).isBetween(0.1, 0.1001);
    assertThat(bounds.kantorovich().orElseThrow()).isBetween(0.1, 0.1001);
    assertThat(new SparseGuarantees(1, 1, 9, 0.5).kantorovich()).isEmpty();
    assertThat(new SparseGuarantees(1, 1, 9, 2).mysovskikh()).isEmpty();
    assertThat(new SparseGuarantees(1, 1, 0.05, 0.1).coversDampedSteps()).isFalse();
    assertThat(new SparseGuarantees(1, 1, 9, 3).nonzerosFor(1e-6, 2)).isEqualTo(2 * (4 + 5));
  }

  @Test
  void rk4HasItsOrder() {
    Dynamics.Rate rate =
        (t, x, u) ->
            new Real[] {x[1].plus(u[1].times(t)), x[0].negate().plus(u[0].times(x[0].cos()))};

    IntToDoubleFunction miss =
        n ->
            Vectors.norm(
                Dynamics.rk4(2, 2, 1.0 / n, rate)
                    .steering(new double[] {1, 0}, new double[] {Math.cos(1), -Math.sin(1)}, n)
                    .apply(new double[2 * n]));
    assertThat(miss.applyAsDouble(10) / miss.applyAsDouble(20)).isCloseTo(16, within(0.1));
  }

  @Test
  void unreachableTargetsAndOverflowSaySo() {
    Dynamics deaf =
        Dynamics.of(2, 1, (j, x, u) -> new Real[] {x[0].plus(u[0].sin()), x[1].times(0.9)});
    Dynamics weak = Dynamics.of(1, 1, (j, x, u) -> new Real[] {x[0].plus(u[0].tanh())});
    for (SparseNewton solver : List.of(new SparseNewton(), new SparseNewton().withLeastNorm())) {
      assertThat(
              deaf.steering(new double[2], new double[] {0.5, 1}, 5)
                  .solve(solver)
                  .solution()
                  .toString())
          .contains("UNREACHABLE", "rank 1 for 2");
      assertThat(
              weak.steering(new double[1], new double[] {9}, 5).solve(solver).solution().toString())
          .contains("UNREACHABLE");
      var overflow =
          Dynamics.of(1, 1, (j, x, u) -> new Real[] {x[0].square().plus(u[0])})
              .steering(new double[] {2}, new double[1], 20);
      assertThat(overflow.solve(solver).solution().stopReason()).isEqualTo(StopReason.NON_FINITE);
    }
    var hidden = ListSpace.hide(SWING);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new SparseNewton().solve(hidden, hidden.domain().zero()))
        .withMessageContaining("components");
  }

  @Test
  void weightsKeepImpulsesOutOfAWindow() {
    double[] weights =
        Vectors.tabulate(160, j -> j >= 80 && j < 110 ? Double.POSITIVE_INFINITY : 1);
    var solution =
        new SparseNewton()
            .withLeastNorm()
            .solve(Problem.of(SWING, new double[160]).withL1Weights(weights));
    assertThat(SWING.manoeuvre(solution.orThrow()).impulses())
        .isNotEmpty()
        .noneMatch(impulse -> impulse.step() >= 80 && impulse.step() < 110);
  }

  @Test
  void aMissAtTheRoundingOfTheStatesIsARoot() {
    Steering coast =
        Dynamics.rk4(2, 1, 0.1, (t, x, u) -> new Real[] {x[1], u[0]})
            .steering(new double[] {0, 0.1}, new double[] {1, 0.1}, 100);
    for (Solver solver : List.of(new SparseNewton(), new LevenbergMarquardt())) {
      assertThat(coast.solve(solver).solution().stopReason()).isEqualTo(StopReason.ROOT);
    }
  }
}
