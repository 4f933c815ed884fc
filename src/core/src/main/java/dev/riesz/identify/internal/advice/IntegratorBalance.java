package dev.riesz.identify.internal.advice;

import dev.riesz.identify.Fit;
import dev.riesz.identify.Identifier;
import dev.riesz.identify.ProcessModel;
import dev.riesz.identify.Recording;
import dev.riesz.identify.internal.LinearFit;
import dev.riesz.internal.Polynomials;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.TransferFunction;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.OptionalDouble;

/**
 * Finds the input at which an integrating system is at rest. If the input before a recording was
 * not that one, the output holds a ramp that the input's changes do not explain, and the slope of
 * that ramp gives the difference.
 */
public final class IntegratorBalance {
  /** Fewer samples cannot tell a ramp from a transient. */
  private static final int LEAST_SAMPLES = 20;

  /** The answer is confirmed by a second fit, which on longer recordings would take seconds. */
  private static final int MOST_SAMPLES = 40_000;

  /** A pole p with |p| times the duration below this acts as an integrator within the recording. */
  private static final double SLOW_POLE = 0.3;

  /** An integrating fit with no warnings is replaced only if its RMS falls to this share. */
  private static final double RMS_TO_REPLACE_SOUND_FIT = 0.8;

  /** Any other fit gives way to a true integrator even if the RMS rises by this factor. */
  private static final double RMS_TO_REPLACE_IMITATION = 1.5;

  /** A difference below this share of the input's range is not worth reporting. */
  private static final double LEAST_SHIFT = 0.01;

  private IntegratorBalance() {}

  /**
   * The balancing input, if it differs from the one that a fit assumed and a fit with it is good.
   *
   * @param identifier has the settings for the fit that confirms it
   */
  public static OptionalDouble find(Identifier identifier, Recording data, Fit fit) {
    double[] time = data.time();
    TransferFunction dynamics = fit.model().dynamics();
    DoubleSummaryStatistics input = Arrays.stream(data.input()).summaryStatistics();
    double range = input.getMax() - input.getMin();
    if (dynamics.poles().get(0).abs() * (time[time.length - 1] - time[0]) >= SLOW_POLE
        || data.size() < LEAST_SAMPLES
        || data.size() > MOST_SAMPLES
        || range == 0) {
      return OptionalDouble.empty();
    }
    // The slow pole is moved to 0. The other poles are taken to be right already.
    double[] denominator = dynamics.denominator();
    denominator[dynamics.order()] = 0;
    if (!Polynomials.isHurwitz(Arrays.copyOf(denominator, dynamics.order()))) {
      return OptionalDouble.empty();
    }
    var model =
        new ProcessModel(
            TransferFunction.of(dynamics.numerator(), denominator), fit.model().delay(), 0);
    double shift = missingStep(data.withInputBefore(fit.inputBefore()), model);
    if (!Double.isFinite(shift) || Math.abs(shift) <= LEAST_SHIFT * range) {
      return OptionalDouble.empty();
    }
    double balance = fit.inputBefore() - shift;
    Fit balanced =
        identifier
            .withIntegrator(true)
            .withInitialState(true)
            .withZeros(0)
            .fit(data.withInputBefore(balance), Math.max(2, dynamics.order()));
    boolean sound = fit.model().integrates() && fit.warnings().isEmpty();
    return balanced.rms()
            < (sound ? RMS_TO_REPLACE_SOUND_FIT : RMS_TO_REPLACE_IMITATION) * fit.rms()
        ? OptionalDouble.of(balance)
        : OptionalDouble.empty();
  }

  /**
   * The height of the step at the first sample that, added to the input, explains the output best.
   * The output is fitted by a constant, the model's response to the input and its step response.
   */
  private static double missingStep(Recording data, ProcessModel model) {
    double[] toStep = model.simulate(Recording.ofStepResponse(data.time(), data.output())),
        weights =
            LinearFit.of(
                    List.of(model.simulate(data), toStep, Vectors.filled(data.size(), 1)),
                    data.output())
                .weights();
    return weights[1] / weights[0];
  }
}
