package dev.riesz.cli.internal.fit;

import static dev.riesz.cli.internal.command.ModelText.count;

import dev.riesz.cli.internal.table.Column;
import dev.riesz.cli.internal.table.Variable;
import dev.riesz.formula.Equations;
import dev.riesz.formula.Residuals;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Equations joined with their data. It refuses them, or warns, where a name that was meant as data
 * seems to have become an unknown, since such a fit may well converge.
 */
final class Model {
  final Data data;
  private final Residuals residuals;
  private final List<Relation> relations;
  private final List<String> warnings;
  private final BitSet usedRows = new BitSet();

  Model(Equations equations, Data data) {
    this.data = data;
    Equations timed = data.time == null ? equations : equations.withTime(data.time);
    Map<String, double[]> columns = new LinkedHashMap<>();
    data.byName().forEach((name, variable) -> columns.put(name, variable.values()));
    // The library reads no other columns, but lists them in its messages.
    data.file.unused().stream()
        .map(Column::symbol)
        .filter(name -> !name.isEmpty() && !equations.names().contains(name))
        .forEach(name -> columns.putIfAbsent(name, new double[0]));
    Residuals plain = timed.on(columns);
    if (data.sigma != null && Arrays.stream(data.sigma.values()).anyMatch(Double::isNaN)) {
      for (String name : compared(relationsOf(plain, equations))) {
        columns.put(
            name, emptyWhere(data.sigma.values(), Objects.requireNonNull(columns.get(name))));
      }
      plain = timed.on(columns);
    }
    relations = relationsOf(plain, equations);
    relations.forEach(relation -> Arrays.stream(relation.rows).forEach(usedRows::set));
    residuals = data.sigma == null ? plain : plain.withSigma(checked(data.sigma));
    markRowsOfInputs();
    warnings = new ArrayList<>(data.file.warnings());
    warnOfEmptyCells();
    warnOfNames(equations);
    if (data.time == null) {
      relations.forEach(this::checkSides);
      relations.forEach(this::checkMeasured);
    }
    int unknowns = residuals.unknowns().size();
    int values = relations.stream().mapToInt(r -> r.rows.length).sum();
    if (values <= unknowns) {
      warnings.add(
          "with only %s for %s, a perfect fit is no evidence for the model"
              .formatted(count(values, "value"), count(unknowns, "unknown")));
    }
  }

  private List<Relation> relationsOf(Residuals joined, Equations equations) {
    List<String> sought =
        Stream.concat(joined.unknowns().stream(), equations.states().stream()).toList();
    List<Relation> found = new ArrayList<>();
    int offset = 0;
    for (Residuals.Part part : joined.parts()) {
      var relation = new Relation(part, offset, data, sought);
      found.add(relation);
      offset += relation.rows.length;
    }
    return found;
  }

  /** Returns the data that the residuals compare: all but an ODE's times and inputs. */
  private List<String> compared(List<Relation> all) {
    return all.stream()
        .flatMap(r -> Stream.concat(r.left.data().stream(), r.right.data().stream()))
        .filter(name -> !name.equals(data.time))
        .distinct()
        .toList();
  }

  private static double[] emptyWhere(double[] empty, double[] values) {
    return IntStream.range(0, values.length)
        .mapToDouble(i -> Double.isNaN(empty[i]) ? Double.NaN : values[i])
        .toArray();
  }

  /** Counts as used the rows that give an ODE's input and no measurement. */
  private void markRowsOfInputs() {
    Variable times = data.time == null ? null : data.byName().get(data.time);
    if (times == null) {
      return;
    }
    List<String> compared = compared(relations);
    List<double[]> measured =
        compared.stream()
            .map(name -> Objects.requireNonNull(data.byName().get(name)).values())
            .toList();
    data.byName()
        .forEach(
            (name, input) -> {
              if (!compared.contains(name) && !input.equals(times)) {
                IntStream.range(0, data.file.rows())
                    .filter(i -> !Double.isNaN(times.values()[i] + input.values()[i]))
                    .filter(i -> measured.stream().allMatch(values -> Double.isNaN(values[i])))
                    .forEach(usedRows::set);
              }
            });
  }

  /** Returns sigma with 1 in the rows that are not used, and refuses any that is not positive. */
  private double[] checked(Variable sigma) {
    double[] values = sigma.values().clone();
    for (int i = 0; i < values.length; i++) {
      if (!usedRows.get(i)) {
        values[i] = 1;
      } else if (values[i] <= 0) {
        throw new IllegalArgumentException(
            "line %d, %s: a standard deviation must be positive, but is %s"
                .formatted(data.file.line(i), sigma.source(), values[i]));
      }
    }
    return values;
  }

