package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.ComplexReal;
import dev.riesz.autodiff.Real;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.ComplexOperators;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.Operators;
import dev.riesz.signal.SignalSpace;
import dev.riesz.signal.TransferFunction;
import dev.riesz.solve.ImplicitMap;
import dev.riesz.solve.Landweber;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Problem;
import dev.riesz.solve.RegularisedGaussNewton;
import dev.riesz.solve.Solution;
import dev.riesz.solve.Solver;
import dev.riesz.solve.StopReason;
import dev.riesz.space.ComplexSpace;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;
import dev.riesz.space.TensorGrid;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nonlinear signals, complex vectors and implicit maps, against known answers. */
class FunctionSpacesTest {
  private static final Solver SOLVER = new LevenbergMarquardt();

  @ParameterizedTest
  @ValueSource(ints = {128, 1024})
  void aNonlinearVolterraEquationOnTheHalfLine(int size) {
    SignalSpace signals = SignalSpace.of(2, size);
    // x + k*x² = g with k = exp(−5t), for x = exp(−t) + exp(−2t).
    DoubleUnaryOperator truth = t -> Math.exp(-t) + Math.exp(-2 * t),
        g =
            t ->
                truth.applyAsDouble(t)
                    + Math.exp(-2 * t) / 3
                    + Math.exp(-3 * t)
                    + Math.exp(-4 * t)
                    - 7 * Math.exp(-5 * t) / 3;
    var memory = signals.operator(TransferFunction.of(new double[] {1}, new double[] {1, 5}));
    var f =
        memory
            .compose(Autodiff.pointwise(signals, Real::square))
            .plus(Operators.identity(signals))
            .minus(signals.signalOf(g));
    var solution = SOLVER.solve(f, signals.zero());
    double[] times = {0, 0.1, 1, 3, 20};
    assertThat(solution.stopReason()).isEqualTo(StopReason.ROOT);
    assertThat(signals.sampling(times).apply(solution.point()))
        .containsExactly(Vectors.map(times, truth), within(1e-11));
    Laws.check(f, signals.signalOf(t -> Math.exp(-t) * Math.cos(t))).orThrow();
    Laws.check(signals.sampling(times)).orThrow();
  }

