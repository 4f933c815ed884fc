package dev.riesz.cli.internal.identify;

import dev.riesz.cli.internal.command.Json;
import dev.riesz.cli.internal.command.ModelText;
import dev.riesz.cli.internal.table.Column;
import dev.riesz.cli.internal.table.Roles;
import dev.riesz.cli.internal.table.Samples;
import dev.riesz.cli.internal.table.Selection;
import dev.riesz.cli.internal.table.Table;
import dev.riesz.identify.Recording;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A record: an input and an output sampled in time, as a {@link Recording}, with where it came
 * from.
 *
 * @param restingInput the input before the first sample
 */
record DataFile(
    Path path,
    Roles roles,
    String timeSource,
    String timeUnit,
    Recording recording,
    double restingInput,
    List<String> warnings) {

  /**
   * Takes a record from a table, and refuses one whose output or input never changes.
   *
   * @param inputBefore the user's value of the input before the first row, or null
   * @param mayBeStep whether a constant input other than 0 may be taken as a step from 0 just
   *     before the first row
   */
  static DataFile of(
      Path path,
      Table table,
      Selection selection,
      @Nullable Double inputBefore,
      boolean mayBeStep) {
    Samples samples = Samples.of(table, selection);
    Roles roles = samples.roles();
    double[] u = samples.input();
    List<String> warnings = new ArrayList<>(samples.warnings());
    if (isAlways(samples.output(), samples.output()[0])) {
      throw new IllegalArgumentException(
          "the output, " + roles.output() + ", is constant, so there is nothing to fit");
    }
    if (roles.input() == null && inputBefore != null) {
      throw new IllegalArgumentException("--input-before needs an input column");
    }
    Double before = inputBefore;
    if (before == null && mayBeStep && u[0] != 0 && isAlways(u, u[0])) {
      before = 0.0;
      warnings.add(
          "the input is constant, so it was taken to have stepped from 0 just before the first row;"
              + " if it came from another value, give --input-before");
    }
    double resting = before == null ? u[0] : before;
    if (roles.input() != null && isAlways(u, resting)) {
      throw new IllegalArgumentException(
          "the input, "
              + roles.input()
              + ", is constant; if it was stepped as the record began, give its earlier value with"
              + " --input-before");
    }
    Recording recording =
        roles.input() == null
            ? Recording.ofStepResponse(samples.time(), samples.output())
            : Recording.of(samples.time(), u, samples.output());
    return new DataFile(
        path,
        roles,
        samples.timeSource(),
        samples.timeUnit(),
        before == null ? recording : recording.withInputBefore(before),
        resting,
        warnings.stream().map(w -> path.getFileName() + ": " + w).toList());
  }

  /** Returns the same record with another input before its first row. */
  DataFile restingAt(double input) {
    return roles.input() == null
        ? this
        : new DataFile(
            path, roles, timeSource, timeUnit, recording.withInputBefore(input), input, warnings);
  }

  private static boolean isAlways(double[] values, double value) {
    return Arrays.stream(values).allMatch(x -> x == value);
  }

  Json columns() {
    return new Json()
        .put("time", json(roles.time()))
        .put("input", json(roles.input()))
        .put("output", json(roles.output()));
  }

  static @Nullable Json json(@Nullable Column column) {
    return column == null
        ? null
        : new Json().put("number", column.number()).put("name", column.name());
  }

  /** Returns the lines of the report that say how the file was read. */
  String describe() {
    return "%s: %d rows%n  time    %s%s%n  input   %s%n  output  %s%n"
        .formatted(
            path,
            recording.size(),
            timeSource,
            timeUnit.isEmpty() ? "" : ", in " + timeUnit,
            roles.input() == null
                ? "none, so a unit step at the first row"
                : roles.input()
                    + ", at "
                    + ModelText.number(restingInput)
                    + " before the first row",
            roles.output());
  }
}
