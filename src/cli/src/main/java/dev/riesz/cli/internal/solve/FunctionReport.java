package dev.riesz.cli.internal.solve;

import static dev.riesz.cli.internal.command.ModelText.count;
import static dev.riesz.cli.internal.command.ModelText.number;
import static dev.riesz.cli.internal.command.ModelText.row;

import dev.riesz.cli.internal.command.Json;
import dev.riesz.cli.internal.command.ModelText;
import dev.riesz.cli.internal.command.Output;
import dev.riesz.cli.plot.Figure;
import dev.riesz.function.FunctionEquation;
import dev.riesz.function.FunctionSolution;
import dev.riesz.function.PiecewisePolynomial;
import dev.riesz.function.Unknown;
import dev.riesz.solve.StopReason;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The result of {@code riesz solve --on}. */
final class FunctionReport implements Output.Report {
  /** The digits of a value where the error is not known, and the fewest where it is. */
  private static final int MIN_DIGITS = 4;

  /** The most digits of a value, as for a system of equations. */
  private static final int MAX_DIGITS = 12;

  /** The share of a function's largest value below which the text gives 0 for its rounding. */
  private static final double ROUNDING = 1e-15;

  private final List<String> texts;
  private final Span span;
  private final double[] asked;
  private final FunctionSolution result;
  private final List<Unknown> functions;
  private final List<Unknown> numbers;
  private final List<String> warnings = new ArrayList<>();

  /**
   * Prepares the report.
   *
   * @param asked the points of --at
   */
  FunctionReport(
      List<String> texts,
      Span span,
      double[] asked,
      FunctionEquation equation,
      FunctionSolution result) {
    this.texts = texts;
    this.span = span;
    this.asked = asked;
    this.result = result;
    functions = equation.unknowns().stream().filter(Unknown::isFunction).toList();
    numbers = equation.unknowns().stream().filter(u -> !u.isFunction()).toList();
  }

  void warn(String warning) {
    warnings.add(warning);
  }

  @Override
  public StopReason stopReason() {
    return result.stopReason();
  }

  @Override
  public String message() {
    return result.message();
  }

  @Override
  public List<String> warnings() {
    return warnings;
  }

  @Override
  public String text() {
    var text = new StringBuilder();
    equations().forEach(e -> text.append(e).append(System.lineSeparator()));
    text.append(row("variable", span.toString()))
        .append(row("unknown functions", names(functions)));
    if (!numbers.isEmpty()) {
      text.append(row("unknown numbers", names(numbers)));
    }
    OptionalDouble error = result.errorEstimate();
    text.append(
        "%n%s%n"
            .formatted(
                result.converged()
                    ? "A solution"
                    : error.isPresent()
                        ? "Not converged. The best approximation, which misses the tolerance"
                        : "No solution was found"));
    if (isChecked()) {
      numbers.forEach(p -> text.append(row(p.name(), number(result.number(p), digits()))));
      text.append(
          row(
              "estimated error",
              number(error.getAsDouble(), 2)
                  + " of each unknown's size; derivatives may be less accurate"));
    }
    text.append(
        row(
            "mesh",
            count(result.mesh().pieces(), "piece") + ", " + count(result.size(), "unknown")));
    if (isChecked()) {
      functions.forEach(u -> text.append(System.lineSeparator()).append(describe(u)));
    }
    return text.toString().stripTrailing();
  }

  /** The values of an attempt that has no estimate of its error say nothing, and are withheld. */
  private boolean isChecked() {
    return result.errorEstimate().isPresent();
  }

  private double ifChecked(double value) {
    return isChecked() ? value : Double.NaN;
  }

  private List<String> equations() {
    return texts.stream().map(text -> text.strip().replaceAll("\\s+", " ")).toList();
  }

  private static String names(List<Unknown> unknowns) {
    return unknowns.stream().map(Unknown::name).collect(Collectors.joining(", "));
  }

