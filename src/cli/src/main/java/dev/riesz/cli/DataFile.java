package dev.riesz.cli;

import dev.riesz.cli.internal.Column;
import dev.riesz.cli.internal.Roles;
import dev.riesz.cli.internal.Samples;
import dev.riesz.cli.internal.Selection;
import dev.riesz.identify.Recording;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A recording, and where it came from.
 *
 * @param restingInput the input before the first sample
 */
record DataFile(
    Path path,
    Roles roles,
    String timeUnit,
    Recording recording,
    double restingInput,
    List<String> warnings) {

  static DataFile read(Path path, Selection selection, @Nullable Double inputBefore)
      throws IOException {
    if (Files.isDirectory(path) || !Files.isReadable(path)) {
      throw new IOException(
          path
              + (Files.isDirectory(path)
                  ? " is a folder, not a file"
                  : Files.exists(path) ? ": no permission to read it" : ": no such file"));
    }
    try (InputStream in = Files.newInputStream(path)) {
      Samples samples = Samples.read(in, selection, Recording.MAX_SAMPLES);
      return new DataFile(
          path,
          samples.roles(),
          samples.timeUnit(),
          recording(samples, inputBefore),
          inputBefore == null ? samples.input()[0] : inputBefore,
          samples.warnings().stream().map(w -> path.getFileName() + ": " + w).toList());
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(path + ": " + e.getMessage(), e);
    }
  }

  private static Recording recording(Samples samples, @Nullable Double inputBefore) {
    Roles roles = samples.roles();

    if (isAlways(samples.output(), samples.output()[0])) {
      throw new IllegalArgumentException(
          "the output, " + roles.output() + ", is constant, so there is nothing to fit");
    }
    if (roles.input() == null) {
      if (inputBefore != null) {
        throw new IllegalArgumentException("--input-before needs an input column");
      }
      return Recording.ofStepResponse(samples.time(), samples.output());
    }
    double before = inputBefore == null ? samples.input()[0] : inputBefore;
    if (isAlways(samples.input(), before)) {
      throw new IllegalArgumentException(
          "the input, "
              + roles.input()
              + ", is constant; if it was stepped as the record began, give its earlier value with"
              + " --input-before");
    }
    return Recording.of(samples.time(), samples.input(), samples.output()).withInputBefore(before);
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

  private static @Nullable Json json(@Nullable Column column) {
    return column == null
        ? null
        : new Json().put("number", column.number()).put("name", column.name());
  }

  String describe() {
    return "%s: %d rows%n  time    %s%s%n  input   %s%n  output  %s%n"
        .formatted(
            path,
            recording.size(),
            roles.time() == null ? "steps of --sample-time" : roles.time(),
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
