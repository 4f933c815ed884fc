package dev.riesz.signal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.fixtures.Stepan;
import dev.riesz.internal.Polynomials;
import dev.riesz.internal.Vectors;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;

class SignalSpaceTest {
  private static TransferFunction lag(double... denominator) {
    return TransferFunction.of(new double[] {1}, denominator);
  }

  private static TransferFunction generated(Random random, double unit) {
    double[] bottom = {1};
    double[] top = {1};
    for (int k = random.nextInt(1, 5); k > 0; k--) {
      double w = unit * Math.exp(random.nextDouble(-2, 2));
      bottom =
          Polynomials.multiply(
              bottom,
              random.nextBoolean()
                  ? new double[] {1, w}
                  : new double[] {1, random.nextDouble(0.1, 2) * w, w * w});
      top =
          k > 1 && random.nextBoolean()
              ? Polynomials.multiply(top, new double[] {1, unit * random.nextGaussian()})
              : top;
    }
    return TransferFunction.of(top, bottom);
  }

  @Test
  void normOfStepansSignal() {
    TransferFunction y = Response.STEP.of(Stepan.SYSTEM);
    SignalSpace space = SignalSpace.forPoles(1e-14, y);
    assertThat(space.inner(space.signal(y), space.signal(y)))
        .isCloseTo(4.59251706681159, withinPercentage(1e-11));
  }

  @Test
  void innerProductAgreesWithTheRouthTable() {
    Random random = new Random(1);
    for (int trial = 0; trial < 200; trial++) {
      double unit = Math.pow(10, random.nextInt(-6, 7));
      TransferFunction f = generated(random, unit);
      TransferFunction g = generated(random, unit);
      SignalSpace space = SignalSpace.forPoles(1e-14, f, g);
      double[] x = space.signal(f);
      double[] y = space.signal(g);
      assertThat(space.inner(x, x)).isCloseTo(ExactNorm.inner(f, f), withinPercentage(1e-11));
      assertThat(space.inner(x, y))
          .isCloseTo(ExactNorm.inner(f, g), within(1e-13 * space.norm(x) * space.norm(y)));
    }
  }

  @Test
  void multiplePolesAndDistantPolesReachTheAccuracy() {
    double[] repeated = {1, 100};
    for (int k = 0; k < 10; k++) {
      repeated = Polynomials.multiply(repeated, new double[] {1, 1});
    }
    for (TransferFunction f :
        List.of(lag(repeated), lag(1, 1e6 + 1, 1e6), lag(1, 1), lag(1, 0.002, 1))) {
      SignalSpace space = SignalSpace.forPoles(1e-12, f);
      double[] fine = SignalSpace.of(space.alpha(), 4 * space.size()).signal(f);
      assertThat(Vectors.norm(fine, space.dimension(), fine.length))
          .as("%s", f)
          .isLessThan(1e-12 * Vectors.norm(fine));
    }
  }

  @Test
  void timeSamplesAndFrequencyResponseOfAKnownSignal() {
    TransferFunction f = lag(1, 0.02, 4.0001); // e^(−0.01t)·sin(2t)/2
    SignalSpace space = SignalSpace.forPoles(1e-13, f);
    double[] signal = space.signal(f);
    double[] times = {0, 0.3, 7, 400, 1e6};
    assertThat(space.timeSamples(signal, times))
        .containsExactly(
            Vectors.map(times, t -> Math.exp(-0.01 * t) * Math.sin(2 * t) / 2), within(1e-11));
    for (double omega : new double[] {0, 1.9, -30}) {
      assertThat(space.frequencyResponse(signal, omega).subtract(f.at(new Complex(0, omega))).abs())
          .isLessThan(1e-11);
    }
    assertThat(space.tail(signal)).isLessThan(1e-11);
    SignalSpace coarse = SignalSpace.of(2, 64);
    assertThat(coarse.tail(coarse.signal(f))).isGreaterThan(0.1);
  }

  @Test
  void systemsActByMultiplicationWithATrueAdjoint() {
    SignalSpace space = SignalSpace.of(1, 256);
    var system = space.operator(lag(1, 3));
    assertThat(system.apply(space.signal(lag(1, 2))))
        .containsExactly(space.signal(lag(1, 5, 6)), within(1e-15));
    double[] x = new Random(1).doubles(128).toArray();
    double[] y = new Random(2).doubles(128).toArray();
    assertThat(space.inner(system.apply(x), y))
        .isCloseTo(space.inner(x, system.applyAdjoint(y)), within(1e-13));
  }

  @Test
  void polesFarApartKeepTheirRelativeAccuracy() {
    List<Complex> poles =
        lag(Polynomials.multiply(
                Polynomials.multiply(new double[] {1, 1e-9}, new double[] {1, 2, 5}),
                new double[] {1, 1e9}))
            .poles();
    List<Complex> exact =
        List.of(new Complex(-1e-9), new Complex(-1, 2), new Complex(-1, -2), new Complex(-1e9));
    assertThat(exact)
        .allMatch(p -> poles.stream().anyMatch(q -> q.subtract(p).abs() < 1e-13 * p.abs()));
  }

  @Test
  void unusableTransferFunctionsAreNamed() {
    TransferFunction good = lag(1, 1);
    TransferFunction biproper = TransferFunction.of(new double[] {1, 2}, new double[] {1, 1});
    assertThatIllegalArgumentException()
        .isThrownBy(() -> TransferFunction.of(new double[] {1, 0, 0}, new double[] {1, 1}))
        .withMessageContaining("improper");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ModelError.of(lag(1, -2), good, Response.STEP))
        .withMessageContainingAll("system is unstable", "2.0");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ModelError.of(good, lag(1, 0, 1), Response.STEP))
        .withMessageContaining("start is unstable");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ModelError.of(good, biproper, Response.IMPULSE))
        .withMessageContaining("start is not strictly proper");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SignalSpace.of(1, 64).signal(lag(1, 0)))
        .withMessageContaining("unstable");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SignalSpace.forPoles(1e-12, lag(1, 1e-9, 1)))
        .withMessageContaining("imaginary axis");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> lag(1, Double.NaN))
        .withMessageContaining("denominator[1]");
  }

  @Test
  void largeTransformsLeaveNoThreadThatDelaysExit() {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    assertThat(SignalSpace.of(1, 1 << 17).signal(lag(1, 1))[0])
        .isCloseTo(Math.sqrt(0.5), within(1e-14));
    assertThat(Thread.getAllStackTraces().keySet())
        .allMatch(t -> t.isDaemon() || before.contains(t));
  }
}
