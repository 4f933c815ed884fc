package dev.riesz.cli.internal.identify;

import dev.riesz.cli.internal.command.Arguments;
import dev.riesz.cli.internal.command.Formats;
import dev.riesz.cli.internal.command.Output;
import dev.riesz.cli.internal.command.Progress;
import dev.riesz.cli.internal.table.Selection;
import dev.riesz.cli.internal.table.Spectrum;
import dev.riesz.cli.internal.table.Table;
import dev.riesz.identify.Comparison;
import dev.riesz.identify.Fit;
import dev.riesz.identify.FrequencyIdentifier;
import dev.riesz.identify.Identifier;
import dev.riesz.identify.Recording;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The options of {@code riesz identify}, and its call to the library. */
@Command(
    name = "identify",
    description = {
      "Fit a transfer function with dead time to a measured record or frequency response.",
      "Three columns are t, u, y, unless the header says otherwise; two are t, y of a step"
          + " response. A column C is a name, or a number from 1. Times are in the file's unit."
    })
public final class IdentifyCommand implements Callable<Integer> {
  /**
   * The search on a record in time ({@link DataFile}) goes up to this many poles, unless --zeros
   * needs more. Each further order costs more fits.
   */
  private static final int SEARCHED_POLES = 4;

  @Parameters(
      paramLabel = "FILE",
      description = "A table of numbers: text such as CSV or LabVIEW's .lvm, .xlsx, or .mat.")
  Path file = Path.of("");

  @Option(
      names = "--sheet",
      paramLabel = "S",
      description = "The sheet of an .xlsx file (default: the first).")
  @Nullable String sheet;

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
      description =
          "The input before the first row (default: as in that row, unless the search finds a"
              + " step).")
  @Nullable Double inputBefore;

  @Option(names = "--from", paramLabel = "T", description = "Leave out rows before this time.")
  Double from = Double.NEGATIVE_INFINITY;

  @Option(names = "--to", paramLabel = "T", description = "Leave out rows after this time.")
  Double to = Double.POSITIVE_INFINITY;

  @Option(
      names = "--poles",
      paramLabel = "N",
      description =
          "The number of poles (default: search for the simplest model that the data justify).")
  @Nullable Integer poles;

  @Option(
      names = "--zeros",
      paramLabel = "M",
      description = "The number of zeros (default: searched for, or 0 with --poles).")
  @Nullable Integer zeros;

  @Option(
      names = "--integrator",
      negatable = true,
      description = "Put one of the poles at 0, or none.")
  @Nullable Boolean integrator;

  @Option(
      names = "--initial-state",
      negatable = true,
      description = "Estimate the state at the first row, or take it to be at rest.")
  @Nullable Boolean initialState;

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

  @Mixin FrequencyOptions frequencyOptions = new FrequencyOptions();

  @Mixin Output destination = new Output();

  @Override
  public Integer call() throws IOException {
    Selection selection = selection();
    Identifier identifier = identifier();
    destination.check(validate == null ? List.of(file) : List.of(file, validate));
    DataFile data;
    // The block limits the table's scope, so that its memory can be freed before the fit.
    {
      Table table = table(file);
      if (frequencyOptions.anyGiven()
          || (time == null && sampleTime == null && Spectrum.isIn(table))) {
        return fitFrequencyResponse(table);
      }
      data = record(file, table, selection);
    }
    DataFile validationData =
        validate == null ? null : record(validate, table(validate), selection.unbounded());
    if (validationData != null) {
      Validation.check(data, validationData);
    }
    return destination.deliver(fitRecord(identifier, data, validationData));
  }

  /** Fits a record in time, looks for options that would fit it better, and validates the model. */
  private IdentifyReport fitRecord(
      Identifier base, DataFile data, @Nullable DataFile validationData) {
    Comparison result;
    List<String> advice = new ArrayList<>();
    try (Progress progress = destination.progress()) {
      Identifier identifier = base.withProgress(progress);
      if (poles == null) {
        int maxPoles =
            Math.min(Identifier.MAX_POLES, Math.max(SEARCHED_POLES, zeros == null ? 0 : zeros));
        result = identifier.search(data.recording(), maxPoles);
      } else {
        result = new Comparison(List.of(), identifier.fit(data.recording(), poles));
        Advice.onStructure(identifier, data, result.chosen()).ifPresent(advice::add);
      }
      if (inputBefore == null && !Boolean.FALSE.equals(integrator)) {
        Advice.onRestingInput(identifier, data, result.chosen()).ifPresent(advice::add);
      }
      if (input == null && output == null && data.roles().areUnnamed()) {
        Advice.onSwappedColumns(data, result.chosen()).ifPresent(advice::add);
      }
    }
    Fit fit = result.chosen();
    return new IdentifyReport(
        data.restingAt(fit.inputBefore()),
        result.fits(),
        fit,
        validationData == null ? null : Validation.of(fit, data, validationData),
        advice);
  }

  private int fitFrequencyResponse(Table table) throws IOException {
    if (Stream.of(time, input, output, sampleTime, inputBefore, integrator, initialState, validate)
            .anyMatch(Objects::nonNull)
        || Double.isFinite(from)
        || Double.isFinite(to)) {
      throw new IllegalArgumentException(
          file
              + " is read as a frequency response, so of the options for records only --poles,"
              + " --zeros, --delay and --sheet apply");
    }
    Spectrum spectrum =
        Arguments.withFileName(file, () -> Spectrum.of(table, frequencyOptions.choice()));
    destination.warn(spectrum.warnings());
    var identifier =
        zeros == null ? new FrequencyIdentifier() : new FrequencyIdentifier().withZeros(zeros);
    FrequencyReport report;
    try (Progress progress = destination.progress()) {
      report =
          frequencyOptions.fit(
              file,
              spectrum,
              (delay.equalsIgnoreCase("auto")
                      ? identifier
                      : identifier.withDelay(Arguments.delay(delay)))
                  .withProgress(progress),
              poles);
    }
    return destination.deliver(report);
  }

  private Table table(Path path) throws IOException {
    List<String> names =
        Stream.concat(
                Stream.of(time, input, output).filter(Objects::nonNull),
                frequencyOptions.choice().names().stream())
            .toList();
    try (Progress progress = destination.progress()) {
      progress.accept("reading " + path.getFileName());
      return Arguments.withFileName(
          path, () -> Formats.read(path, sheet, names, Recording.MAX_SAMPLES));
    }
  }

  private DataFile record(Path path, Table table, Selection selection) throws IOException {
    DataFile data =
        Arguments.withFileName(
            path, () -> DataFile.of(path, table, selection, inputBefore, poles == null));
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
    Identifier identifier = zeros == null ? new Identifier() : new Identifier().withZeros(zeros);
    identifier = integrator == null ? identifier : identifier.withIntegrator(integrator);
    identifier = initialState == null ? identifier : identifier.withInitialState(initialState);
    return delay.equalsIgnoreCase("auto")
        ? identifier
        : identifier.withDelay(Arguments.delay(delay));
  }
}
