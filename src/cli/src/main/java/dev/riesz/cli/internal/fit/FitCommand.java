package dev.riesz.cli.internal.fit;

import dev.riesz.cli.internal.command.Arguments;
import dev.riesz.cli.internal.command.Formats;
import dev.riesz.cli.internal.command.Output;
import dev.riesz.cli.internal.command.Progress;
import dev.riesz.cli.internal.equations.EquationArguments;
import dev.riesz.cli.internal.equations.EquationOptions;
import dev.riesz.cli.internal.equations.Outcome;
import dev.riesz.cli.internal.equations.Quotient;
import dev.riesz.cli.internal.table.Table;
import dev.riesz.cli.internal.table.Variables;
import dev.riesz.formula.Equations;
import dev.riesz.identify.Recording;
import dev.riesz.solve.Loss;
import dev.riesz.solve.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.TypeConversionException;

/** The options of {@code riesz fit}, and its call to the library. */
@Command(
    name = "fit",
    preprocessor = EquationArguments.class,
    description = {
      "Fit a formula or a differential equation to data, with no start needed.",
      "A name that heads a column is data, and the others are unknowns. A column C is a heading,"
          + " or a number from 1.",
      "Example: riesz fit decay.csv \"y = a*exp(-b*t) + c\" --plot fit.png"
    })
public final class FitCommand implements Callable<Integer> {
  @Parameters(
      index = "0",
      paramLabel = "FILE",
      description = "A table of numbers: text such as CSV or LabVIEW's .lvm, .xlsx, or .mat.")
  Path file = Path.of("");

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "EQUATION",
      description = "An equation, left = right. With a prime, as in \"y' = -k*y\", it is an ODE.")
  List<String> texts = new ArrayList<>();

  @Option(
      names = "--column",
      paramLabel = "NAME=C",
      description = "Take a name's data from this column.")
  List<String> columns = new ArrayList<>();

  @Option(
      names = "--sigma",
      paramLabel = "C",
      description = "The column of each row's known standard deviation.")
  @Nullable String sigma;

  @Option(
      names = "--loss",
      paramLabel = "NAME:SCALE",
      description = "A robust loss, such as huber:0.1; also soft-l1 and cauchy.")
  @Nullable String loss;

  @Option(
      names = "--time",
      paramLabel = "C",
      description = "The column of an ODE's times (default: t or time).")
  @Nullable String time;

  @Option(
      names = "--sample-time",
      paramLabel = "T",
      description = "The time between rows, which gives t in a file with no times.")
  @Nullable Double sampleTime;

  @Option(
      names = "--sheet",
      paramLabel = "S",
      description = "The sheet of an .xlsx file (default: the first).")
  @Nullable String sheet;

  @Mixin EquationOptions options = new EquationOptions();

  @Mixin Output destination = new Output();

  @Override
  public Integer call() throws IOException {
    if (file.toString().contains("=") && !Files.exists(file)) {
      throw new IllegalArgumentException(
          file + ": no such file. The file comes first, and then the equations");
    }
    Equations equations = options.parse(texts);
    Loss robust = loss == null ? null : loss(loss);
    destination.check(List.of(file));
    Model model = model(equations);
    destination.warn(model.warnings());
    Problem<double[], double[]> problem = model.residuals().problem();
    problem = robust == null ? problem : problem.withLoss(robust);
    Outcome outcome;
    try (Progress progress = destination.progress()) {
      outcome = options.solve(model.residuals(), problem, progress);
    }
    return destination.deliver(
        new FitReport(file, texts, loss, model, outcome, new Statistics(model, problem, outcome)));
  }

  /** Reads the file, of which only the columns that the equations use stay in memory. */
  private Model model(Equations equations) throws IOException {
    if (sampleTime != null && (time != null || sampleTime <= 0)) {
      throw new IllegalArgumentException(
          time != null
              ? "give --time or --sample-time, but not both"
              : "--sample-time must be positive, but is " + sampleTime);
    }
    Map<String, String> choices = choices();
    List<String> names =
        Stream.of(
                equations.names().stream(),
                choices.values().stream(),
                Stream.of(time, sigma).filter(Objects::nonNull))
            .flatMap(words -> words)
            .toList();
    try (Progress progress = destination.progress()) {
      progress.accept("reading " + file.getFileName());
      Table table =
          Arguments.withFileName(
              file, () -> Formats.read(file, sheet, names, Recording.MAX_SAMPLES));
      Variables variables =
          Arguments.withFileName(file, () -> new Variables(table, choices, sampleTime));
      refuseQuotients(equations, variables);
      Data data =
          Arguments.withFileName(
              file, () -> new Data(equations, variables, choices.keySet(), time, sigma));
      if (sampleTime != null && data.byName().values().stream().allMatch(v -> v.column() != null)) {
        throw new IllegalArgumentException("--sample-time gives t, which the formula does not use");
      }
      return new Model(equations, data);
    }
  }

  /** Refuses dy/dt where dt would be an unknown, and t is the time or a column. */
  private void refuseQuotients(Equations equations, Variables variables) {
    for (Quotient quotient : Quotient.in(texts)) {
      String step = quotient.denominator(), variable = quotient.variable();
      boolean isTime = Variables.TIME_NAMES.contains(variable);
      if (equations.names().contains(step)
          && variables.named(step).isEmpty()
          && variables.named("d" + quotient.function()).isEmpty()
          && (isTime || variables.named(variable).isPresent())) {
        throw new IllegalArgumentException(
            "%s%s. If %s is meant as an unknown, give it another name"
                .formatted(quotient.advice(), isTime ? "" : ", with --time " + variable, step));
      }
    }
  }

  /** Returns the column that --column gives for each name. */
  private Map<String, String> choices() {
    Map<String, String> choices = new LinkedHashMap<>();
    for (String choice : columns) {
      String[] sides = choice.split("=", 2);
      if (sides.length < 2 || sides[0].isBlank() || sides[1].isBlank()) {
        throw new IllegalArgumentException(
            "--column takes a name and a column, as in t=2 or t=\"Time (s)\", but got " + choice);
      }
      if (choices.put(sides[0].strip(), sides[1].strip()) != null) {
        throw new IllegalArgumentException("--column gives " + sides[0].strip() + " twice");
      }
    }
    return choices;
  }

  private static Loss loss(String text) {
    String usage =
        "--loss takes huber, soft-l1 or cauchy and a positive scale, as in huber:0.1, but ";
    String[] parts = text.split(":", 2);
    double scale;
    try {
      scale = parts.length < 2 ? 0 : Arguments.number(parts[1]);
    } catch (TypeConversionException e) {
      throw new IllegalArgumentException(usage + e.getMessage(), e);
    }
    return switch (scale > 0 ? parts[0].toLowerCase(Locale.ROOT).replaceAll("[-_ ]", "") : "") {
      case "huber" -> Loss.huber(scale);
      case "softl1" -> Loss.softL1(scale);
      case "cauchy" -> Loss.cauchy(scale);
      default -> throw new IllegalArgumentException(usage + "got " + text);
    };
  }
}
