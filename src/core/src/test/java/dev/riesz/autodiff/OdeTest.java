package dev.riesz.autodiff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.fixtures.Robertson;
import dev.riesz.internal.Vectors;
import dev.riesz.reference.PredatorPrey;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Solver;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.Uncertainty;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Models given by differential equations: their values, their derivatives and fits to them. */
class OdeTest {
  private static final Solver SOLVER = new LevenbergMarquardt();

  @Test
  void robertsonsRatesAreRecovered() {
    double[] times = Robertson.times(), truth = Robertson.rates();
    var model = Robertson.ode().at(EuclideanSpace.of(3), times);
    double[] data =
        Robertson.ode().withTolerance(1e-13).at(EuclideanSpace.of(3), times).apply(truth);
    assertThat(Robertson.ode().at(EuclideanSpace.of(3), 40).apply(truth)[0])
        .isCloseTo(0.7158270687, within(1e-10)); // Hairer and Wanner
    for (double[] off :
        new double[][] {
          {3, 3, 3}, {1 / 3.0, 1 / 3.0, 1 / 3.0}, {3, 1 / 3.0, 3}, {1 / 3.0, 3, 1 / 3.0}
        }) {
      assertThat(
              Vectors.quotient(
                  SOLVER.solve(model.minus(data), Vectors.product(truth, off)).orThrow().point(),
                  truth))
          .containsExactly(Vectors.filled(3, 1), within(1e-6));
    }
  }

  @Test
  void predatorsAndPreyAreFittedWithStandardErrors() {
    var f = PredatorPrey.model().minus(PredatorPrey.data());
    double[] p = SOLVER.solve(f, PredatorPrey.start()).orThrow().point(),
        errors = Uncertainty.of(f, p).standardErrors();
    IntStream.range(0, 6)
        .forEach(
            j ->
                assertThat(p[j])
                    .isCloseTo(
                        PredatorPrey.truth()[j], within(Math.min(3 * errors[j], 0.1 * p[j]))));
  }

  @Test
  void shootingSolvesBlasiussEquation() {
    var slope =
        Ode.of(
                (t, f, p) -> new Real[] {f[1], f[2], f[0].times(f[2]).times(-0.5)},
                p -> new Real[] {Real.of(0), Real.of(0), p[0]})
            .withOutput((t, f, p) -> new Real[] {f[1]})
            .at(EuclideanSpace.of(1), 15);
    var solution = SOLVER.solve(slope.minus(new double[] {1}), new double[] {1});
    assertThat(solution.stopReason()).isEqualTo(StopReason.ROOT);
    assertThat(solution.point()[0]).isCloseTo(0.3320573362, within(1e-10));
  }

  @Test
  void aBlowUpShortensTheStep() {
    var f =
        Ode.of((t, x, p) -> new Real[] {p[0].times(x[0].square())}, 1).at(EuclideanSpace.of(1), 1);
    assertThat(f.isDefinedAt(new double[] {1.5})).isFalse();
    assertThat(SOLVER.solve(f.minus(new double[] {100}), new double[] {0.1}).orThrow().point()[0])
        .isCloseTo(0.99, within(1e-10));
  }

  @Test
  void theDerivativeIsAccurateWhereTheStateRests() {
    var f =
        Ode.of((t, x, p) -> new Real[] {x[1], x[0].times(-400)}, p -> new Real[] {p[0], Real.of(0)})
            .at(EuclideanSpace.of(1), 0, 3, 3);
    assertThat(f.derivative(new double[1]).apply(new double[] {1})[4])
        .isCloseTo(Math.cos(60), within(1e-9));
  }

  @Test
  void aJumpFromRestIsPassed() {
    Ode lag = Ode.of((t, x, p) -> new Real[] {x[0].negate().plus(t < 1.3 ? 0 : 1).div(p[0])}, 0);
    for (Ode ode : List.of(lag, lag.withBreaks(1.3))) {
      var f = ode.at(EuclideanSpace.of(1), 2);
      assertThat(f.apply(new double[] {1})[0]).isCloseTo(1 - Math.exp(-0.7), within(1e-9));
      assertThat(f.derivative(new double[] {1}).apply(new double[] {1})[0])
          .isCloseTo(-0.7 * Math.exp(-0.7), within(1e-9));
    }
  }

  @Test
  void aParameterMayBeAFunctionOfTime() {
    Grid grid = Grid.trapezoid(0, 2, 201);
    double[] nodes = grid.nodes();
    AtomicInteger calls = new AtomicInteger();
    var f =
        Ode.of(
                (t, x, p) -> {
                  calls.incrementAndGet();
                  return new Real[] {x[0].times(Ode.interpolate(nodes, p, t))};
                },
                1)
            .withBreaks(nodes)
            .at(grid.l2(), 1, 2);
    double[] rate = grid.sample(t -> t);
    var j = f.derivative(rate);
    int recorded = calls.get();
    assertThat(j.applyAdjoint(new double[] {0, 1}))
        .containsExactly(Vectors.filled(201, Math.exp(2)), within(1e-8));
    assertThat(calls.get()).isEqualTo(recorded);
  }

  @Test
  void manyStatesAreFactoredSparsely() {
    int n = 100;
    double h = 1.0 / (n + 1), lowest = Math.pow(2 * Math.sin(Math.PI * h / 2) / h, 2);
    var heat =
        Ode.of(
                (t, u, p) ->
                    IntStream.range(0, n)
                        .mapToObj(
                            i ->
                                (i > 0 ? u[i - 1] : Real.of(0))
                                    .plus(i < n - 1 ? u[i + 1] : Real.of(0))
                                    .minus(u[i].times(2))
                                    .times(p[0])
                                    .div(h * h))
                        .toArray(Real[]::new),
                Vectors.tabulate(n, i -> Math.sin(Math.PI * (i + 1) * h)))
            .withOutput((t, u, p) -> new Real[] {u[0].div(Math.sin(Math.PI * h))})
            .at(EuclideanSpace.of(1), 0.1);
    assertThat(heat.derivative(new double[] {2}).apply(new double[] {1})[0])
        .isCloseTo(-0.1 * lowest * Math.exp(-0.2 * lowest), within(1e-10));
  }

  @Test
  void badModelsAreNamed() {
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> Ode.of((t, x, p) -> p, 1, 2).at(EuclideanSpace.of(1), 1).apply(new double[1]))
        .withMessageContaining("the rate returns 1 numbers, but must return 2");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Ode.of((t, x, p) -> p, 1).at(EuclideanSpace.of(1), 2, 1))
        .withMessageContaining("must rise");
  }
}
