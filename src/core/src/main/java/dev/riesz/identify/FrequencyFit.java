package dev.riesz.identify;

import dev.riesz.identify.internal.frequency.WeightedResponse;
import dev.riesz.signal.TransferFunction;
import dev.riesz.solve.Solution;
import java.util.List;
import org.apache.commons.math3.complex.Complex;

/**
 * The model G(s)·e^(−delay·s), fitted to a frequency response.
 *
 * @param dynamics G, stable and with a monic denominator
 * @param delay the dead time
 * @param rms √(mean |measured − model|²), whatever the weights
 * @param fitPercent 100(1 − ‖measured − model‖/‖measured − mean‖)
 * @param solution the solver's account of the final fit, whose residual is weighted
 * @param estimates what {@link Estimate#describe} gives, and then the delay, with standard errors
 * @param warnings the reasons, if any, to doubt the model
 */
public record FrequencyFit(
    TransferFunction dynamics,
    double delay,
    double rms,
    double fitPercent,
    Solution<double[]> solution,
    List<Estimate> estimates,
    List<String> warnings) {
  /** Returns the model's response at a frequency. */
  public Complex at(double omega) {
    return dynamics.at(new Complex(0, omega)).multiply(WeightedResponse.phasor(-omega * delay));
  }
}
