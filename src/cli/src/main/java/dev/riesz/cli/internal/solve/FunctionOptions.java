package dev.riesz.cli.internal.solve;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.riesz.cli.internal.command.Output;
import dev.riesz.cli.internal.command.Progress;
import dev.riesz.cli.internal.equations.EquationOptions;
import dev.riesz.cli.internal.equations.Quotient;
import dev.riesz.cli.internal.file.WholeFile;
import dev.riesz.formula.Equations;
import dev.riesz.function.FunctionEquation;
import dev.riesz.function.FunctionSolution;
import dev.riesz.function.Refinement;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code riesz solve} for unknown functions, and their call to the library. */
final class FunctionOptions {
  static final String ON_IS_NEEDED =
      "--on is needed: give the variable and its interval, as in --on x=0..1";

  @Option(
      names = "--on",
      paramLabel = "x=A..B",
      description = "Solve for functions of this variable, from A to B. B may be inf.")
  @Nullable String on;

  @Option(
      names = "--at",
      paramLabel = "X1,X2",
      description = "Give the functions and their derivatives at these points.")
  List<String> at = new ArrayList<>();

  @Option(
      names = "--tolerance",
      paramLabel = "T",
      description =
          "The error allowed, relative to each function's largest value (default: 1e-10).")
  @Nullable Double tolerance;

  @Option(
      names = "--save",
      paramLabel = "FILE.csv",
      description = "Write the functions as a table.")
  @Nullable Path save;

  /** Refuses what has a meaning only with --on. */
  void checkUnused(Equations equations) {
    String cause =
        !equations.states().isEmpty()
            ? equations.states().get(0) + "' is a derivative"
            : !at.isEmpty()
                ? "--at is for unknown functions"
                : tolerance != null
                    ? "--tolerance is for unknown functions"
                    : save != null ? "--save is for unknown functions" : null;
    if (cause != null) {
      throw new IllegalArgumentException(cause + ", so " + ON_IS_NEEDED);
    }
  }

  /** Solves for the functions, delivers the report, and returns the exit status. */
  int solve(List<String> texts, Equations equations, EquationOptions options, Output destination)
      throws IOException {
    Span span = Span.parse(Objects.requireNonNull(on), options);
    for (Quotient quotient : Quotient.in(texts)) {
      if (quotient.variable().equals(span.variable())
          && equations.names().contains(quotient.denominator())) {
        throw new IllegalArgumentException(quotient.advice());
      }
    }
    double[] points = span.points(at, options);
    Refinement plain =
        tolerance == null ? new Refinement() : new Refinement().withTolerance(tolerance);
    Refinement refinement = options.timeLimit().map(plain::withTimeLimit).orElse(plain);
    if (save != null) {
      if (!save.toString().toLowerCase(Locale.ROOT).endsWith(".csv")) {
        throw new IllegalArgumentException("the table " + save + " must end in .csv");
      }
      WholeFile.check(save, "table");
    }
    FunctionEquation equation = equations.on(span.variable(), span.from(), span.to());
    FunctionSolution solution;
    try (Progress progress = destination.progress()) {
      progress.accept("solving, and refining the mesh");
      solution = refinement.solve(equation);
    }
    var report = new FunctionReport(texts, span, points, equation, solution);
    if (save != null && !solution.converged()) {
      // Nothing in a table could show that it is no solution.
      report.warn(save + " was not written, since the solve did not converge");
    } else if (save != null) {
      try {
        WholeFile.write(save, report.curves().table().getBytes(UTF_8));
      } catch (IOException e) {
        destination.deliver(report);
        throw new IOException("cannot write the table " + save + ": " + e.getMessage(), e);
      }
    }
    return destination.deliver(report);
  }
}
