package dev.riesz.cli.internal.table;

import org.jspecify.annotations.Nullable;

/**
 * What the user asked to read. Null leaves the choice to the file.
 *
 * @param time a column's name, or its number from 1
 * @param input the same, or "none" for a step response
 * @param sampleTime the time between rows, in place of a column of times
 * @param from the first time to keep
 * @param to the last time to keep
 */
public record Selection(
    @Nullable String time,
    @Nullable String input,
    @Nullable String output,
    @Nullable Double sampleTime,
    double from,
    double to) {

  /** Returns the same columns over all time. */
  public Selection unbounded() {
    return new Selection(
        time, input, output, sampleTime, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  }
}