  /** Returns the digits that the estimated error leaves to the largest value. */
  private int digits() {
    double known = -Math.log10(result.errorEstimate().orElse(1));
    return (int) Math.max(MIN_DIGITS, Math.min(MAX_DIGITS, known));
  }

  /** Returns a table of a function and its derivatives at the ends and at --at, and its range. */
  private String describe(Unknown function) {
    // At a singular end the highest derivative may have no value, so it is given only on request.
    int atEnds = Math.max(1, function.order());
    List<Unknown> columns =
        withDerivatives(function).subList(0, asked.length > 0 ? function.order() + 1 : atEnds);
    List<PiecewisePolynomial> curves = columns.stream().map(result::function).toList();
    PiecewisePolynomial f = curves.get(0);
    double last = f.mesh().breakAt(f.mesh().pieces());
    double size = Math.max(f.at(Math.min(last, f.argMax())), -f.at(Math.min(last, f.argMin())));
    var text =
        new StringBuilder(
            tableRow(span.variable(), columns.stream().map(Unknown::toString).toList()));
    for (double x :
        DoubleStream.concat(DoubleStream.of(span.from(), span.to()), Arrays.stream(asked))
            .sorted()
            .distinct()
            .toArray()) {
      int shown = Arrays.stream(asked).anyMatch(a -> a == x) ? columns.size() : atEnds;
      text.append(
          tableRow(
              span.place(x),
              IntStream.range(0, shown)
                  .mapToObj(d -> value(curves.get(d).at(x), d == 0 ? size : 0))
                  .toList()));
    }
    // Without its error, noise on a level stretch would decide the place of an extreme.
    PiecewisePolynomial rough =
        f.withError(size * Math.max(ROUNDING, result.errorEstimate().orElse(0)));
    return text
        + extreme("least " + function, f, rough.argMin(), size)
        + extreme("largest " + function, f, rough.argMax(), size);
  }

  private String extreme(String name, PiecewisePolynomial f, double x, double size) {
    return row(
        name, "%s at %s = %s".formatted(value(f.at(x), size), span.variable(), span.place(x)));
  }

  private String value(double value, double size) {
    return Double.isInfinite(value)
        ? span.place(value)
        : number(Math.abs(value) < ROUNDING * size ? 0 : value, digits());
  }

  private static String tableRow(String first, List<String> cells) {
    return row(first, cells.stream().map("%-20s "::formatted).collect(Collectors.joining()));
  }

  private static List<Unknown> withDerivatives(Unknown function) {
    return IntStream.rangeClosed(0, function.order()).mapToObj(function::derivative).toList();
  }

  @Override
  public Json json() {
    Json json =
        ModelText.putVerdict(new Json(), stopReason(), message())
            .put(
                "estimates",
                numbers.stream()
                    .map(
                        p ->
                            new Json()
                                .put("name", p.name())
                                .put("value", ifChecked(result.number(p))))
                    .toList())
            .put("sumOfSquares", Math.pow(result.residualNorm(), 2))
            .put("errorEstimate", result.errorEstimate().orElse(Double.NaN))
            .put("functions", functions.stream().map(Unknown::name).toList())
            .put(
                "mesh",
                new Json().put("pieces", result.mesh().pieces()).put("unknowns", result.size()));
    if (asked.length > 0) {
      var values = new Json();
      functions.stream()
          .flatMap(u -> withDerivatives(u).stream())
          .forEach(
              u ->
                  values.put(
                      u.toString(),
                      Arrays.stream(asked).map(result.function(u)).map(this::ifChecked).toArray()));
      json.put("at", asked).put("values", values);
    }
    return json.put("undetermined", List.of())
        .put("others", List.of())
        .put("search", null)
        .put("warnings", warnings);
  }

  Curves curves() {
    return new Curves(span, functions, result, asked);
  }

  @Override
  public Figure figure() {
    return curves()
        .figure((result.converged() ? "" : "Not converged: ") + String.join(";  ", equations()));
  }
}
