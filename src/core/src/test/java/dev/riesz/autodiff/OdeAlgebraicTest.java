package dev.riesz.autodiff;

import static dev.riesz.fixtures.Numbers.integers;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.fixtures.Robertson;
import dev.riesz.internal.Vectors;
import dev.riesz.space.EuclideanSpace;
import java.util.List;
import java.util.function.BinaryOperator;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

/** Models with algebraic states. */
class OdeAlgebraicTest {
  @Test
  void robertsonsKineticsAreTheSameWithTheConservationLaw() {
    Ode.Formula conserving =
        (t, y, k) -> {
          Real decay = k[0].times(y[0]), back = k[2].times(y[1]).times(y[2]);
          return new Real[] {
            back.minus(decay),
            decay.minus(back).minus(k[1].times(y[1].square())),
            y[0].plus(y[1]).plus(y[2]).minus(1)
          };
        };
    Ode kinetics = Ode.of(conserving, 1, 0, 0.5).withAlgebraicStates(2);
    double[] rates = Robertson.rates(), change = Vectors.product(rates, new double[] {1, -2, 3});
    var f = kinetics.at(EuclideanSpace.of(3), Robertson.times());
    var plain = Robertson.ode().at(EuclideanSpace.of(3), Robertson.times());
    double[] values = f.apply(rates),
        expected = plain.apply(rates),
        slopes = f.derivative(rates).apply(change),
        expectedSlopes = plain.derivative(rates).apply(change);
    for (int k = 0; k < values.length; k++) {
      // The third state is 1 less the others, and so has their rounding.
      double allowed = 1e-9 * expected[k] + (k % 3 == 2 ? 1e-15 : 0);
      assertThat(values[k]).isCloseTo(expected[k], within(allowed));
      assertThat(slopes[k]).isCloseTo(expectedSlopes[k], within(10 * allowed));
    }
  }

  @Provide
  Arbitrary<Integer> exponents() {
    return integers(-20, 20);
  }

  /**
   * x′ = −z, 0 = eʷ − 1 − ax, 0 = z − (eʷ − 1): a decay at the rate a, whose equations are in the
   * wrong order.
   */
  @Property(tries = 15)
  void consistentValuesAreFoundInAnyUnits(
      @ForAll("exponents") int first,
      @ForAll("exponents") int second,
      @ForAll("exponents") int equation,
      @ForAll boolean manyParameters) {
    double u = Math.pow(10, first), v = Math.pow(10, second), weight = Math.pow(10, equation);
    Ode.Formula rate =
        (t, x, p) ->
            new Real[] {
              x[1].div(-u),
              x[2].div(v).expm1().minus(p[0].times(x[0])).times(weight),
              x[1].div(u).minus(x[2].div(v).expm1())
            };
    double[] p = Vectors.filled(manyParameters ? 40 : 1, 3);
    var f =
        Ode.of(rate, 1, 0, 20 * v)
            .withAlgebraicStates(1, 2)
            .withOutput((t, x, q) -> new Real[] {x[1].div(u)})
            .at(EuclideanSpace.of(p.length), 0, 2);
    assertThat(f.apply(p)).containsExactly(new double[] {3, 3 * Math.exp(-6)}, within(1e-11));
    assertThat(f.derivative(p).apply(Vectors.unit(p.length, 0)))
        .containsExactly(new double[] {1, -5 * Math.exp(-6)}, within(1e-11));
    assertThat(f.derivative(p).applyAdjoint(new double[] {1, 2})[0])
        .isCloseTo(1 - 10 * Math.exp(-6), within(1e-10));
  }

