package dev.riesz.autodiff;

import static dev.riesz.fixtures.Numbers.integers;
import static dev.riesz.fixtures.Numbers.uniform;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.internal.Vectors;
import dev.riesz.space.EuclideanSpace;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.api.Test;

/** Each state and each derivative is accurate relative to its own size. */
class OdeAccuracyTest {
  private static final double[] ONE = {1};

  /** Checks the first output at p = 1, and its derivative. */
  private static void gives(Ode ode, double time, double value, double slope) {
    var f = ode.at(EuclideanSpace.of(1), time);
    assertThat(f.apply(ONE)[0]).isCloseTo(value, withinPercentage(1e-5));
    assertThat(f.derivative(ONE).apply(ONE)[0]).isCloseTo(slope, withinPercentage(1e-5));
  }

  @Test
  void anInfiniteJacobianAtTheStartIsPassed() {
    Ode ode = Ode.of((t, x, p) -> new Real[] {x[0].sqrt().negate().plus(1).times(p[0])}, 0);
    gives(ode, 1, 0.48760953, 1 - Math.sqrt(0.48760953));
    gives(ode.withStartTime(5), 6, 0.48760953, 1 - Math.sqrt(0.48760953));
  }

  @Test
  void aHugeStateDoesNotLoosenTheOthers() {
    gives(
        Ode.of((t, x, p) -> new Real[] {x[1], x[0].times(p[0]).negate(), Real.of(0)}, 1, 0, 2.5e19),
        100,
        Math.cos(100),
        -50 * Math.sin(100));
  }

  @Test
  void aTinySeedGrowsOnTime() {
    Ode.Formula rate =
        (t, x, p) ->
            new Real[] {x[0].times(x[1]).times(p[0]), x[0].times(x[1]).times(p[0]).negate()};
    gives(Ode.of(rate, 1e-20, 1), Math.log(1e20), 0.5, Math.log(1e20) / 4);
  }

  @Test
  void aStateReturnsFromADeepDip() {
    Ode dip = Ode.of((t, x, p) -> new Real[] {x[0].times((t - 1) / 0.005)}, p -> p);
    gives(dip, 2, 1, 1);
    gives(dip.withTolerance(1e-13), 2, 1, 1);
  }

  @Test
  void theLogarithmOfADecayIsRight() {
    gives(
        Ode.of((t, x, p) -> new Real[] {x[0].times(p[0]).negate()}, 1)
            .withOutput((t, x, p) -> new Real[] {x[0].log()}),
        50,
        -50,
        -50);
  }

  @Test
  void theRateMayBeSingularAtTheStart() {
    Ode.Formula laneEmden =
        (t, x, p) ->
            new Real[] {
              x[1], t == 0 ? x[0].times(p[0]).div(-3) : x[1].times(-2 / t).minus(x[0].times(p[0]))
            };
    gives(Ode.of(laneEmden, 1, 0), 1, Math.sin(1), (Math.cos(1) - Math.sin(1)) / 2);
    gives(Ode.of((t, x, p) -> new Real[] {p[0].div(Math.sqrt(t))}, 0), 1, 2, 2);
  }

  @Test
  void aTransientMayBeShorterThanTheRoundingOfTheTime() {
    gives(
        Ode.of((t, x, p) -> new Real[] {p[0].times(1e50).div(x[0])}, 1e6).withStartTime(1),
        2,
        Math.sqrt(2e50),
        Math.sqrt(2e50) / 2);
  }

  @Test
  void aForcingAtUnixTimesIsAsAccurateAsTheTime() {
    var f =
        Ode.of((t, x, p) -> new Real[] {x[0].negate().plus(Math.sin(t - 1.7e9)).times(p[0])}, 0)
            .withStartTime(1.7e9)
            .at(EuclideanSpace.of(1), 1.7e9 + 20);
    assertThat(f.apply(ONE)[0])
        .isCloseTo((Math.sin(20) - Math.cos(20)) / 2, within(Math.ulp(1.7e9)));
    assertThat(f.derivative(ONE).apply(ONE)[0])
        .isCloseTo(Math.sin(20) / 2, within(Math.ulp(1.7e9)));
  }

  @Test
  void aDecayIntoTheNoiseOfItsRateEndsInFewSteps() {
    var saturating =
        Ode.of((t, x, p) -> new Real[] {x[0].exp().negate().plus(1).times(p[0])}, 1)
            .withMaxSteps(1000)
            .at(EuclideanSpace.of(1), 100);
    assertThat(saturating.apply(ONE)[0]).isCloseTo(0, within(1e-14));
    assertThat(saturating.derivative(ONE).apply(ONE)[0]).isCloseTo(0, within(1e-13));
    var spring =
        Ode.of(
                (t, x, p) ->
                    new Real[] {
                      x[1], x[0].plus(0.981).times(p[0]).times(-10).plus(9.81).minus(x[1])
                    },
                0.1,
                0)
            .withMaxSteps(1500)
            .at(EuclideanSpace.of(1), 200);
    assertThat(spring.apply(ONE)[0]).isCloseTo(0, within(1e-13));
    assertThat(spring.derivative(ONE).apply(ONE)[0]).isCloseTo(-0.981, within(1e-10));
  }

