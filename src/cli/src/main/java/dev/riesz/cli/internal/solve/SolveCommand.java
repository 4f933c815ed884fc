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
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The options of {@code riesz solve}, and its call to the library. */
@Command(
    name = "solve",
    preprocessor = EquationArguments.class,
    description = {
      "Solve a system of equations, with no start needed.",
      "Example: riesz solve \"x^2 + y^2 = 4\" \"exp(x) = y\""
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

  @Mixin EquationOptions options = new EquationOptions();

  @Mixin Output destination = new Output();

  @Override
  public Integer call() throws IOException {
    Equations equations = options.parse(texts);
    if (!equations.states().isEmpty()) {
      throw new IllegalArgumentException(
          "%s' is a derivative, but riesz solve finds only numbers; riesz fit fits a differential equation to data"
              .formatted(equations.states().get(0)));
    }
    destination.check(List.of());
    Residuals system = equations.on(Map.of());
    Outcome outcome;
    try (Progress progress = destination.progress()) {
      outcome = options.solve(system, system.problem(), progress);
    }
    return destination.deliver(
        new SolveReport(texts, system, leastSquares ? outcome : outcome.requiringRoot()));
  }
}