  @Test
  void aMapThatLeavesL2IsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Autodiff.pointwise(SignalSpace.of(1, 16), Real::exp))
        .withMessageContaining("f(0) = 1.0");
  }

  private static Complex[] random(Random random, int n) {
    return Stream.generate(() -> new Complex(random.nextGaussian(), random.nextGaussian()))
        .limit(n)
        .toArray(Complex[]::new);
  }

  @Test
  void complexOperatorsKeepThePartsApart() {
    Random random = new Random(1);
    Complex[] z = random(random, 6);
    var shift = Operators.convolution(ComplexSpace.of(6), new double[] {0, 2}, 0);
    assertThat(shift.apply(z)[3].subtract(z[2].multiply(2)).abs()).isLessThan(1e-14);
    assertThat(
            ComplexOperators.fft(4)
                .apply(new Complex[] {Complex.ZERO, Complex.ONE, Complex.ZERO, Complex.ZERO})[1]
                .subtract(new Complex(0, -0.5))
                .abs())
        .isLessThan(1e-15);
    assertThat(
            ComplexOperators.matrix(z)
                .apply(z)[0]
                .subtract(Stream.of(z).map(v -> v.multiply(v)).reduce(Complex.ZERO, Complex::add))
                .abs())
        .isLessThan(1e-13);
    for (var a :
        List.of(
            shift,
            ComplexOperators.fft(6),
            ComplexOperators.fft(1),
            ComplexOperators.diagonal(z),
            ComplexOperators.matrix(z, random(random, 6)))) {
      Laws.check(a).orThrow();
    }
    Laws.check(ComplexOperators.modulus(6), z).orThrow();
  }

  @Test
  void aPhaseIsRetrievedFromMagnitudes() {
    Random random = new Random(1);
    int n = 256;
    var space = ComplexSpace.of(n);
    Complex[] truth = random(random, n);
    Supplier<FrechetDifferentiable<Complex[], double[]>> view =
        () ->
            ComplexOperators.modulus(n)
                .compose(
                    ComplexOperators.fft(n).compose(ComplexOperators.diagonal(random(random, n))));
    var views =
        Operators.stack(
            Operators.stack(view.get(), view.get()), Operators.stack(view.get(), view.get()));
    var solution =
        SOLVER.solve(
            views.minus(views.apply(truth)), space.combine(1, truth, 0.2, random(random, n)));
    Complex[] z = solution.point();
    assertThat(solution.stopReason()).as("%s", solution).isEqualTo(StopReason.ROOT);
    assertThat(IntStream.range(0, n))
        .allMatch(k -> z[k].multiply(truth[0].divide(z[0])).subtract(truth[k]).abs() < 1e-10);
  }

  @Test
  void anImpedanceReadsLikeItsFormula() {
    double[] omega = Vectors.tabulate(30, k -> Math.pow(10, k / 5.0 - 1)),
        truth = {10, 200, 1e-4, 0.8};
    var impedance =
        Autodiff.ofComplex(
            EuclideanSpace.of(4),
            omega.length,
            (p, k) ->
                ComplexReal.of(0, omega[k])
                    .pow(p[3])
                    .times(p[2])
                    .plus(p[1].reciprocal())
                    .reciprocal()
                    .plus(p[0]));
    assertThat(
            Vectors.quotient(
                SOLVER
                    .solve(impedance.minus(impedance.apply(truth)), new double[] {5, 100, 1e-3, 1})
                    .orThrow()
                    .point(),
                truth))
        .containsExactly(Vectors.filled(4, 1), within(1e-9));
    List<UnaryOperator<ComplexReal>> ours =
        List.of(
            ComplexReal::exp,
            ComplexReal::log,
            ComplexReal::sqrt,
            ComplexReal::tanh,
            z -> z.conjugate().div(z));
    List<UnaryOperator<Complex>> theirs =
        List.of(
            Complex::exp, Complex::log, Complex::sqrt, Complex::tanh, z -> z.conjugate().divide(z));
    var all =
        Autodiff.ofComplex(
            ComplexSpace.of(1), 5, (x, k) -> ours.get(k).apply(ComplexReal.entry(x, 0)));
    Complex[] at = {new Complex(-0.7, 1.2)};
    assertThat(IntStream.range(0, 5))
        .allMatch(k -> all.apply(at)[k].subtract(theirs.get(k).apply(at[0])).abs() < 1e-14);
    Laws.check(all, at).orThrow();
  }

  @Test
  void specialFunctionsHaveTheirValuesAndSlopes() {
    var f =
        Autodiff.of(
            EuclideanSpace.of(1),
            EuclideanSpace.of(5),
            x ->
                new Real[] {
                  x[0].erf(),
                  x[0].hypot(x[0].times(0.75)),
                  x[0].times(-8).cbrt(),
                  x[0].times(100).log10(),
                  x[0].logGamma()
                });
    assertThat(f.apply(new double[] {1}))
        .containsExactly(new double[] {0.8427007929497149, 1.25, -2, 2, 0}, within(1e-15));
    assertThat(f.derivative(new double[] {1}).apply(new double[] {1})[4])
        .isCloseTo(-0.5772156649015329, within(1e-15));
    Laws.check(f, new double[] {0.37}).orThrow();
  }

  /** −(a u′)′ = 10 with zero ends, where a has a value at every node and u at the inner ones. */
  private static FrechetDifferentiable<double[], double[]> conduction(Grid grid) {
    int n = grid.size() - 2;
    double h = 1.0 / (n + 1);
    GridSpace states = grid.interior().l2();
    var equation =
        Autodiff.of(
            states,
            grid.h1(),
            states,
            (u, a, i) -> {
              Real left = (i > 0 ? u[i].minus(u[i - 1]) : u[i]).times(a[i].plus(a[i + 1])),
                  right = (i < n - 1 ? u[i].minus(u[i + 1]) : u[i]).times(a[i + 1].plus(a[i + 2]));
              return left.plus(right).div(2 * h * h).minus(10);
            });
    var temperature = ImplicitMap.of(equation, states.zero());
    return temperature;
  }

  private static Solution<double[]> identify(
      FrechetDifferentiable<double[], double[]> map, double[] truth, double[] wiggle) {
    var out = map.codomain();
    double[] exact = map.apply(truth);
    double noise = 1e-3 * out.norm(exact);
    int n = truth.length;
    var problem =
        Problem.of(
                map.minus(out.combine(1, exact, noise / out.norm(wiggle), wiggle)),
                Vectors.filled(n, 1))
            .withBounds(Vectors.filled(n, 0.1), Vectors.filled(n, Double.POSITIVE_INFINITY))
            .withNoiseLevel(noise, 1.5);
    return new RegularisedGaussNewton().solve(problem).orThrow();
  }

  @ParameterizedTest
  @Tag("once")
  @ValueSource(ints = {1500})
  void aConductivityIsRecoveredInAsManyStepsOnEveryMesh(int fine) {
    for (DoubleUnaryOperator shape :
        List.<DoubleUnaryOperator>of(
            x -> 1 + 0.5 * Math.sin(3 * x),
            x -> Math.max(0.1, 1 - 1.5 * Math.exp(-40 * Math.pow(x - 0.25, 2))))) {
      List<Integer> steps = new ArrayList<>();
      for (int n : new int[] {100, fine}) {
        Grid grid = Grid.trapezoid(0, 1, n);
        double[] truth = grid.sample(shape);
        var solution = identify(conduction(grid), truth, Cases.gaussian(new Random(1), n - 2, 1));
        steps.add(solution.iterations());
        assertThat(grid.l2().norm(grid.l2().subtract(solution.point(), truth))).isLessThan(0.15);
      }
      assertThat(steps.get(1)).isCloseTo(steps.get(0), within(2));
    }
    Laws.check(
            conduction(Grid.trapezoid(0, 1, 150)),
            Vectors.tabulate(150, i -> 2 + Math.sin(i / 20.0)))
        .orThrow();
  }

  @Test
  @Tag("slow")
  void andOnTheFinestMesh() {
    aConductivityIsRecoveredInAsManyStepsOnEveryMesh(10_000);
  }

  @Test
  @Tag("slow")
  void andOnASquare() {
    int n = 128;
    double h = 1.0 / (n + 1);
    Grid side = Grid.trapezoid(0, 1, n + 2).interior();
    TensorGrid grid = new TensorGrid(side, side);
    var equation =
        Autodiff.of(
            grid.l2(),
            grid.h1(),
            grid.l2(),
            (u, a, k) -> {
              Real sum = Real.of(0);
              for (int j :
                  new int[] {k - n, k + n, k % n == 0 ? -1 : k - 1, k % n == n - 1 ? -1 : k + 1}) {
                sum =
                    sum.plus(
                        j < 0 || j >= n * n
                            ? u[k].times(a[k]).times(2)
                            : u[k].minus(u[j]).times(a[k].plus(a[j])));
              }
              return sum.div(2 * h * h).minus(10);
            });
    double[] truth =
        grid.sample((x, y) -> 1 + 0.5 * Math.sin(Math.PI * x) * Math.sin(2 * Math.PI * y));
    assertThat(
            grid.l2()
                .norm(
                    grid.l2()
                        .subtract(
                            identify(
                                    ImplicitMap.of(equation, new double[n * n]),
                                    truth,
                                    Cases.gaussian(new Random(1), n * n, 1))
                                .point(),
                            truth)))
        .isLessThan(0.05);
  }

  @Test
  void boundedStepsMeetTheOptimalityConditions() {
    Grid grid = Grid.trapezoid(0, 1, 40);
    double[] data = grid.sample(x -> Math.sin(7 * x)),
        lower = new double[40],
        upper = Vectors.filled(40, 0.8);
    for (GridSpace space : List.of(grid.l2(), grid.h1())) {
      var problem =
          Problem.of(Operators.identity(space).minus(data), Vectors.filled(40, 0.5))
              .withBounds(lower, upper);
      double[] least = SOLVER.solve(problem).orThrow().point();
      for (Solver solver : List.of(new Landweber(), new RegularisedGaussNewton())) {
        assertThat(solver.solve(problem).point()).containsExactly(least, within(1e-6));
      }
    }
  }
}
