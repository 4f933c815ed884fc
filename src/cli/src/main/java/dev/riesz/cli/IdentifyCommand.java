package dev.riesz.cli;

import dev.riesz.cli.internal.Selection;
import dev.riesz.identify.Comparison;
import dev.riesz.identify.Identifier;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The options of {@code riesz identify}, and its call to the library. */
@Command(
    name = "identify",
    description = {
      "Fit a transfer function with dead time to a measured record.",
      "Three columns are t, u, y, unless the header says otherwise; two are t, y of a step"
          + " response. A column C is a name, or a number from 1. Times are in the file's unit."
    })
final class IdentifyCommand implements Callable<Integer> {
  private static final int COMPARED_POLES = 4;

  @Parameters(paramLabel = "FILE", description = "A table of numbers, such as a CSV file.")
  Path file = Path.of("");

  @Option(names = "--time", paramLabel = "C", description = "The column of times.")
  @Nullable String time;

  @Option(
      names = "--input",
      paramLabel = "C",
      description = "The column of inputs, or none for a unit step.")
  @Nullable String input;

  @Option(names = "--output", paramLabel = "C", description = "The column of outputs.")
  @Nullable String output;

  @Option(
      names = "--sample-time",
      paramLabel = "T",
      description = "The time between rows, for a file with no times.")
  @Nullable Double sampleTime;

  @Option(
      names = "--input-before",
      paramLabel = "U",
      description = "The input before the first row (default: as in that row).")
  @Nullable Double inputBefore;

  @Option(names = "--from", paramLabel = "T", description = "Leave out rows before this time.")
  Double from = Double.NEGATIVE_INFINITY;

  @Option(names = "--to", paramLabel = "T", description = "Leave out rows after this time.")
  Double to = Double.POSITIVE_INFINITY;

  @Option(
      names = "--poles",
      paramLabel = "N",
      description = "The number of poles (default: compare 1 to 4, and choose).")
  @Nullable Integer poles;

  @Option(names = "--zeros", paramLabel = "M", description = "The number of zeros (default: 0).")
  int zeros;

  @Option(
      names = "--delay",
      paramLabel = "auto|none|T",
      description = "Estimate the dead time (the default), omit it, or fix it.")
  String delay = "auto";

  @Option(
      names = "--validate",
      paramLabel = "FILE",
      description = "Also test the model on this record, which has the same columns.")
  @Nullable Path validate;

  @Mixin Output destination = new Output();

  @Override
  public Integer call() throws IOException {
    Selection selection = selection();
    Identifier identifier = identifier();
    destination.check(validate == null ? List.of(file) : List.of(file, validate));
    DataFile data = read(file, selection);
    DataFile other = validate == null ? null : read(validate, selection.unbounded());
    if (other != null) {
      Validation.check(data, other);
    }
    Comparison result;
    try (Progress progress = destination.progress()) {
      identifier = identifier.withProgress(progress);
      if (poles == null) {
        int most = Math.min(Identifier.MAX_POLES, Math.max(COMPARED_POLES, zeros));
        result = identifier.compare(data.recording(), most);
      } else {
        result = new Comparison(List.of(), identifier.fit(data.recording(), poles));
      }
    }
    Validation validation =
        other == null ? null : Validation.of(result.chosen().model(), data, other);
    return destination.deliver(
        new IdentifyReport(data, result.fits(), result.chosen(), validation));
  }

  private DataFile read(Path path, Selection selection) throws IOException {
    DataFile data;
    try (Progress progress = destination.progress()) {
      progress.accept("reading " + path.getFileName());
      data = DataFile.read(path, selection, inputBefore);
    }
    destination.warn(data.warnings());
    return data;
  }

  private Selection selection() {
    if (sampleTime != null && time != null) {
      throw new IllegalArgumentException("give --time or --sample-time, but not both");
    }
    if (sampleTime != null && sampleTime <= 0) {
      throw new IllegalArgumentException("--sample-time must be positive, but is " + sampleTime);
    }
    if (from >= to) {
      throw new IllegalArgumentException("--from must be less than --to");
    }
    return new Selection(time, input, output, sampleTime, from, to);
  }

  private Identifier identifier() {
    if (poles != null && (poles < 1 || poles > Identifier.MAX_POLES)) {
      throw new IllegalArgumentException(
          "--poles must be from 1 to " + Identifier.MAX_POLES + ", but is " + poles);
    }
    Identifier identifier = new Identifier().withZeros(zeros);
    return delay.equalsIgnoreCase("auto")
        ? identifier
        : identifier.withDelay(Arguments.delay(delay));
  }
}
