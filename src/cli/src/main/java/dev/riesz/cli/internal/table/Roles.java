package dev.riesz.cli.internal.table;

import dev.riesz.cli.internal.text.LabView;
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
  /** Returns whether nothing but their positions tells the input from the output. */
  public boolean areUnnamed() {
    return input != null
        && Stream.of(input, output).noneMatch(c -> c.heading.saysInput() || c.heading.saysOutput());
  }

  static Roles of(Table table, Selection asked, boolean byInterval) {
    boolean step = "none".equalsIgnoreCase(asked.input());
    Column time = find(table, "--time", asked.time());
    Column input = step ? null : find(table, "--input", asked.input());
    Column output = find(table, "--output", asked.output());
    List<Column> given = Stream.of(time, input, output).filter(Objects::nonNull).toList();
    if (given.stream().distinct().count() < given.size()) {
      throw new IllegalArgumentException("--time, --input and --output must be different columns");
    }
    checkNumber(table, "--input", asked.input(), input, asked.time() == null && !byInterval);
    checkNumber(table, "--output", asked.output(), output, asked.time() == null && !byInterval);
    var free = new ArrayList<>(table.measured());
    free.removeAll(given);
    boolean settled = output != null && (step || input != null);
    if (byInterval) {
      free.removeIf(
          c ->
              c.countsRows()
                  || c.name().equals(LabView.AXIS)
                  || (asked.sampleTime() == null && c.number() == 1 && c.risesByOne()));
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
    free.removeIf(c -> c.name().equals(LabView.AXIS));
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
    // LabVIEW numbers the rows where it was given no times, which are then often the first channel.
    if (free.size() > 2
        && free.get(0).name().equals(LabView.AXIS)
        && free.get(0).risesByOne()
        && free.get(1).rises()
        && free.stream().noneMatch(c -> c.heading.saysTime())
        && !free.get(1).heading.saysRole()) {
      return free.get(1);
    }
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

  /** Returns whether the header's interval is all that the file says of time. */
  static boolean lacksTimes(Table table) {
    List<Column> columns = table.measured();
    Column first = columns.get(0);
    boolean unnamedTimes =
        columns.size() > 1
            && first.rises()
            && !first.risesByOne()
            && !first.heading.saysInput()
            && !first.heading.saysOutput();
    return table.interval != null && guessTime(columns) == null && !unnamedTimes;
  }

  private static @Nullable Column find(Table table, String option, @Nullable String word) {
    Column found = word == null ? null : table.find(word);
    if (word != null && found == null) {
      throw ask(table, table.whyNot(option, word));
    }
    return found;
  }

  /** A bare number is a position, but the user may have meant the channel of that name. */
  private static void checkNumber(
      Table table,
      String option,
      @Nullable String word,
      @Nullable Column taken,
      boolean timeIsGuessed) {
    Column namesake =
        word == null || taken == null || !word.matches("\\d+") ? null : table.find("name:" + word);
    if (namesake != null && !namesake.equals(taken)) {
      String advice =
          "%s %s is the position of %s; for %s, give %s name:%s"
              .formatted(option, word, taken, namesake, option, word);
      if (timeIsGuessed
          && Objects.requireNonNullElse(guessTime(table.measured()), table.measured().get(0))
              .equals(taken)) {
        throw new IllegalArgumentException("the time cannot be a signal: " + advice);
      }
      table.warnings.add(advice);
    }
  }

  private static IllegalArgumentException ask(Table table, String problem) {
    return new IllegalArgumentException(
        "%s. Choose with --time, --input (none for a step response) and --output from %s"
            .formatted(problem, table.list()));
  }
}
