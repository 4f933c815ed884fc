package dev.riesz.cli;

import dev.riesz.identify.Reducer;
import dev.riesz.identify.Reduction;
import dev.riesz.signal.Response;
import dev.riesz.signal.TransferFunction;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of {@code riesz reduce}, and its call to the library. */
@Command(
    name = "reduce",
    description = {
      "Find the nearest model of lower order to a stable transfer function.",
      "Coefficients are in descending powers of s: 1,4 is s + 4."
    })
final class ReduceCommand implements Callable<Integer> {
  @Option(names = "--num", required = true, paramLabel = "B", description = "The numerator.")
  String numerator = "";

  @Option(names = "--den", required = true, paramLabel = "A", description = "The denominator.")
  String denominator = "";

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

  @Mixin Output destination = new Output();

  @Override
  public Integer call() throws IOException {
    var system =
        TransferFunction.of(
            Arguments.coefficients("--num", numerator),
            Arguments.coefficients("--den", denominator));
    destination.check(List.of());
    Reducer reducer = new Reducer().withResponse(response);
    reducer = zeros == null ? reducer : reducer.withZeros(zeros);
    reducer = matchGain ? reducer.withMatchedGain() : reducer;
    Reduction result;
    try (Progress progress = destination.progress()) {
      result = reducer.withProgress(progress).reduce(system, order);
    }
    return destination.deliver(new ReduceReport(system, response, result));
  }
}
