package dev.riesz.cli.internal.fit;

import static dev.riesz.cli.internal.command.ModelText.count;
import static dev.riesz.cli.internal.command.ModelText.number;
import static dev.riesz.cli.internal.command.ModelText.row;

import dev.riesz.cli.internal.command.Json;
import dev.riesz.cli.internal.command.Output;
import dev.riesz.cli.internal.equations.Outcome;
import dev.riesz.cli.internal.table.Column;
import dev.riesz.cli.internal.table.Variable;
import dev.riesz.cli.plot.Figure;
import dev.riesz.solve.Solution;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The result of {@code riesz fit}.
 *
 * @param texts the equations
 * @param loss the robust loss as the user wrote it, or null
 */
record FitReport(
    Path file,
    List<String> texts,
    @Nullable String loss,
    Model model,
    Outcome outcome,
    Statistics statistics)
    implements Output.SolverReport {

  /** Beyond this correlation, fixing one estimate would cut the other's error by more than half. */
  private static final double STRONG = 0.9;

  /** The most correlations in the text. The JSON has them all. */
  private static final int MAX_CORRELATIONS = 10;

  /** The digits of an estimate, unless its standard error calls for more. */
  private static final int MIN_DIGITS = 6;

  /** The most digits of an estimate. The solver's tolerance leaves later ones open. */
  private static final int MAX_DIGITS = 12;

  @Override
  public Solution<?> solution() {
    return outcome.best();
  }

  @Override
  public List<String> warnings() {
    return FitWarnings.of(model, outcome, statistics);
  }

  @Override
  public String text() {
    return String.join(
            System.lineSeparator(),
            Stream.of(names(), estimates(), scores(), correlations(), others())
                .filter(section -> !section.isEmpty())
                .toList())
        .stripTrailing();
  }

  /** Returns the lines that say how the file was read, and what each name was taken for. */
  private String names() {
    Data data = model.data;
    int leftOut = model.rowsLeftOut();
    var text =
        new StringBuilder(
            "%s: %s%s%n"
                .formatted(
                    file,
                    count(data.file.rows() - leftOut, "row"),
                    leftOut == 0 ? "" : ", and " + leftOut + " left out for an empty cell"));
    data.byName()
        .forEach(
            (name, variable) ->
                text.append(
                    row((name.equals(data.time) ? "time " : "data ") + name, variable.source())));
    if (data.sigma != null) {
      text.append(row("sigma", data.sigma.source()));
    }
    return text + row("unknowns", String.join(", ", outcome.unknowns()));
  }

  private String estimates() {
    var text = new StringBuilder();
    texts.forEach(
        equation ->
            text.append(equation.strip().replaceAll("\\s+", " ")).append(System.lineSeparator()));
    text.append(
        "%n%s %s%s (+/- one standard error)%n"
            .formatted(
                solution().converged() ? "Estimates" : "Not converged. The best values",
                outcome.origin(),
                loss == null ? "" : ", under the loss " + loss));
    double[] point = outcome.point();
    double[] errors = statistics.standardErrors();
    for (int j = 0; j < point.length; j++) {
      text.append(
          row(
              outcome.unknowns().get(j),
              "%-13s %s"
                  .formatted(number(point[j], digits(point[j], errors[j])), error(j, errors[j]))));
    }
    return text.toString();
  }

  /** Returns enough digits to reach the second of the standard error. */
  private static int digits(double value, double error) {
    double needed = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(error)) + 2;
    return needed > MIN_DIGITS ? (int) Math.min(MAX_DIGITS, needed) : MIN_DIGITS;
  }

  private String error(int j, double error) {
    if (statistics.isFixed(j)) {
      return "(fixed)";
    } else if (statistics.flat.contains(j)) {
      return "(zero derivative, so no standard error)";
    } else if (statistics.undetermined().contains(j)) {
      return "(not determined)";
    } else if (statistics.onBounds().contains(j)) {
      return "(on a bound)";
    }
    return Double.isFinite(error) ? "+/- " + number(error, 2) : "(no standard error)";
  }

  private String scores() {
    var text = new StringBuilder();
    List<Relation> relations = model.relations();
    for (Relation relation : relations) {
      String rms = number(statistics.rms(List.of(relation)));
      text.append(
          row(
              "RMS residual",
              relations.size() == 1
                  ? rms
                  : "%s in %s, on %s"
                      .formatted(rms, relation.name(), count(relation.rows.length, "row"))));
    }
    text.append(
        row(
            statistics.hasSigma() ? "chi-square" : "sum of squares",
            "%s, with %s of freedom"
                .formatted(
                    number(statistics.sumOfSquares),
                    count(statistics.degreesOfFreedom(), "degree"))));
    if (statistics.isRobust()) {
      text.append(row("sum of the loss", number(statistics.cost())));
    }
    double aic = statistics.aic();
    return text + (Double.isFinite(aic) ? row("AIC", "%.2f".formatted(aic)) : "");
  }

  private String correlations() {
    record Pair(String names, double value) {}
    double[][] matrix = statistics.correlations();
    List<Pair> strong = new ArrayList<>();
    for (int i = 0; i < matrix.length; i++) {
      for (int j = i + 1; j < matrix.length; j++) {
        if (Math.abs(matrix[i][j]) >= STRONG) {
          strong.add(new Pair(outcome.names(List.of(i, j)), matrix[i][j]));
        }
      }
    }
    if (strong.isEmpty() || !solution().converged()) {
      return "";
    }
    var text = new StringBuilder("Strong correlations%n".formatted());
    strong.stream()
        .sorted(Comparator.comparingDouble(pair -> -Math.abs(pair.value())))
        .limit(MAX_CORRELATIONS)
        .forEach(pair -> text.append(row(pair.names(), "%+.4f".formatted(pair.value()))));
    if (strong.size() > MAX_CORRELATIONS) {
      text.append(
          "  and %d more, which --json lists%n".formatted(strong.size() - MAX_CORRELATIONS));
    }
    return text.toString();
  }

  private String others() {
    if (statistics.others.isEmpty()) {
      return "";
    }
    var text =
        new StringBuilder(
            "Other minima that the search met, by their sum of %s; there may be more%n"
                .formatted(statistics.isRobust() ? "the loss" : "squares"));
    for (Statistics.Other other : statistics.others) {
      text.append(
          row(number(other.cost()), outcome.describe(other.solution().point(), MIN_DIGITS)));
    }
    return text.toString();
  }

  @Override
  public Json json() {
    List<Json> estimates = outcome.estimates(outcome.point());
    double[] errors = statistics.standardErrors();
    for (int j = 0; j < errors.length; j++) {
      estimates.get(j).put("standardError", errors[j]);
    }
    Data data = model.data;
    var columns = new Json();
    data.byName().forEach((name, variable) -> columns.put(name, json(variable)));
    return outcome
        .json()
        .put("estimates", estimates)
        .put("sumOfSquares", statistics.sumOfSquares)
        .put("cost", statistics.cost())
        .put("chiSquare", statistics.hasSigma() ? statistics.sumOfSquares : Double.NaN)
        .put("degreesOfFreedom", statistics.degreesOfFreedom())
        .put("rms", statistics.rms(model.relations()))
        .put("aic", statistics.aic())
        .put("correlations", statistics.correlations())
        .put("undetermined", named(statistics.undetermined()))
        .put("zeroDerivative", named(statistics.flat))
        .put("onBounds", named(statistics.onBounds()))
        .put("samples", data.file.rows() - model.rowsLeftOut())
        .put("rowsLeftOut", model.rowsLeftOut())
        .put("columns", columns)
        .put(
            "equations",
            model.relations().stream()
                .map(
                    r ->
                        new Json()
                            .put("name", r.name())
                            .put("samples", r.rows.length)
                            .put("rms", statistics.rms(List.of(r))))
                .toList())
        .put(
            "others",
            statistics.others.stream()
                .map(
                    other ->
                        new Json()
                            .put("estimates", outcome.estimates(other.solution().point()))
                            .put("sumOfSquares", other.sumOfSquares())
                            .put("cost", other.cost()))
                .toList())
        .put("warnings", Stream.concat(model.warnings().stream(), warnings().stream()).toList());
  }

  private List<String> named(List<Integer> positions) {
    return positions.stream().map(outcome.unknowns()::get).toList();
  }

  private static @Nullable Json json(Variable variable) {
    Column column = variable.column();
    return column == null
        ? null
        : new Json().put("number", column.number()).put("name", column.name());
  }

  @Override
  public Figure figure() {
    String title =
        "%s%s: %s"
            .formatted(
                solution().converged() ? "" : "Not converged: ",
                file.getFileName(),
                String.join(";  ", texts));
    return new FitPlot(model, outcome.point(), statistics, solution().converged()).draw(title);
  }
}
