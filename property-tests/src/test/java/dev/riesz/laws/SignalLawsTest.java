package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.signal.ModelError;
import dev.riesz.signal.Response;
import dev.riesz.signal.SignalSpace;
import dev.riesz.signal.TransferFunction;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** The laws of L²(0, ∞), for random stable systems on every time scale. */
class SignalLawsTest {
  @TestFactory
  Stream<DynamicTest> parseval() {
    return Cases.atEveryScale(
        (random, frequency) -> {
          var f = Generators.stableTransferFunction(random, 4, frequency);
          var g = Generators.stableTransferFunction(random, 3, frequency);
          SignalSpace space = SignalSpace.forPoles(1e-13, f, g);
          double[] x = space.signal(f), y = space.signal(g);
          // The trapezoid rule in log ω shares nothing with the Cayley grid. The poles lie at least
          // 0.05 from its line, so its error is about exp(−2π·0.05/step).
          double step = 0.008, integral = 0;
          for (int k = -5000; k <= 5000; k++) {
            Complex s = new Complex(0, frequency * Math.exp(k * step));
            integral += f.at(s).multiply(g.at(s).conjugate()).getReal() * s.getImaginary() * step;
          }
          assertThat(space.inner(x, y))
              .isCloseTo(integral / Math.PI, within(1e-11 * space.norm(x) * space.norm(y)));
        });
  }

  @TestFactory
  Stream<DynamicTest> filters() {
    return Cases.atEveryScale(
        (random, frequency) -> {
          var system = Generators.stableTransferFunction(random, 3, frequency);
          // The adjoint is exact on any grid, even one that is too coarse for the system.
          for (int size : new int[] {4, 256}) {
            Cases.passes(system, Laws.check(SignalSpace.of(frequency, size).operator(system)));
          }
        });
  }

  @TestFactory
  Stream<DynamicTest> modelError() {
    return Cases.atEveryScale(
        (random, gain) -> {
          var system =
              TransferFunction.of(new double[] {gain, 4 * gain}, new double[] {1, 6, 11, 6});
          var start =
              TransferFunction.of(
                  new double[] {gain * random.nextDouble(0.1, 1), gain},
                  new double[] {1, random.nextDouble(2, 4), random.nextDouble(1, 3)});
          for (Response response : Response.values()) {
            ModelError free = ModelError.of(system, start, response);
            for (ModelError f : List.of(free, free.withFixedNumerator(), free.withMatchedGain())) {
              Cases.passes(response + " of " + start, Laws.check(f, f.start()));
            }
          }
        });
  }
}
