package dev.riesz.solve;

import static dev.riesz.fixtures.Equations.assertClose;
import static dev.riesz.fixtures.Numbers.array;
import static dev.riesz.fixtures.Numbers.integers;
import static dev.riesz.fixtures.Numbers.normal;
import static dev.riesz.fixtures.Numbers.weights;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.fixtures.Equations;
import dev.riesz.fixtures.Gravimetry;
import dev.riesz.fixtures.ListSpace;
import dev.riesz.fixtures.Sized;
import dev.riesz.fixtures.TanhProblem;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.Route;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;
import dev.riesz.space.TensorGrid;
import dev.riesz.space.WeightedSpace;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IllPosedTest {
  private static final Schedule HALVING = Schedule.geometric(0.01, 0.5);
  private static final RegularisedGaussNewton RAW =
      new RegularisedGaussNewton().withSchedule(HALVING).withoutNormalising();

  private static <T> double median(List<T> runs, ToDoubleFunction<T> figure) {
    return runs.stream().mapToDouble(figure).sorted().toArray()[runs.size() / 2];
  }

  private static List<Solution<double[]>> runs(
      Solver solver, Gravimetry problem, double noise, int seeds) {
    return IntStream.range(0, seeds)
        .parallel()
        .mapToObj(seed -> solver.solve(problem.noisy(noise, seed)))
        .toList();
  }

  @ParameterizedTest
  @CsvSource({"false, 0.218", "true, 0.0485"})
  @Tag("once")
  @Tag("slow")
  void bothFlowsGiveTheReferenceErrors(boolean smooth, double error) {
    Gravimetry problem = Gravimetry.of(39, smooth);
    RegularisedFlow flow = new RegularisedFlow().withoutNormalising();
    for (RegularisedFlow solver : List.of(flow, flow.withInverseUpdates())) {
      var solution = solver.solve(problem.exact());
      assertThat(solution.history().get(solution.iterations()).time()).isCloseTo(1e4, within(1e-6));
      assertThat(problem.error(solution)).isCloseTo(error, withinPercentage(2));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "39, true, 1e-3, 0.042, 16",
    "159, true, 1e-3, 0.042, 16",
    "639, true, 1e-3, 0.042, 16",
    "39, true, 1e-5, 0.013, 26",
    "159, false, 1e-3, 0.12, 0",
    "639, false, 1e-3, 0.12, 0"
  })
  @Tag("once")
  @Tag("slow")
  void irgnGivesTheReferenceErrors(int n, boolean smooth, double noise, double error, int steps) {
    Gravimetry problem = Gravimetry.of(n, smooth);
    RegularisedGaussNewton solver = n > 100 ? RAW.withRoute(Route.MATRIX_FREE) : RAW;
    for (Solver variant :
        smooth ? List.of(solver.withFullSteps(), solver) : List.of(solver.withFullSteps())) {
      var runs = runs(variant, problem, noise, n > 200 ? 5 : 21);
      assertThat(median(runs, problem::error)).isCloseTo(error, withinPercentage(15));
      if (smooth) {
        assertThat(median(runs, Solution::iterations)).isEqualTo(steps);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-3, 1e-5})
  void withStepControlNoRunDiverges(double noise) {
    Gravimetry problem = Gravimetry.of(39, false);
    for (Solver solver : List.of(RAW, new RegularisedGaussNewton())) {
      var runs = runs(solver, problem, noise, 41);
      assertThat(runs)
          .allMatch(run -> run.stopReason() == StopReason.NOISE_LEVEL && problem.error(run) < 1);
      assertThat(median(runs, problem::error)).isLessThan(0.25);
    }
  }

  @Test
  void feigenbaumsConstant() {
    // g = 1 + x^2 sum c_k T_k(2x^2 - 1), collocated at Chebyshev points.
    BiFunction<Real[], Real, Real> g =
        (c, x) -> {
          Real z = x.square().times(2).minus(1), before = z, now = Real.of(1), sum = Real.of(0);
          for (Real coefficient : c) {
            sum = sum.plus(coefficient.times(now));
            Real next = z.times(now).times(2).minus(before);
            before = now;
            now = next;
          }
          return x.square().times(sum).plus(1);
        };
    var f =
        Autodiff.of(
            EuclideanSpace.of(14),
            EuclideanSpace.of(20),
            (c, i) -> {
              Real x = Real.of(Math.cos(Math.PI * (i + 0.5) / 40)), one = g.apply(c, Real.of(1));
              return one.times(g.apply(c, x)).minus(g.apply(c, g.apply(c, one.times(x))));
            });
    RegularisedFlow flow = new RegularisedFlow().withSchedule(HALVING);
    double[] start = Vectors.times(-1.4, Vectors.unit(14, 0));
    // B grows only like t, and cond(J)^2 is 5e8 here, so the updating flow restarts from exact
    // inverses.
    double[] restarted = start;
    for (int k = 2; k < 20; k++) {
      restarted =
          new RegularisedFlow()
              .withSchedule(Schedule.power(Math.pow(10, -k), 1, 1))
              .withInverseUpdates()
              .withEndTime(10)
              .solve(f, restarted)
              .point();
    }
    for (double[] c :
        List.of(
            restarted,
            // Both stop at an error near their tolerance, which the constant magnifies six times.
            new RegularisedGaussNewton().withTolerance(1e-14).solve(f, start).orThrow().point(),
            flow.withTolerance(1e-14).solve(f, start).orThrow().point(),
            new NewtonFlow().solve(f, start).orThrow().point())) {
      assertThat(-1 / (1 + Arrays.stream(c).sum())).isCloseTo(2.502907875095893, within(1e-12));
    }
  }

  private static void assertErrorsFall(IntToDoubleFunction error, double last) {
    double[] errors = Vectors.tabulate(3, error);
    assertThat(errors[1]).isLessThan(0.8 * errors[0]);
    assertThat(errors[2]).isLessThan(Math.min(0.8 * errors[1], last));
  }

  @Test
  @Tag("once")
  @Tag("slow")
  void aSurfaceFromItsGravity() {
    Grid side = Grid.trapezoid(-1, 1, 66).interior();
    TensorGrid square = new TensorGrid(side, side),
        stations = new TensorGrid(Grid.trapezoid(-1.5, 1.5, 16), Grid.trapezoid(-1.5, 1.5, 16));
    double[] s = square.sample((x, y) -> x),
        t = square.sample((x, y) -> y),
        p = stations.sample((x, y) -> x),
        q = stations.sample((x, y) -> y),
        w = square.l2().weights();
    double[][] apart =
        IntStream.range(0, p.length)
            .mapToObj(
                i ->
                    Vectors.tabulate(
                        s.length, j -> Math.pow(p[i] - s[j], 2) + Math.pow(q[i] - t[j], 2)))
            .toArray(double[][]::new);
    DoubleBinaryOperator inverse = (r, height) -> 1 / Math.sqrt(r + (1 - height) * (1 - height));
    var f =
        FrechetDifferentiable.ofJacobian(
            square.h10(),
            stations.l2(),
            x ->
                Vectors.tabulate(
                    p.length,
                    i ->
                        Vectors.dot(
                            w,
                            Vectors.tabulate(
                                x.length,
                                j ->
                                    inverse.applyAsDouble(apart[i][j], x[j])
                                        - inverse.applyAsDouble(apart[i][j], 0)))),
            x ->
                Stream.of(apart)
                    .map(
                        r ->
                            Vectors.tabulate(
                                x.length,
                                j ->
                                    w[j]
                                        * (1 - x[j])
                                        * inverse.applyAsDouble(r[j], x[j])
                                        / (r[j] + (1 - x[j]) * (1 - x[j]))))
                    .toArray(double[][]::new));
    double[] truth =
        square.sample((x, y) -> 0.3 * Math.pow((1 - x * x) * (1 - y * y), 2) * (1 + 0.5 * x));
    Solver solver = new RegularisedGaussNewton().withRoute(Route.MATRIX_FREE);
    assertErrorsFall(
        k ->
            Gravimetry.error(
                square.l2(),
                solver
                    .solve(
                        Gravimetry.noisy(
                            f, truth, new double[s.length], 0.03 * Math.pow(0.1, k), 1.1, 1))
                    .orThrow(),
                truth),
        0.05);
  }

  /** Solves −u″ + cu = f with zero ends, without the subtraction that would cost ten digits. */
  private static double[] elliptic(double[] c, double[] f) {
    int n = c.length;
    double h2 = 1 / Math.pow(n + 1, 2), excess = 1;
    double[] pivots = new double[n], u = new double[n];
    for (int i = 0; i < n; i++) {
      excess = h2 * c[i] + (i == 0 ? 1 : excess / (1 + excess));
      pivots[i] = 1 / (1 + excess);
      u[i] = h2 * f[i] + (i == 0 ? 0 : u[i - 1] * pivots[i - 1]);
    }
    for (int i = n - 1; i >= 0; i--) {
      u[i] = (u[i] + (i == n - 1 ? 0 : u[i + 1])) * pivots[i];
    }
    return u;
  }

  @Test
  @Tag("once")
  @Tag("slow")
  void aCoefficientFromANoisyState() {
    Grid grid = Grid.trapezoid(0, 1, 100_002).interior();
    GridSpace l2 = grid.l2();
    double[] load = grid.sample(t -> 10),
        truth = grid.sample(t -> 1 + 20 * Math.exp(-40 * (t - 0.4) * (t - 0.4)));
    var f =
        FrechetDifferentiable.of(
            l2,
            l2,
            c -> elliptic(c, load),
            c -> {
              double[] u = Vectors.times(-1, elliptic(c, load));
              return LinearOperator.ofTranspose(
                  l2,
                  l2,
                  v -> elliptic(c, Vectors.product(u, v)),
                  v -> Vectors.product(u, elliptic(c, v)));
            });
    assertErrorsFall(
        k ->
            Gravimetry.error(
                l2,
                new RegularisedGaussNewton()
                    .solve(
                        Gravimetry.noisy(
                            f, truth, grid.sample(t -> 1), 0.01 * Math.pow(0.1, k), 1.1, 1))
                    .orThrow(),
                truth),
        0.05);
  }

  record NoisyFit(
      TanhProblem problem, List<Double> inWeights, List<Double> outWeights, List<Double> start) {}

  @Provide
  Arbitrary<NoisyFit> noisyFits() {
    return Sized.of(
        integers(3, 14),
        m ->
            Combinators.combine(
                    TanhProblem.arbitrary(m, 9, 0.1),
                    weights().list().ofSize(9),
                    weights().list().ofSize(m),
                    normal(0.1).list().ofSize(9))
                .as(NoisyFit::new));
  }

  @Property(tries = 10)
  void anEulerStepIsAnIrgnStepOnEveryRouteAndInAnyUnit(@ForAll("noisyFits") NoisyFit fit) {
    WeightedSpace in = WeightedSpace.of(array(fit.inWeights()));
    var f = fit.problem().between(in, WeightedSpace.of(array(fit.outWeights())));
    double[] start = array(fit.start());
    double[] expected =
        new RegularisedGaussNewton()
            .withSchedule(HALVING)
            .withFullSteps()
            .withMaxIterations(1)
            .solve(f, start)
            .point();
    assertThat(expected).isNotEqualTo(start);
    RegularisedFlow flow = new RegularisedFlow().withSchedule(HALVING);
    double[] later =
        flow.withIntegrator(Integrator.rk4(0.25)).withEndTime(3).solve(f, start).point();
    for (Route route : Route.values()) {
      assertClose(
          in,
          flow.withIntegrator(Integrator.euler(1))
              .withEndTime(1)
              .withRoute(route)
              .solve(f, start)
              .point(),
          expected,
          1e-9);
      assertClose(
          in,
          flow.withIntegrator(Integrator.rk4(0.25))
              .withEndTime(3)
              .withRoute(route)
              .solve(f.times(1e12), start)
              .point(),
          later,
          1e-9);
    }
    assertClose(
        in,
        flow.withIntegrator(Integrator.euler(1))
            .withEndTime(1)
            .withInverseUpdates()
            .solve(f.times(1e-12), start)
            .point(),
        expected,
        1e-9);
    var hidden = ListSpace.hide(f);
    assertClose(
        in,
        ListSpace.array(flow.withEndTime(3).solve(hidden, ListSpace.list(start)).point()),
        later,
        1e-3);
  }

  @Test
  void anySolverStopsAtTheNoiseLevel() {
    Gravimetry problem = Gravimetry.of(39, true);
    for (Solver solver :
        List.of(
            new Landweber(),
            new LevenbergMarquardt(),
            new RegularisedFlow(),
            new RegularisedFlow().withInverseUpdates(1))) {
      var solution = solver.solve(problem.noisy(1e-2, 1));
      assertThat(solution.stopReason()).isEqualTo(StopReason.NOISE_LEVEL);
      if (!(solver instanceof LevenbergMarquardt)) { // whose long steps do not regularise
        assertThat(problem.error(solution)).isLessThan(0.3);
      }
    }
  }

  @Test
  void anUnknownOrTooSmallNoiseLevelStillGivesACalmPoint() {
    Gravimetry problem = Gravimetry.of(39, true);
    for (int seed = 0; seed < 4; seed++) {
      var f = problem.noisy(1e-3, seed).function();
      var heuristic =
          new RegularisedGaussNewton().withQuasiOptimality().solve(f, problem.space().zero());
      var hopeless =
          new RegularisedGaussNewton()
              .solve(Problem.of(f, problem.space().zero()).withNoiseLevel(1e-9, 1));
      assertThat(heuristic.toString()).contains("QUASI_OPTIMAL", "heuristic");
      assertThat(hopeless.toString()).contains("UNREACHABLE", "too small");
      assertThat(List.of(heuristic, hopeless)).allMatch(solution -> problem.error(solution) < 0.35);
    }
  }

  @Test
  void badSchedulesAndBlowUpsKeepTheBestPoint() {
    var problem = Gravimetry.of(19, true).exact();
    Map<Solver, String> expected =
        Map.of(
            new RegularisedGaussNewton().withSchedule(t -> 0.01 * (1 + Math.abs(t - 2))),
                "BAD_SCHEDULE.*must not rise.*",
            new RegularisedFlow().withSchedule(t -> 0.01 * (3 - t)),
                "BAD_SCHEDULE.*must be positive.*",
            new RegularisedFlow().withInverseUpdates(0.1).withIntegrator(Integrator.euler(5)),
                "DIVERGED.*blew up.*");
    expected.forEach(
        (solver, message) -> {
          var solution = solver.solve(problem);
          assertThat(solution.toString()).matches(message);
          assertThat(solution.residualNorm())
              .isEqualTo(
                  solution.history().stream()
                      .mapToDouble(Iteration::residualNorm)
                      .min()
                      .orElseThrow())
              .isLessThan(solution.history().get(0).residualNorm());
        });
    EuclideanSpace large = EuclideanSpace.of(1001);
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                new RegularisedFlow()
                    .withInverseUpdates()
                    .solve(Operators.identity(large), large.zero()))
        .withMessageContaining("without inverse updates");
  }

  @Test
  void aUsersFirstInverseIsInTheEquationsOwnUnits() {
    EuclideanSpace line = EuclideanSpace.of(1);
    var problem =
        Problem.of(Operators.identity(line).times(10).minus(new double[] {10}), line.zero())
            .withFirstInverse(Operators.identity(line).times(0.002));
    assertThat(
            new RegularisedFlow()
                .withInverseUpdates()
                .withIntegrator(Integrator.euler(1))
                .withEndTime(1)
                .solve(problem)
                .point()[0])
        .isCloseTo(0.2, within(1e-14));
  }

  /** Prints the comparison in docs/ill-posed.md. */
  @Test
  @Tag("once")
  @Tag("slow")
  void atEqualCostIrgnReachesTheNoiseFirst() {
    Gravimetry problem = Gravimetry.of(39, true);
    RegularisedFlow flow = new RegularisedFlow();
    List<Map.Entry<String, IterativeSolver<?>>> solvers =
        List.of(
            Map.entry("IRGN", new RegularisedGaussNewton()),
            Map.entry("flow, geometric", flow.withSchedule(Schedule.geometric(0.1, 0.5))),
            Map.entry("flow", flow),
            Map.entry("flow with inverse updates", flow.withInverseUpdates()),
            Map.entry("Landweber", new Landweber()));
    for (int budget : new int[] {20, 200, 2000}) {
      double[] errors =
          Vectors.tabulate(
              solvers.size(),
              k ->
                  median(
                      runs(solvers.get(k).getValue().withMaxEvaluations(budget), problem, 1e-4, 3),
                      problem::error));
      IntStream.range(0, errors.length)
          .forEach(
              k ->
                  System.out.printf(
                      "Gravimetry, %d evaluations, %s: error %.3f%n",
                      budget, solvers.get(k).getKey(), errors[k]));
      assertThat(errors[0])
          .isLessThan(budget == 20 ? Arrays.stream(errors).skip(1).min().orElseThrow() / 2 : 0.04);
    }
  }

  @Test
  void rhoSetsHowFastNewtonsFlowUpdatesItsInverse() {
    // For x^2 - 1 from 2, an Euler step of 1 leads to 1.25 with G = 1/4 and J = 2.5. The second
    // leads to 1.109375, and adds 2 rho^2 J (1 - JG) to G, which the third then uses.
    double x = 1.109375, g = 0.25 + 2 * 0.04 * 2.5 * (1 - 2.5 / 4);
    var solution =
        new NewtonFlow()
            .withRho(0.2)
            .withIntegrator(Integrator.euler(1))
            .withEndTime(3)
            .solve(Equations.scalar(v -> v * v - 1, v -> 2 * v), new double[] {2});
    assertThat(solution.point()[0]).isCloseTo(x - g * (x * x - 1), within(1e-14));
  }
}
