package dev.riesz.identify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.internal.Vectors;
import dev.riesz.signal.TransferFunction;
import org.junit.jupiter.api.Test;

/** The snippets of docs/transfer-functions.md. */
class TransferGuideTest {
  @Test
  void identification() {
    double[] time = Vectors.tabulate(200, k -> 0.1 * k),
        input = Vectors.map(time, t -> t < 0.95 ? 0 : 1);
    double[] output = Vectors.map(time, t -> t < 1.25 ? 0 : 1 - Math.exp(-(t - 1.25) / 2));
    Recording recording = Recording.of(time, input, output);
    Fit fit = new Identifier().compare(recording, 3).chosen(); // or .fit(recording, poles)
    ProcessModel model = fit.model();
    assertThat(model.delay()).isCloseTo(0.25, within(1e-9));
    assertThat(model.dynamics().denominator()).containsExactly(new double[] {1, 0.5}, within(1e-9));
  }

  @Test
  void reduction() {
    var system = TransferFunction.of(new double[] {1, 4}, new double[] {1, 19, 113, 245, 150});
    Reduction reduction = new Reducer().withMatchedGain().reduce(system, 2);
    assertThat(reduction.model().gain()).isCloseTo(system.gain(), within(1e-16));
    assertThat(reduction.relativeError()).isBetween(0.0392904, 0.045);
  }
}
