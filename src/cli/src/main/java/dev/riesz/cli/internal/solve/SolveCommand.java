package dev.riesz.cli.internal.solve;

import dev.riesz.cli.internal.command.Output;
import dev.riesz.cli.internal.command.Progress;
import dev.riesz.cli.internal.equations.EquationArguments;
import dev.riesz.cli.internal.equations.EquationOptions;
import dev.riesz.cli.internal.equations.Outcome;
import dev.riesz.formula.Equations;
import dev.riesz.formula.Residuals;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The options of {@code riesz solve}, and its call to the library. */
@Command(
    name = "solve",
    preprocessor = EquationArguments.class,
    description = {
      "Solve a system of equations, with no start needed. With --on, solve differential and"
          + " integral equations for functions.",
      "Example: riesz solve \"x^2 + y^2 = 4\" \"exp(x) = y\"",
      "Example: riesz solve \"u'' + exp(u) = 0\" \"u(0) = 0\" \"u(1) = 0\" --on x=0..1 --at 0.5"
    })
public final class SolveCommand implements Callable<Integer> {
  @Parameters(
      arity = "1..*",
      paramLabel = "EQUATION",
      description = "An equation, left = right. Its names are the unknowns.")
  List<String> texts = new ArrayList<>();

  @Option(
      names = "--least-squares",
      description = "Accept a minimum of the sum of squares that is not a root.")
  boolean leastSquares;

  @Mixin FunctionOptions functions = new FunctionOptions();

  @Mixin EquationOptions options = new EquationOptions();

  @Mixin Output destination = new Output();

  @Override
  public Integer call() throws IOException {
    Equations equations = options.parse(texts);
    destination.check(List.of());
    if (functions.on != null) {
      if (leastSquares || options.hasSeed()) {
        throw new IllegalArgumentException(
            (leastSquares ? "--least-squares" : "--seed")
                + " is for unknown numbers alone, and does not go with --on");
      }
      return functions.solve(texts, equations, options, destination);
    }
    functions.checkUnused(equations);
    Residuals system = system(equations);
    Outcome outcome;
    try (Progress progress = destination.progress()) {
      outcome = options.solve(system, system.problem(), progress);
    }
    return destination.deliver(
        new SolveReport(texts, system, leastSquares ? outcome : outcome.requiringRoot()));
  }

  /** Where the library refuses an integral or an unknown with an argument, this points to --on. */
  private Residuals system(Equations equations) {
    try {
      return equations.on(Map.of());
    } catch (IllegalArgumentException e) {
      String text = String.join(";", texts);
      boolean meansFunctions =
          Stream.concat(Stream.of("integral"), equations.names().stream())
              .anyMatch(
                  name ->
                      Pattern.compile("(?U)\\b" + Pattern.quote(name) + "\\s*\\(")
                          .matcher(text)
                          .find());
      throw meansFunctions
          ? new IllegalArgumentException(
              "%s%nFor an unknown function, %s"
                  .formatted(e.getMessage(), FunctionOptions.ON_IS_NEEDED),
              e)
          : e;
    }
  }
}
