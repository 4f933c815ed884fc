package dev.riesz.identify;

import static dev.riesz.internal.Checks.require;

import dev.riesz.identify.internal.LinearFit;
import dev.riesz.internal.Checks;
import dev.riesz.internal.Polynomials;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.TransferFunction;
import dev.riesz.signal.internal.Lags;
import dev.riesz.signal.internal.Simulation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The model y = offset + G(s)·e^(−delay·s)·(u − u_before).
 *
 * @param dynamics G, which has a pole, and is stable but for at most one pole at exactly 0
 * @param delay the dead time, in the recording's unit of time
 * @param offset the output at rest
 */
public record ProcessModel(TransferFunction dynamics, double delay, double offset) {
  /** Checks that the model can be simulated. */
  public ProcessModel {
    require(
        dynamics.order() > 0 && Polynomials.isHurwitz(stablePart(dynamics)),
        "the dynamics must have a pole, and be stable but for one integrator; but are %s",
        dynamics);
    Checks.nonNegative(delay, "the delay");
    Checks.finite(offset, "the offset");
  }

  /** Returns the denominator without the factor s of an integrator. */
  private static double[] stablePart(TransferFunction g) {
    double[] bottom = g.denominator();
    return bottom[g.order()] == 0 ? Arrays.copyOf(bottom, g.order()) : bottom;
  }

  /** Returns whether the model has a pole at 0. */
  public boolean integrates() {
    return dynamics.denominator()[dynamics.order()] == 0;
  }

  /**
   * Returns the output for a recording's input, from rest, exact to rounding, in time linear in the
   * samples.
   */
  public double[] simulate(Recording recording) {
    double[] top = dynamics.numerator(), bottom = stablePart(dynamics);
    // The T of the integrator 1/(Ts), or 0 for none. It cancels against the weights below.
    double integratorTime = integrates() ? recording.series.duration() : 0;
    // Write G as Σ cₖξₖ in the filters of Lags, behind 1/(Ts) if it integrates. A numerator of the
    // full degree then has one more term, for the feedthrough, which does not take the factor T.
    double[] c =
        Vectors.tabulate(
            top.length,
            k ->
                top[top.length - 1 - k]
                    * (integrates() && k < bottom.length ? integratorTime : 1)
                    / bottom[Math.max(0, bottom.length - 1 - k)]);
    Simulation simulation =
        new Simulation(Lags.of(bottom), c, /* sensitivities= */ false, integratorTime);
    return Vectors.map(
        recording.series.run(simulation, delay, simulation.output())[0], y -> y + offset);
  }

  /**
   * Returns the output for a recording's input, from the initial state that fits the recorded
   * output best. An integrator's level is part of that state.
   */
  public double[] simulateFromBestState(Recording recording) {
    double[] y = simulate(recording);
    List<double[]> columns =
        new ArrayList<>(recording.series.freeResponses(Lags.of(stablePart(dynamics))));
    if (integrates()) {
      columns.add(Vectors.filled(y.length, 1));
    }
    double[] weights =
        LinearFit.of(
                columns, Vectors.combine(1, recording.series.output, -1, y, new double[y.length]))
            .weights();
    for (int k = 0; k < weights.length; k++) {
      Vectors.axpy(weights[k], columns.get(k), y, 0, y.length);
    }
    return y;
  }

  /**
   * Returns the numerator, over the model's monic denominator, of the transform of a free response.
   * That is given as the step response of Σ cₖξₖ, in the filters ξₖ of {@link Lags}, with c₀ = 0,
   * so dropping the constant term divides by s. With an integrator the denominator has that factor
   * s, and the term stays.
   */
  static double[] initialResponse(Lags lags, double[] c, boolean integrates) {
    double[] top = lags.polynomial(Arrays.copyOf(c, lags.order() + 1));
    return Vectors.times(
        1 / lags.denominator()[0], Arrays.copyOf(top, lags.order() + (integrates ? 1 : 0)));
  }

  /** Returns the root mean square of the recorded output less the simulated one. */
  public double rms(Recording recording) {
    double[] y = simulate(recording);
    return Vectors.norm(Vectors.combine(1, recording.series.output, -1, y, y))
        / Math.sqrt(y.length);
  }

  /** Returns 100(1 − ‖y − ŷ‖/‖y − mean‖), for the recorded output y and the simulated output ŷ. */
  public double fitPercent(Recording recording) {
    return 100 * (1 - rms(recording) * Math.sqrt(recording.size()) / recording.series.spread());
  }
}