  private void warnOfEmptyCells() {
    if (rowsLeftOut() > 0) {
      warnings.add(
          "left out %s with an empty cell, starting with line %d"
              .formatted(count(rowsLeftOut(), "row"), data.file.line(usedRows.nextClearBit(0))));
    }
  }

  private void warnOfNames(Equations equations) {
    for (String name :
        Stream.concat(residuals.unknowns().stream(), equations.states().stream()).toList()) {
      List<Column> similar = data.has(name) ? List.of() : data.file.inAnotherCase(name);
      String role =
          equations.states().contains(name) ? "a state that is not observed" : "an unknown";
      if (!similar.isEmpty()) {
        warnings.add(
            "%s was taken as %s, since it differs in case from %s; if it is data, write %s"
                .formatted(name, role, similar.get(0), similar.get(0).symbol()));
      }
    }
  }

  /** Refuses an equation whose measured side or whose predictor is not in the file. */
  private void checkSides(Relation relation) {
    Relation.Side left = relation.left, right = relation.right;
    if (relation.measured() != null) {
      List<String> unknowns = relation.fitted().unknowns();
      if (relation.predictors().isEmpty() && relations.size() == 1 && unknowns.size() > 1) {
        throw data.unmet(
            "no name in %s is a column, so it is the same in all rows"
                .formatted(relation.fitted().text()),
            unknowns.stream()
                .filter(n -> !data.file.inAnotherCase(n).isEmpty() || n.matches("[xt]"))
                .findFirst()
                .orElse("x"));
      }
      return;
    }
    for (Relation.Side side : List.of(left, right)) {
      Relation.Side other = side.equals(left) ? right : left;
      if (!side.data().isEmpty() || side.unknowns().size() != 1 || other.data().isEmpty()) {
        continue;
      }
      // In "r = hypot(x - a, y - b)" the lone unknown is meant, and the other side has all the
      // data.
      String name = side.unknowns().get(0);
      if (other.data().size() == 1 || (side.equals(left) && !data.file.unused().isEmpty())) {
        throw data.unmet(
            "%s is not a column, so there is nothing to fit to (if it is an unknown, write the equation as ... = 0)"
                .formatted(name),
            name);
      }
      warnings.add(
          name + " is not a column, so it was taken as an unknown of an implicit equation");
    }
  }

  /** Refuses a measured side that has no value in some row, as log(y) has none at 0. */
  private void checkMeasured(Relation relation) {
    Relation.Side side = relation.measured();
    if (side == null || data.has(side.text())) {
      return;
    }
    double[] values = measured(relation, side);
    for (int k = 0; k < values.length; k++) {
      if (!Double.isFinite(values[k])) {
        throw new IllegalArgumentException(
            "%s has no finite value on line %d of the file; remove such rows, or write the formula without it"
                .formatted(side.text(), data.file.line(relation.rows[k])));
      }
    }
  }

  /** Returns the value of a relation's measured side in each of its rows. */
  double[] measured(Relation relation, Relation.Side side) {
    if (data.has(side.text())) {
      return data.values(side.text(), relation.rows);
    }
    Map<String, double[]> columns = new HashMap<>();
    Stream.concat(side.data().stream(), Stream.ofNullable(data.time))
        .forEach(name -> columns.put(name, data.values(name, relation.rows)));
    // The side holds no unknown, so any point serves.
    return residuals.evaluate(side.text(), columns).apply(residuals.problem().start());
  }

  /** Returns the line of the file that gives a residual. */
  int line(int residual) {
    Relation relation =
        relations.stream()
            .filter(r -> residual < r.offset + r.rows.length)
            .findFirst()
            .orElseThrow();
    return data.file.line(relation.rows[residual - relation.offset]);
  }

  Residuals residuals() {
    return residuals;
  }

  /** Returns each equation, or each observed state of an ODE. */
  List<Relation> relations() {
    return relations;
  }

  List<String> warnings() {
    return warnings;
  }

  /** Returns the number of rows that no equation uses. */
  int rowsLeftOut() {
    return data.file.rows() - usedRows.cardinality();
  }

  /** Returns a relation's left − right in the data's units, from residuals that sigma divides. */
  double[] unweighted(Relation relation, double[] weighted) {
    Variable sigma = data.sigma;
    return IntStream.range(0, relation.rows.length)
        .mapToDouble(
            k ->
                weighted[relation.offset + k]
                    * (sigma == null ? 1 : sigma.values()[relation.rows[k]]))
        .toArray();
  }
}
