package dev.riesz.cli.internal.table;

import dev.riesz.cli.internal.text.Interval;
import dev.riesz.cli.internal.text.LabView;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Finds the data that the names of a formula stand for. The user's choices decide first, and then
 * the headings. Rows may come in any order, and only the columns that are asked for are checked.
 */
public final class Variables {
  /** The names that stand for the time, where no column has them. */
  public static final List<String> TIME_NAMES = List.of("t", "time");

  /** The names of a file's only two columns, if it gives none. */
  private static final List<String> PAIR = List.of("x", "y");

  private final Table table;
  private final Map<String, Column> chosen = new LinkedHashMap<>();
  private final @Nullable Double sampleTime;
  private final Map<Column, Variable> used = new LinkedHashMap<>();

  /**
   * Prepares to look up names.
   *
   * @param choices for some names, the heading or number of the column that the user gave
   * @param sampleTime the user's time between rows, or null
   */
  public Variables(Table table, Map<String, String> choices, @Nullable Double sampleTime) {
    this.table = table;
    this.sampleTime = sampleTime;
    choices.forEach((name, word) -> chosen.put(name, column("--column " + name + " =", word)));
    List<Column> measured = table.measured();
    if (measured.size() == 2 && measured.stream().allMatch(c -> c.name().isEmpty())) {
      boolean swapped =
          measured.get(1).equals(chosen.get("x")) || measured.get(0).equals(chosen.get("y"));
      for (int j = 0; j < 2; j++) {
        Column column = measured.get(swapped ? 1 - j : j);
        if (!chosen.containsValue(column)) {
          chosen.putIfAbsent(PAIR.get(j), column);
        }
      }
    }
  }

  /** Returns the data that a name stands for, if any. Case matters. */
  public Optional<Variable> named(String name) {
    if (chosen.containsKey(name)) {
      return Optional.of(read(chosen.get(name)));
    }
    List<Column> found = columns(c -> c.name().equals(name));
    if (found.isEmpty()) {
      found = columns(c -> c.heading.symbol().equals(name));
    }
    if (found.size() > 1) {
      throw new IllegalArgumentException(
          "%s could be %s; choose one, as with --column %s=%d"
              .formatted(name, list(found, " or "), name, found.get(0).number()));
    }
    if (!found.isEmpty() && sampleTime != null && TIME_NAMES.contains(name)) {
      throw new IllegalArgumentException(
          "%s is %s, so --sample-time does not apply".formatted(name, found.get(0)));
    }
    return found.isEmpty()
        ? TIME_NAMES.contains(name) ? impliedTimes() : Optional.empty()
        : Optional.of(read(found.get(0)));
  }

  /** Returns the column that an option names, by its heading in any case or by its number. */
  public Variable option(String option, String word) {
    return read(chosen.containsKey(word) ? chosen.get(word) : column(option, word));
  }

  /** Returns the times, if the file leaves no doubt about them. */
  public Optional<Variable> time() {
    List<Column> headed = table.measured().stream().filter(Variables::isTime).toList();
    return named("t")
        .or(() -> named("time"))
        .or(() -> headed.size() == 1 ? Optional.of(read(headed.get(0))) : Optional.empty())
        .or(() -> Optional.ofNullable(chosen.get("x")).map(this::read));
  }

  private static boolean isTime(Column column) {
    return column.heading.saysTime()
        || column.timeline != null
        || column.name().equals(LabView.AXIS);
  }

  /** Returns the columns not yet used whose heading is this name but for its case. */
  public List<Column> inAnotherCase(String name) {
    return unused().stream()
        .filter(c -> c.heading.symbol().equalsIgnoreCase(name) && !c.heading.symbol().equals(name))
        .toList();
  }

  /** Returns the columns of numbers that have not been asked for. */
  public List<Column> unused() {
    return table.measured().stream().filter(c -> !used.containsKey(c)).toList();
  }

  /** Lists the columns that the user can choose from, for a message. */
  public String describe() {
    return "The file has " + table.describeColumns();
  }

  public int rows() {
    return table.rows();
  }

  /** Returns the line of the file that a row came from. */
  public int line(int row) {
    return table.line(row);
  }

  /** Returns what the user should know of how the file, and the columns used so far, were read. */
  public List<String> warnings() {
    var warnings = new ArrayList<>(table.warnings);
    warnings.addAll(table.doubts);
    List<Column> stamped = used.keySet().stream().filter(c -> c.timeline != null).toList();
    if (stamped.size() > 1) {
      warnings.add(list(stamped, " and ") + " each count seconds from their own earliest time");
    }
    return warnings.stream().distinct().toList();
  }

  private Column column(String option, String word) {
    // A bare number is a position, even if some column has it as its heading.
    List<Column> bySymbol = columns(c -> word.matches("\\D.*") && c.symbol().equals(word));
    Column column = bySymbol.size() == 1 ? bySymbol.get(0) : table.find(word);
    if (column == null) {
      throw new IllegalArgumentException(table.whyNotFound(option, word) + ". " + describe());
    }
    return column;
  }

  private List<Column> columns(Predicate<Column> test) {
    return table.columns.stream().filter(test).toList();
  }

  private Variable read(Column column) {
    return used.computeIfAbsent(
        column,
        c -> {
          double[] values = table.valuesInAnyOrder(c);
          if (c.timeline == null) {
            // The end of a name such as H or k_s only looks like a unit of time.
            boolean inName = c.symbol().equals(c.name()) && c.name().endsWith(c.unit());
            return new Variable(c, c.toString(), inName ? "" : c.unit(), values);
          }
          // The origin must not depend on which row comes first.
          double earliest = Arrays.stream(values).filter(Double::isFinite).min().orElse(0);
          Arrays.setAll(values, i -> values[i] - earliest);
          return new Variable(c, c + ", in seconds from the earliest", c.unit(), values);
        });
  }

  /** Returns times that no heading calls t: from a sample time, or LabVIEW's own. */
  private Optional<Variable> impliedTimes() {
    if (sampleTime != null) {
      double[] times = table.evenTimes(0, sampleTime);
      return Optional.of(new Variable(null, "steps of --sample-time from 0", "", times));
    }
    List<Column> axes = columns(c -> c.name().equals(LabView.AXIS) && c.count() > 0);
    if (!axes.isEmpty()) {
      return Optional.of(read(axes.get(0)));
    }
    Interval stated = table.interval;
    return stated != null && Roles.timesComeFromHeader(table)
        ? Optional.of(new Variable(null, stated.describe(), "s", table.statedTimes(stated)))
        : Optional.empty();
  }

  private static String list(List<Column> columns, String conjunction) {
    return columns.stream().map(Column::toString).collect(Collectors.joining(conjunction));
  }
}