  @Test
  void anAlgebraicStateJumpsAtABreakAndAtASwitch() {
    Ode.Formula rate =
        (t, x, p) ->
            new Real[] {
              x[1],
              x[1].pow(3)
                  .plus(x[1])
                  .minus(t > 2 ? Real.of(30) : x[0].value() < 1 ? p[0] : Real.of(10))
            };
    var f =
        Ode.of(rate, 0, 0)
            .withAlgebraicStates(1)
            .withBreaks(2)
            .withSwitch((t, x, p) -> new Real[] {x[0].minus(1)})
            .at(EuclideanSpace.of(1), 3);
    assertThat(f.apply(new double[] {2})).containsExactly(new double[] {6, 3}, within(1e-10));
    assertThat(f.derivative(new double[] {2}).apply(new double[] {1}))
        .containsExactly(new double[] {0.5, 0}, within(1e-10));
  }

  @Test
  void aTitrationKeepsToThePositiveSolution() {
    List<BinaryOperator<Real>> balances =
        List.of(
            (acid, h) -> h.minus(h.reciprocal().times(1e-14)).minus(acid),
            (acid, h) -> h.times(h.minus(acid)).minus(1e-14));
    for (BinaryOperator<Real> balance : balances) {
      var f =
          Ode.of((t, x, p) -> new Real[] {p[0].times(-1e-3), balance.apply(x[0], x[1])}, 1e-3, 1e-3)
              .withAlgebraicStates(1)
              .at(EuclideanSpace.of(1), 1.7);
      assertThat(f.apply(new double[] {1})[1])
          .isCloseTo(2e-14 / (7e-4 + Math.sqrt(49e-8 + 4e-14)), withinPercentage(1e-7));
    }
  }

  @Test
  void aResetSeesTheAlgebraicStatesFromBeforeIt() {
    var f =
        Ode.of(
                (t, x, p) ->
                    new Real[] {
                      Real.of(1), Real.of(0), x[2].minus(x[0].value() < 1 ? p[0] : Real.of(5))
                    },
                0,
                0,
                0)
            .withAlgebraicStates(2)
            .withSwitch(
                (t, x, p) -> new Real[] {x[0].minus(1)},
                (t, x, p) -> new Real[] {Real.of(0), x[2], x[2]})
            .at(EuclideanSpace.of(1), 1.5);
    assertThat(f.apply(new double[] {2})).containsExactly(new double[] {0.5, 2, 2}, within(1e-10));
    assertThat(f.derivative(new double[] {2}).apply(new double[] {1}))
        .containsExactly(new double[] {0, 1, 1}, within(1e-10));
  }

  @Test
  void anEquationThatCancelsIsSolvedToItsNoise() {
    double[] p = {1};
    var decay =
        Ode.of((t, x, q) -> new Real[] {x[0].negate(), x[1].exp().minus(1).minus(x[0])}, 1, 0)
            .withAlgebraicStates(1)
            .at(EuclideanSpace.of(1), 20, 21);
    assertThat(decay.apply(p)[3]).isCloseTo(Math.log1p(Math.exp(-21)), within(1e-14));
    var driven =
        Ode.of((t, x, q) -> new Real[] {x[0].exp().minus(1).minus(Math.sin(t))}, 0)
            .withAlgebraicStates(0)
            .at(EuclideanSpace.of(1), 1);
    assertThat(driven.apply(p)[0]).isCloseTo(Math.log1p(Math.sin(1)), within(1e-10));
  }

  @Test
  void equationsThatDoNotDetermineTheirStatesAreNamed() {
    double[] p = {1};
    assertThat(
            Ode.of((t, x, q) -> new Real[] {x[1], x[0].minus(t)}, 0, 0)
                .withAlgebraicStates(1)
                .at(EuclideanSpace.of(1), 1)
                .whyUndefinedAt(p))
        .get()
        .asString()
        .contains("index");
    assertThat(
            Ode.of((t, x, q) -> new Real[] {x[0].square().plus(q[0])}, 3)
                .withAlgebraicStates(0)
                .at(EuclideanSpace.of(1), 1)
                .whyUndefinedAt(p))
        .get()
        .asString()
        .contains("algebraic equations");
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> Ode.of((t, x, q) -> x, 1).withAlgebraicStates(1).at(EuclideanSpace.of(1), 1))
        .withMessageContaining("numbered from 0 to 0");
  }
}
