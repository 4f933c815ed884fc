package dev.riesz.cli.internal.identify;

import dev.riesz.identify.Fit;
import dev.riesz.identify.ProcessModel;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A model's score on a record ({@link DataFile}) that it was not fitted to.
 *
 * @param model the fitted model, with its offset moved to this record's operating point
 * @param fitPercent 100(1 − ‖y − ŷ‖/‖y − mean‖), for the output y and the simulated output ŷ
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Validation(
    DataFile data, ProcessModel model, double[] simulated, double rms, double fitPercent) {
  /** Refuses two records that differ in their unit of time, or in whether they have an input. */
  static void check(DataFile fitted, DataFile other) {
    String unit = fitted.timeUnit();
    if (!unit.isEmpty()
        && !other.timeUnit().isEmpty()
        && !unit.equalsIgnoreCase(other.timeUnit())) {
      throw new IllegalArgumentException(
          "%s has times in %s, but %s has them in %s"
              .formatted(fitted.path(), unit, other.path(), other.timeUnit()));
    }
    if ((fitted.roles().input() == null) != (other.roles().input() == null)) {
      throw new IllegalArgumentException(
          "only one of %s and %s has an input column".formatted(fitted.path(), other.path()));
    }
  }

  /**
   * Simulates the model on another record. If the model has an initial state or an integrator, the
   * state is estimated afresh, and nothing else is.
   *
   * <p>If the other record rests at another input, the offset moves by the gain times the
   * difference. The fit's own resting input is used instead if the model has an integrator, which
   * is at rest at one input alone, or if the search found a step before the first row.
   *
   * @param fitted the record as it was read, before the search could find a step at its start
   */
  static Validation of(Fit fit, DataFile fitted, DataFile other) {
    ProcessModel found = fit.model();
    DataFile data =
        found.integrates() || fit.inputBefore() != fitted.restingInput()
            ? other.restingAt(fit.inputBefore())
            : other;
    double shift =
        data.restingInput() == fit.inputBefore()
            ? 0
            : found.dynamics().gain() * (data.restingInput() - fit.inputBefore());
    var model = new ProcessModel(found.dynamics(), found.delay(), found.offset() + shift);
    double[] y = data.recording().output(),
        simulated =
            fit.hasInitialState() || found.integrates()
                ? model.simulateFromBestState(data.recording())
                : model.simulate(data.recording());
    double mean = Arrays.stream(y).average().orElseThrow(),
        misfit =
            Math.sqrt(
                IntStream.range(0, y.length)
                    .mapToDouble(i -> Math.pow(y[i] - simulated[i], 2))
                    .sum());
    return new Validation(
        data,
        model,
        simulated,
        misfit / Math.sqrt(y.length),
        100 * (1 - misfit / Math.sqrt(Arrays.stream(y).map(v -> Math.pow(v - mean, 2)).sum())));
  }
}
