package dev.riesz.cli.internal;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which column is which: by the user's word, then by the header, then by position.
 *
 * @param time null if the rows are a sample time apart
 * @param input null for a step response
 */
public record Roles(@Nullable Column time, @Nullable Column input, Column output) {
  static Roles of(Table table, Selection asked) {
    boolean step = "none".equalsIgnoreCase(asked.input());
    Column time = find(table, "--time", asked.time());
    Column input = step ? null : find(table, "--input", asked.input());
    Column output = find(table, "--output", asked.output());
    List<Column> given = Stream.of(time, input, output).filter(Objects::nonNull).toList();
    if (given.stream().distinct().count() < given.size()) {
      throw new IllegalArgumentException("--time, --input and --output must be different columns");
    }
    var free = new ArrayList<>(table.measured());
    free.removeAll(given);
    boolean settled = output != null && (step || input != null);
    if (asked.sampleTime() != null) {
      free.removeIf(Column::countsRows);
      if (!settled && free.stream().anyMatch(c -> c.timeline != null || c.heading.saysTime())) {
        throw ask(
            table,
            "the file has a time column; to use --sample-time instead, name both the input and the"
                + " output");
      }
    } else if (time == null) {
      time = guessTime(free);
      if (time == null) {
        // Times that cannot be read must not leave their place to the next column.
        table.columns.stream()
            .filter(
                c ->
                    c.count() == 0
                        && c.heading.saysTime()
                        && free.stream().allMatch(f -> f.number() > c.number()))
            .forEach(c -> c.check(table.columns, table.warnings));
      }
      if (time == null && (free.isEmpty() || (settled && free.size() > 1))) {
        throw ask(table, "it is not clear which column is the time");
      }
      time = time == null ? free.get(0) : time;
      if (!time.heading.saysTime() && (time.heading.saysInput() || time.heading.saysOutput())) {
        throw ask(table, "no column is named as the time (without times, give --sample-time)");
      }
      free.remove(time);
    }
    int wanted = (output == null ? 1 : 0) + (step || input != null ? 0 : 1);
    if (!settled && free.size() > wanted) {
      throw ask(table, "the file has " + table.measured().size() + " columns of numbers");
    }
    if (output == null) {
      if (free.isEmpty()) {
        throw ask(table, "no column is left for the output (without times, give --sample-time)");
      }
      Column first = free.get(0);
      Column last = free.get(free.size() - 1);
      boolean reversed =
          (first.heading.saysOutput() && !last.heading.saysOutput())
              || (last.heading.saysInput() && !first.heading.saysInput());
      output = reversed ? first : last;
      free.remove(output);
      if (free.isEmpty() && input == null && output.heading.saysInput()) {
        checkNothingIsLost(table);
        throw ask(table, "the file has no output, since " + output + " is named as an input");
      }
    }
    if (!step && input == null) {
      input = free.isEmpty() ? null : free.get(0);
      if (input == null) {
        checkNothingIsLost(table);
      }
    }
    for (Column signal : Stream.of(input, output).filter(Objects::nonNull).toList()) {
      if (signal.timeline != null) {
        throw ask(table, signal + " holds times, so it cannot be the input or the output");
      }
    }
    return new Roles(time, input, output);
  }

  /** Before a file is taken for a step response, looks for an input that could not be read. */
  private static void checkNothingIsLost(Table table) {
    for (Column column : table.columns) {
      if (column.count() == 0 && (column.heading.saysInput() || column.heading.saysOutput())) {
        column.check(table.columns, table.warnings);
      } else if (column.count() == 0 && !column.name().isEmpty()) {
        table.warnings.add(column + " holds no numbers, so the file was read as a step response");
      }
    }
  }

  private static @Nullable Column guessTime(List<Column> free) {
    List<Predicate<Column>> signs =
        List.of(
            c -> c.heading.saysTime() && c.timeline == null,
            c -> c.timeline != null,
            c -> c.heading.saysT() && (c.neverFalls() || !free.get(0).neverFalls()),
            c -> c.heading.hasTimeUnit() && c.neverFalls());
    for (Predicate<Column> sign : signs) {
      List<Column> found = free.stream().filter(sign).toList();
      if (!found.isEmpty()) {
        return found.stream().filter(Column::neverFalls).findFirst().orElse(found.get(0));
      }
    }
    return null;
  }

  private static @Nullable Column find(Table table, String option, @Nullable String word) {
    if (word == null) {
      return null;
    }
    // The exact spelling comes first, since t and T are often both there.
    List<Column> found =
        table.columns.stream().filter(c -> !word.isEmpty() && c.name().equals(word)).toList();
    if (found.isEmpty()) {
      found = table.columns.stream().filter(c -> c.heading.answersTo(word)).toList();
    }
    if (found.isEmpty()) {
      found =
          table.columns.stream().filter(c -> word.equals(Integer.toString(c.number()))).toList();
    }
    if (found.size() != 1) {
      String problem = found.isEmpty() ? " is not a column" : " names several columns";
      throw ask(table, option + " " + Line.quote(word) + problem);
    }
    return found.get(0);
  }

  private static IllegalArgumentException ask(Table table, String problem) {
    return new IllegalArgumentException(
        "%s. Choose with --time, --input (none for a step response) and --output from %s"
            .formatted(
                problem, table.measured().stream().map(Column::toString).collect(joining(", "))));
  }
}