  @Test
  void aTankRunsDryIntoAnother() {
    Ode.Formula rate =
        (t, x, p) -> {
          Real flow = x[1].max(Real.of(0)).sqrt().times(p[0]);
          return new Real[] {flow.times(t), flow.negate()};
        };
    gives(Ode.of(rate, 0, 1), 3, 2 / 3.0, -2 / 3.0);
  }

  @Test
  void noHumpOrShiftIsSteppedOver() {
    double humps = 2 * Math.cos(Math.PI / 6) - Math.PI / 3;
    gives(
        Ode.of((t, x, p) -> new Real[] {p[0].times(-0.5).plus(Math.sin(t)).max(Real.of(0))}, 0)
            .withTolerance(1e-12),
        40 * Math.PI,
        20 * humps,
        -20 * Math.PI / 3);
    gives(
        Ode.of((t, x, p) -> new Real[] {p[0].times(t % 24 >= 8 && t % 24 < 16 ? 1 : 0)}, 0),
        24 * 30,
        240,
        240);
  }

  @Test
  void aDiodeConductsInEveryPeriod() {
    Ode.Formula rate =
        (t, v, p) ->
            new Real[] {
              v[0].negate()
                  .plus(5 * Math.sin(100 * Math.PI * t))
                  .div(0.026)
                  .expm1()
                  .times(1e-9)
                  .minus(v[0].times(p[0]))
            };
    // SciPy's LSODA, with short steps, gives this for the periodic state.
    assertThat(Ode.of(rate, 0).at(EuclideanSpace.of(1), 1).apply(ONE)[0])
        .isCloseTo(4.2981498, within(1e-6));
  }

  @Test
  void aSaturatedDecayTurnsBeforeZero() {
    // x + K·log x = 1 − t, and x is negligible in that at the end.
    var f =
        Ode.of((t, x, p) -> new Real[] {x[0].div(x[0].plus(1e-9)).times(p[0]).negate()}, 1)
            .at(EuclideanSpace.of(1), 2);
    assertThat(f.apply(ONE)[0]).isCloseTo(0, within(1e-280));
  }

  /**
   * Transport at the speed p through n cells, from a step. Cell i then holds a tail of Poisson's
   * distribution.
   */
  private static Ode transport(int n) {
    return Ode.of(
        (t, u, p) ->
            IntStream.range(0, n)
                .mapToObj(i -> u[Math.max(0, i - 1)].minus(u[i]).times(p[0]))
                .toArray(Real[]::new),
        Vectors.unit(n, 0));
  }

  @Test
  void theTailOfAFrontCostsNoStepsUnlessItIsObserved() {
    int n = 25;
    double[] u = transport(n).withMaxSteps(200).at(EuclideanSpace.of(1), 0.5).apply(ONE);
    assertThat(u[3]).isCloseTo(Gamma.regularizedGammaP(3, 0.5), withinPercentage(1e-7));
    var logarithm =
        transport(n)
            .withOutput((t, x, p) -> new Real[] {x[n - 1].log()})
            .at(EuclideanSpace.of(1), 0.5);
    assertThat(logarithm.apply(ONE)[0])
        .isCloseTo(Math.log(Gamma.regularizedGammaP(n - 1, 0.5)), within(1e-7));
  }

