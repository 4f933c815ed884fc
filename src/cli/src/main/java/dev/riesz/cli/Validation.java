package dev.riesz.cli;

import dev.riesz.identify.ProcessModel;

/** A model's score on a record that it was not fitted to. */
record Validation(DataFile data, ProcessModel model, double rms, double fitPercent) {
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

  /** Nothing is fitted again. A record that rests at another input rests where the gain puts it. */
  static Validation of(ProcessModel fit, DataFile fitted, DataFile other) {
    double shift = fit.dynamics().gain() * (other.restingInput() - fitted.restingInput());
    var model = new ProcessModel(fit.dynamics(), fit.delay(), fit.offset() + shift);
    return new Validation(
        other, model, model.rms(other.recording()), model.fitPercent(other.recording()));
  }
}
