package dev.riesz.function;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.signal.SignalSpace;
import dev.riesz.signal.TransferFunction;
import dev.riesz.space.Grid;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class PiecewisePolynomialTest {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  @Property(tries = 100)
  void integralsAndDerivativesAreThoseOfCalculusInAnyUnits(@ForAll long seed) {
    Random random = new Random(seed);
    double unit = Meshes.unit(random), size = Meshes.unit(random);
    Mesh mesh = Meshes.uneven(random, -unit, 2 * unit, 3 + random.nextInt(20));
    var f = Meshes.fit(mesh, 16, x -> size * Math.cos(x / unit));
    double a = random.nextDouble(-1, 2), b = random.nextDouble(-1, 2);
    assertThat(f.integral(a * unit, b * unit) / (size * unit))
        .isCloseTo(Math.sin(b) - Math.sin(a), within(1e-14));
    assertThat(f.integral() / (size * unit)).isCloseTo(Math.sin(2) + Math.sin(1), within(1e-14));
    assertThat(f.antiderivative().at(a * unit) / (size * unit))
        .isCloseTo(Math.sin(a) + Math.sin(1), within(1e-14));
    assertThat(f.derivative().at(a * unit) * unit / size).isCloseTo(-Math.sin(a), within(1e-10));
  }

  @Property(tries = 100)
  void theAntiderivativeInvertsTheDerivativeAtAnyOrigin(@ForAll long seed) {
    Random random = new Random(seed);
    double origin = Meshes.unit(random);
    var f =
        Meshes.rough(random, Meshes.uneven(random, origin, origin + 1, 1 + random.nextInt(9)), 12)
            .continuedBy(random.doubles(1 + random.nextInt(4), -1, 1).toArray());
    double a = origin + random.nextDouble(2), b = origin + random.nextDouble(2);
    var integral = f.antiderivative();
    assertThat(integral.derivative().at(a)).isCloseTo(f.at(a), within(1e-13));
    assertThat(integral.at(b) - integral.at(a)).isCloseTo(f.integral(a, b), within(1e-14));
  }

  @Test
  void aShortIntegralKeepsItsRelativeAccuracy() {
    var f = Meshes.fit(Mesh.uniform(0, 1, 2), 16, Math::exp).continuedBy(0, 1);
    assertThat(f.integral(0.75, 0.75 + 0x1p-50))
        .isCloseTo(Math.exp(0.75) * 0x1p-50, withinPercentage(1e-12));
    assertThat(f.integral(1e15 + 1, 1e15 + 2)).isCloseTo(1e15 + 0.5, withinPercentage(1e-13));
    var singular = Meshes.fit(Meshes.graded(1, 100), 20, x -> 1 / Math.sqrt(x));
    assertThat(singular.integral()).isCloseTo(2, within(1e-14));
  }

  @Test
  void onlyAContinuationByZeroHasAFiniteIntegral() {
    var f = PiecewisePolynomial.of(Mesh.of(0, 2), new double[] {3});
    assertThat(f.continuedBy(0, 0).integral()).isEqualTo(6);
    assertThat(f.continuedBy(0).antiderivative().at(INFINITY)).isEqualTo(6);
    assertThat(f.continuedBy(1e-300).integral()).isEqualTo(INFINITY);
    assertThat(f.continuedBy(5, -1, 0).integral()).isEqualTo(-INFINITY);
    assertThat(f.continuedBy(1).integral(INFINITY, 1)).isEqualTo(-INFINITY);
    assertThat(f.continuedBy(1).integral(INFINITY, INFINITY)).isZero();
    assertThat(f.continuedBy(1).derivative().derivative().to()).isEqualTo(INFINITY);
    assertThat(f.continuedBy(1).at(2)).isEqualTo(1);
  }

  @Test
  void itIsSampledOntoAGrid() {
    var f = Meshes.fit(Mesh.uniform(0.1, 0.7, 3), 16, Math::exp);
    for (Grid grid : new Grid[] {Grid.trapezoid(0.1, 0.7, 31), Grid.gaussLegendre(0.1, 0.7, 9)}) {
      assertThat(grid.sample(f)).containsExactly(grid.sample(Math::exp), within(1e-14));
    }
  }

  @Test
  void itIsSampledOntoASignalSpace() {
    var f = Meshes.fit(Mesh.uniform(0, 40, 20), 16, t -> Math.exp(-t) * Math.sin(t));
    SignalSpace signals = SignalSpace.of(1.5, 128);
    var transform = TransferFunction.of(new double[] {1}, new double[] {1, 2, 2});
    assertThat(signals.signalOf(f.continuedBy(0)))
        .containsExactly(signals.signal(transform), within(1e-13));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> signals.signalOf(f))
        .withMessageContaining("outside the interval from 0.0 to 40.0");
  }

  @Test
  void aLimitOutsideTheIntervalIsRefused() {
    var f = PiecewisePolynomial.of(Mesh.of(0, 1), new double[] {1});
    for (double limit : new double[] {-1, 2, Double.NaN}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> f.integral(0, limit))
          .withMessageContaining("outside");
    }
  }
}