  @Test
  void anAbsoluteToleranceSavesTheStepsOfADecay() {
    Ode absorbed =
        Ode.of(
                (t, x, p) -> new Real[] {x[1].times(1e6).minus(x[0].times(p[0])), x[1].times(-1e6)},
                0,
                1)
            .withMaxSteps(200);
    assertThat(absorbed.at(EuclideanSpace.of(1), 3).whyUndefinedAt(ONE))
        .get()
        .asString()
        .contains("withAbsoluteTolerance");
    gives(
        absorbed.withAbsoluteTolerance(0, 1e-12),
        3,
        Math.exp(-3) / (1 - 1e-6),
        Math.exp(-3) * (1e-6 / (1 - 1e-6) - 3) / (1 - 1e-6));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> absorbed.withAbsoluteTolerance(1, 2, 3).at(EuclideanSpace.of(1), 1))
        .withMessageContaining("3 absolute tolerances for 2 states");
  }

  /** A system of two states with a parameter a near 1, and its solution. */
  enum Kind {
    /** Two decays in a chain, the second 1,000 times as fast. */
    STIFF_CHAIN,
    /** An oscillation that dies away by 13 decades. */
    SPIRAL,
    /** An epidemic from a seed of 10⁻⁹. */
    LOGISTIC,
    /** A fall by 20 decades and back, beside a constant. */
    DIP,
    /** A decay of second order, and its product. */
    PAIRING;

    double[] start() {
      return switch (this) {
        case STIFF_CHAIN, SPIRAL, PAIRING -> new double[] {1, 0};
        case LOGISTIC -> new double[] {1e-9, 1 - 1e-9};
        case DIP -> new double[] {1, 1};
      };
    }

    Real[] rate(double t, Real x, Real y, Real a) {
      return switch (this) {
        case STIFF_CHAIN -> new Real[] {x.times(a).negate(), x.times(a).minus(y.times(1000))};
        case SPIRAL -> new Real[] {y.times(a).plus(x).negate(), x.times(a).minus(y)};
        case LOGISTIC -> new Real[] {x.times(y).times(a), x.times(y).times(a).negate()};
        case DIP -> new Real[] {x.times(y).times(a).times(0.4 * (t - 15)), Real.of(0)};
        case PAIRING -> new Real[] {x.square().times(a).negate(), x.square().times(a)};
      };
    }

    Real[] solution(double t, Real a) {
      Real at = a.times(t), decay = at.negate().exp(), odds = decay.times(1e9 - 1);
      return switch (this) {
        case STIFF_CHAIN ->
            new Real[] {
              decay, decay.minus(Math.exp(-1000 * t)).times(a).div(a.negate().plus(1000))
            };
        case SPIRAL -> new Real[] {at.cos().times(Math.exp(-t)), at.sin().times(Math.exp(-t))};
        case LOGISTIC -> new Real[] {odds.plus(1).reciprocal(), odds.div(odds.plus(1))};
        case DIP -> new Real[] {at.times(0.2 * (t - 30)).exp(), Real.of(1)};
        case PAIRING -> new Real[] {at.plus(1).reciprocal(), at.div(at.plus(1))};
      };
    }
  }

  /** A system, with the powers of ten of the units of its two states and its parameter. */
  record Block(Kind kind, double a, int first, int second, int parameter) {
    double unit(int state) {
      return Math.pow(10, state == 0 ? first : second);
    }
  }

  @Provide
  Arbitrary<List<Block>> blocks() {
    return Combinators.combine(
            Arbitraries.of(Kind.class), uniform(0.5, 2), exponents(), exponents(), exponents())
        .as(Block::new)
        .list()
        .ofMinSize(1)
        .ofMaxSize(3);
  }

  @Provide
  Arbitrary<Integer> exponents() {
    return integers(-20, 20);
  }

  @Property(tries = 25)
  void valuesAndDerivativesAreRightInAnyUnits(
      @ForAll("blocks") List<Block> blocks, @ForAll("exponents") int timeExponent) {
    int count = blocks.size();
    double second = Math.pow(10, timeExponent);
    double[] times = {0.7, 11, 29},
        units = Vectors.tabulate(count, b -> Math.pow(10, blocks.get(b).parameter));
    Ode.Formula rate =
        (t, x, p) -> {
          Real[] all = new Real[2 * count];
          for (int b = 0; b < count; b++) {
            Block block = blocks.get(b);
            Real[] own =
                block.kind.rate(
                    t / second,
                    x[2 * b].div(block.unit(0)),
                    x[2 * b + 1].div(block.unit(1)),
                    p[b].div(units[b]));
            all[2 * b] = own[0].times(block.unit(0) / second);
            all[2 * b + 1] = own[1].times(block.unit(1) / second);
          }
          return all;
        };
    var f =
        Ode.of(
                rate,
                Vectors.tabulate(
                    2 * count,
                    i -> blocks.get(i / 2).kind.start()[i % 2] * blocks.get(i / 2).unit(i % 2)))
            .at(EuclideanSpace.of(count), Vectors.times(second, times));
    double[] p = Vectors.tabulate(count, b -> blocks.get(b).a * units[b]),
        values = f.apply(p),
        slopes = f.derivative(p).apply(units);
    for (int k = 0; k < values.length; k++) {
      double t = times[k / (2 * count)];
      Block block = blocks.get(k / 2 % count);
      Real exact = block.kind.solution(t, Real.variable(block.a))[k % 2];
      // An oscillation is judged by its amplitude, since it passes through 0.
      double size = block.kind == Kind.SPIRAL ? Math.exp(-t) : exact.value();
      assertThat(values[k] / block.unit(k % 2))
          .as("output %d", k)
          .isCloseTo(exact.value(), within(1e-9 * size));
      assertThat(slopes[k] / block.unit(k % 2))
          .as("slope %d", k)
          .isCloseTo(exact.factor, within(1e-9 * (size + t * size + Math.abs(exact.factor))));
    }
  }
}
