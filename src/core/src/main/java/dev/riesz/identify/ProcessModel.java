package dev.riesz.identify;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.TransferFunction;
import dev.riesz.signal.internal.Lags;
import dev.riesz.signal.internal.Simulation;

/**
 * The model y = offset + G(s)·e^(−delay·s)·(u − u_before).
 *
 * @param dynamics G, which is stable and has a pole
 * @param delay the dead time, in the recording's unit of time
 * @param offset the output at rest
 */
public record ProcessModel(TransferFunction dynamics, double delay, double offset) {
  /** Checks that the model can be simulated. */
  public ProcessModel {
    require(
        dynamics.order() > 0 && dynamics.isStable(),
        "the dynamics must be stable and have a pole, but are %s",
        dynamics);
    Checks.nonNegative(delay, "the delay");
    Checks.finite(offset, "the offset");
  }

  /**
   * Returns the output for a recording's input, exact to rounding, in time linear in the samples.
   */
  public double[] simulate(Recording recording) {
    Simulation simulation =
        new Simulation(
            Lags.of(dynamics.denominator()),
            Lags.weights(dynamics.numerator(), dynamics.denominator()),
            false);
    return Vectors.map(recording.run(simulation, delay, simulation.output())[0], y -> y + offset);
  }

  /** Returns the root mean square of the recorded output less the simulated one. */
  public double rms(Recording recording) {
    double[] y = simulate(recording);
    return Vectors.norm(Vectors.combine(1, recording.output, -1, y, y)) / Math.sqrt(y.length);
  }

  /** Returns 100(1 − ‖y − ŷ‖/‖y − mean‖). */
  public double fitPercent(Recording recording) {
    return 100 * (1 - rms(recording) * Math.sqrt(recording.size()) / recording.spread());
  }
}
