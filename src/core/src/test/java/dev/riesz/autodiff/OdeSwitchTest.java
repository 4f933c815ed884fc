package dev.riesz.autodiff;

import static dev.riesz.fixtures.Numbers.integers;
import static dev.riesz.fixtures.Numbers.uniform;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Solution;
import dev.riesz.solve.Solver;
import dev.riesz.solve.Uncertainty;
import dev.riesz.space.EuclideanSpace;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

/** Rates and states that jump. */
class OdeSwitchTest {
  private static final double[] ONE = {1};

  private static void gives(Ode ode, double time, double[] p, double value, double... gradient) {
    var f = ode.at(EuclideanSpace.of(p.length), time);
    assertThat(f.apply(p)[0]).isCloseTo(value, within(1e-9));
    assertThat(
            f.derivative(p)
                .applyAdjoint(
                    Vectors.unit(f.codomain().coordinates().orElseThrow().dimension(), 0)))
        .containsExactly(gradient, within(1e-9));
  }

  private static void asksForASwitch(Ode ode, double... times) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ode.at(EuclideanSpace.of(1), times).derivative(ONE))
        .withMessageContaining("withSwitch");
  }

  private static Ode ball() {
    Ode ball =
        Ode.of((t, x, p) -> new Real[] {x[1], p[0].negate()}, 2, 0)
            .withSwitch(
                (t, x, p) -> new Real[] {x[0]},
                (t, x, p) -> new Real[] {x[0], x[1].times(p[1]).negate()});
    return ball.withOutput((t, x, p) -> new Real[] {x[0]});
  }

  /** The height of that ball, bounce by bounce. */
  private static Real height(double t, Real gravity, Real restitution) {
    Real landing = gravity.reciprocal().times(4).sqrt(), speed = landing.times(gravity);
    if (t <= landing.value()) {
      return gravity.times(-t * t / 2).plus(2);
    }
    while (true) {
      speed = speed.times(restitution);
      Real flown = landing.negate().plus(t);
      landing = landing.plus(speed.times(2).div(gravity));
      if (t <= landing.value()) {
        return flown.times(speed.minus(gravity.times(flown).div(2)));
      }
    }
  }

  @Test
  void aJumpAtALevelMovesWithTheParameters() {
    Ode tank =
        Ode.of((t, x, p) -> new Real[] {x[0].value() < 1 ? p[0] : Real.of(3)}, 0)
            .withSwitch((t, x, p) -> new Real[] {x[0].minus(1)});
    gives(tank, 2, ONE, 4, 3);
  }

  @Test
  void aJumpAtATimeThatIsAParameterIsToldFromABreakAtThatTime() {
    Ode valve =
        Ode.of((t, x, p) -> new Real[] {Real.of((t < p[0].value() ? 1 : 3) + (t < 1 ? 0 : 10))}, 0)
            .withSwitch((t, x, p) -> new Real[] {p[0].minus(t)});
    gives(valve.withBreaks(1), 2, ONE, 14, -2);
    gives(valve.withBreaks(1), 2, new double[] {0.5}, 15, -2);
  }

  @Test
  void twoSwitchesAtOneTimeKeepTheirOwnDerivatives() {
    Ode valves =
        Ode.of(
                (t, x, p) ->
                    new Real[] {Real.of((t < p[0].value() ? 0 : 1) + (t < p[1].value() ? 0 : 5))},
                0)
            .withSwitch((t, x, p) -> new Real[] {p[0].minus(t), p[1].minus(t)});
    gives(valves, 2, new double[] {1, 1}, 6, -1, -5);
  }

  @Test
  void aDoseComesAfterAnOutputAtItsTime() {
    Ode dose =
        Ode.of((t, x, p) -> new Real[] {x[0].negate()}, 0)
            .withSwitch(
                (t, x, p) -> new Real[] {p[0].minus(t)},
                (t, x, p) -> new Real[] {x[0].plus(t * t)});
    gives(dose, 2, ONE, Math.exp(-1), 3 * Math.exp(-1));
    assertThat(dose.at(EuclideanSpace.of(1), 1, 2).apply(ONE))
        .containsExactly(new double[] {0, Math.exp(-1)}, within(1e-10));
  }

  @Test
  void aConditionMayBeAProductOrEndJustBeyondItsSurface() {
    Ode product =
        Ode.of((t, x, p) -> new Real[] {x[0].value() < 0 ? p[0] : Real.of(3)}, -1)
            .withSwitch((t, x, p) -> new Real[] {p[0].times(x[0])});
    gives(product, 2, ONE, 3, 3);
    Ode logarithm =
        Ode.of((t, x, p) -> new Real[] {p[0].negate()}, 1)
            .withSwitch(
                (t, x, p) -> new Real[] {x[0].log().plus(5)}, (t, x, p) -> new Real[] {Real.of(1)});
    gives(logarithm, 2.5, ONE, 1 - 2.5 + 2 * (1 - Math.exp(-5)), -2.5);
  }

  @Test
  void aConditionThatJumpsAtABreakDoesNotMove() {
    Ode refill =
        Ode.of((t, x, p) -> new Real[] {x[0].times(p[0]).negate()}, 1)
            .withBreaks(1)
            .withSwitch(
                (t, x, p) -> new Real[] {x[0].minus(t < 1 ? 0.1 : 0.9)},
                (t, x, p) -> new Real[] {x[0].plus(1)});
    gives(
        refill,
        1.2,
        new double[] {0.5},
        Math.exp(-0.6) + Math.exp(-0.1),
        -1.2 * Math.exp(-0.6) - 0.2 * Math.exp(-0.1));
  }

  @Test
  void resetsThatMoveEachOthersConditionHaveAValueButNoDerivative() {
    Ode.Formula full = (t, x, p) -> new Real[] {x[1].minus(1)};
    var f =
        Ode.of((t, x, p) -> new Real[] {Real.of(0), p[0]}, 0, 0)
            .withSwitch(full, (t, x, p) -> new Real[] {x[0], Real.of(0)})
            .withSwitch(full, (t, x, p) -> new Real[] {x[0].plus(1), x[1]})
            .at(EuclideanSpace.of(1), 2.5);
    assertThat(f.apply(ONE)).containsExactly(new double[] {2, 0.5}, within(1e-10));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> f.derivative(ONE))
        .withMessageContaining("Join their resets");
  }

  @Test
  void anUndeclaredPulseThatIsShortBesideItsDateIsRefused() {
    var f =
        Ode.of(
                (t, x, p) ->
                    new Real[] {
                      x[0].times(-0.1).plus(t > p[0].value() && t < p[0].value() + 0.5 ? 1 : 0)
                    },
                0)
            .withStartTime(2009.5)
            .at(EuclideanSpace.of(1), 2012);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> f.derivative(new double[] {2010}))
        .withMessageContaining("withSwitch");
  }

  @Test
  void longStepsMissNoPeriodicDose() {
    Ode count =
        Ode.of((t, x, p) -> new Real[] {Real.of(0)}, 0)
            .withSwitch(
                (t, x, p) -> new Real[] {Real.of(Math.sin(Math.PI * t))},
                (t, x, p) -> new Real[] {x[0].plus(p[0])});
    gives(count, 64.5, ONE, 64, 64);
    gives(count, 1024.5, ONE, 1024, 1024);
  }

  @Test
  void anUndeclaredJumpThatMovesIsRefused() {
    Ode level = Ode.of((t, x, p) -> new Real[] {x[0].value() < 1 ? p[0] : Real.of(3)}, 0),
        time = Ode.of((t, x, p) -> new Real[] {Real.of(t < p[0].value() ? 1 : 3)}, 0);
    for (Ode ode : List.of(level, time)) {
      asksForASwitch(ode, 2);
      asksForASwitch(ode, 1, 2);
      asksForASwitch(ode.withBreaks(1), 2);
      asksForASwitch(ode.withSwitch((t, x, p) -> new Real[] {x[0].minus(0.5)}), 2);
    }
    asksForASwitch(
        Ode.of(
            (t, x, p) ->
                new Real[] {x[0].minus(1.1).div(x[0].minus(1.1).abs()).plus(p[0].times(2))},
            0),
        2);
    Solution<double[]> fit =
        new LevenbergMarquardt()
            .solve(level.at(EuclideanSpace.of(1), 2).minus(new double[] {3}), ONE);
    assertThat(fit.converged()).isFalse();
    assertThat(fit.message()).contains("withSwitch");
  }

  @Test
  void aKinkOrAThresholdThatIsNotReachedNeedsNoSwitch() {
    gives(
        Ode.of((t, x, p) -> new Real[] {x[0].max(Real.of(1)).times(p[0])}, 0),
        2,
        ONE,
        Math.E,
        2 * Math.E);
    gives(
        Ode.of((t, x, p) -> new Real[] {x[0].value() < 1.0001 ? p[0].minus(x[0]) : Real.of(3)}, 0),
        20,
        ONE,
        -Math.expm1(-20),
        -Math.expm1(-20));
  }

  @Test
  void slidingAndAccumulationAreNamed() {
    Ode relay =
        Ode.of((t, x, p) -> new Real[] {x[0].value() > 0 ? p[0].negate() : p[0]}, 1)
            .withSwitch((t, x, p) -> x);
    assertThat(relay.at(EuclideanSpace.of(1), 2).whyUndefinedAt(ONE))
        .get()
        .asString()
        .contains("t = 1.0", "slides");
    assertThat(ball().at(EuclideanSpace.of(2), 4).whyUndefinedAt(new double[] {4, 0.5}))
        .get()
        .asString()
        .contains("accumulate at t = 3.0");
  }

  @Test
  void gravityAndRestitutionAreRecoveredFromThreeBounces() {
    double[] times = Vectors.tabulate(60, k -> 0.05 * (k + 1)), truth = {9.81, 0.8};
    Random random = new Random(1);
    double[]
        exact = Vectors.map(times, t -> height(t, Real.of(truth[0]), Real.of(truth[1])).value()),
        simulated = Vectors.map(exact, h -> h + 0.005 * random.nextGaussian());
    var model = ball().at(EuclideanSpace.of(2), times);
    Solver solver = new LevenbergMarquardt();
    assertThat(solver.solve(model.minus(exact), new double[] {9, 0.85}).orThrow().point())
        .containsExactly(truth, within(1e-9));
    double[] p = solver.solve(model.minus(simulated), new double[] {9, 0.85}).orThrow().point(),
        errors = Uncertainty.of(model.minus(simulated), p).standardErrors();
    for (int j = 0; j < 2; j++) {
      assertThat(p[j]).isCloseTo(truth[j], within(Math.min(3 * errors[j], 0.005 * truth[j])));
    }
  }

  @Provide
  Arbitrary<Integer> exponents() {
    return integers(-20, 20);
  }

  @Provide
  Arbitrary<Double> restitutions() {
    return uniform(0.7, 1);
  }

  @Property(tries = 20)
  void bouncesAreRightInAnyUnitsAndThroughTheAdjoint(
      @ForAll("exponents") int length,
      @ForAll("exponents") int speed,
      @ForAll("exponents") int time,
      @ForAll("restitutions") double restitution,
      @ForAll boolean manyParameters) {
    double metre = Math.pow(10, length), pace = Math.pow(10, speed), second = Math.pow(10, time);
    double[] times = {0.41, 1.37, 2.93}, p = Vectors.filled(manyParameters ? 40 : 2, restitution);
    p[0] = 9.81;
    var f =
        Ode.of(
                (t, x, q) ->
                    new Real[] {x[1].times(metre / pace / second), q[0].times(-pace / second)},
                7 * metre,
                0)
            .withSwitch(
                (t, x, q) -> new Real[] {x[0].minus(5 * metre)},
                (t, x, q) -> new Real[] {x[0], x[1].times(q[1]).negate()})
            .withOutput((t, x, q) -> new Real[] {x[0].div(metre).minus(5)})
            .at(EuclideanSpace.of(p.length), Vectors.times(second, times));
    var exact = Autodiff.of(f.domain(), f.codomain(), (q, i) -> height(times[i], q[0], q[1]));
    double[] weights = {1, -2, 3}, change = Vectors.filled(p.length, 1);
    assertThat(f.apply(p)).containsExactly(exact.apply(p), within(1e-9));
    assertThat(f.derivative(p).apply(change))
        .containsExactly(exact.derivative(p).apply(change), within(1e-8));
    assertThat(f.derivative(p).applyAdjoint(weights))
        .containsExactly(exact.derivative(p).applyAdjoint(weights), within(1e-8));
  }
}
