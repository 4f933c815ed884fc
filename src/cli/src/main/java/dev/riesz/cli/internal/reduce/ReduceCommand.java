package dev.riesz.cli.internal.reduce;

import dev.riesz.cli.internal.binary.ModelFile;
import dev.riesz.cli.internal.command.Arguments;
import dev.riesz.cli.internal.command.Output;
import dev.riesz.cli.internal.command.Progress;
import dev.riesz.cli.internal.file.WholeFile;
import dev.riesz.identify.Reducer;
import dev.riesz.identify.Reduction;
import dev.riesz.signal.H2Reducer;
import dev.riesz.signal.Response;
import dev.riesz.signal.StateSpace;
import dev.riesz.signal.TransferFunction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The options of {@code riesz reduce}, and its call to the library. */
@Command(
    name = "reduce",
    description = {
      "Find the nearest model of lower order to a stable state-space model or transfer function.",
      "Coefficients are in descending powers of s: 1,4 is s + 4."
    })
public final class ReduceCommand implements Callable<Integer> {
  @Parameters(
      arity = "0..1",
      paramLabel = "FILE",
      description = "A MATLAB file with A, B, C and perhaps D and E.")
  @Nullable Path file;

  @Option(names = "--num", paramLabel = "B", description = "Or a transfer function's numerator.")
  @Nullable String numerator;

  @Option(names = "--den", paramLabel = "A", description = "And its denominator.")
  @Nullable String denominator;

  @Option(
      names = "--order",
      required = true,
      paramLabel = "R",
      description = "The number of poles to keep.")
  int order;

  @Option(
      names = "--zeros",
      paramLabel = "M",
      description = "The number of zeros (default: R - 1).")
  @Nullable Integer zeros;

  @Option(
      names = "--response",
      paramLabel = "impulse|step",
      description = "Match the impulse response (the default) or the step transient.")
  Response response = Response.IMPULSE;

  @Option(names = "--match-gain", description = "Keep the steady-state gain exactly.")
  boolean matchGain;

  @Option(
      names = "--save",
      paramLabel = "OUT.mat",
      description = "Write the model's A, B, C and D to a MATLAB file.")
  @Nullable Path save;

  @Mixin Output destination = new Output();

  @Override
  public Integer call() throws IOException {
    if (file == null
        ? numerator == null || denominator == null
        : numerator != null || denominator != null) {
      throw new IllegalArgumentException("give a MATLAB file, or else both --num and --den");
    }
    destination.check(file == null ? List.of() : List.of(file));
    if (save != null) {
      if (!save.toString().toLowerCase(Locale.ROOT).endsWith(".mat")) {
        throw new IllegalArgumentException("the model " + save + " must end in .mat");
      }
      if (file != null
          && Files.exists(save)
          && Files.exists(file)
          && Files.isSameFile(save, file)) {
        throw new IllegalArgumentException("--save would overwrite the input " + file);
      }
      WholeFile.check(save, "model");
    }
    return file == null
        ? reduceTransferFunction(
            Objects.requireNonNull(numerator), Objects.requireNonNull(denominator))
        : reduceStateSpace(file);
  }

  private int reduceTransferFunction(String numeratorText, String denominatorText)
      throws IOException {
    var system =
        TransferFunction.of(
            Arguments.coefficients("--num", numeratorText),
            Arguments.coefficients("--den", denominatorText));
    Reducer reducer = new Reducer().withResponse(response);
    reducer = zeros == null ? reducer : reducer.withZeros(zeros);
    reducer = matchGain ? reducer.withMatchedGain() : reducer;
    Reduction result;
    try (Progress progress = destination.progress()) {
      result = reducer.withProgress(progress).reduce(system, order);
    }
    return deliver(
        new ReduceReport(system.cancelUnstablePoles(), response, result),
        () -> StateSpace.of(result.model()));
  }

  private int reduceStateSpace(Path path) throws IOException {
    if (zeros != null || matchGain || response != Response.IMPULSE) {
      throw new IllegalArgumentException(
          "--zeros, --match-gain and --response step are for transfer functions; a state-space"
              + " model is reduced in the H2 norm");
    }
    StateSpace system = Arguments.withFileName(path, () -> ModelFile.read(path));
    H2Reducer.Result result;
    try (Progress progress = destination.progress()) {
      result =
          Arguments.withFileName(
              path, () -> new H2Reducer().withProgress(progress).reduce(system, order));
    }
    return deliver(new StateSpaceReport(path, system, result), result::model);
  }

  /**
   * Saves the model if that was asked for, and delivers the report. The report is printed even if
   * saving fails, and the model is saved even if the plot fails.
   */
  private int deliver(Output.Report report, Supplier<StateSpace> model) throws IOException {
    try {
      if (save != null) {
        ModelFile.write(model.get(), save);
      }
    } catch (IOException e) {
      destination.deliver(report);
      throw new IOException("cannot write the model " + save + ": " + e.getMessage(), e);
    }
    return destination.deliver(report);
  }
}
