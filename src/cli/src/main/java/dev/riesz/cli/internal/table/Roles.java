package dev.riesz.cli.internal.table;

import dev.riesz.cli.internal.text.LabView;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The columns that hold the time, input and output of a record in time ({@link Samples}). The
 * user's options decide first, then the headings, and then the order t, u, y. Where that leaves
 * doubt, the user is asked to choose.
 *
 * @param time null if the times come from a sample time
 * @param input null for a step response
 */
public record Roles(@Nullable Column time, @Nullable Column input, Column output) {
  /** Returns whether nothing but their positions tells the input from the output. */
  public boolean areUnnamed() {
    return input != null
        && Stream.of(input, output).noneMatch(c -> c.heading.saysInput() || c.heading.saysOutput());
  }

  /**
   * Assigns the roles.
   *
   * @param byInterval whether the times come from a sample time, so that no column is sought for
   *     them
   */
  static Roles of(Table table, Selection asked, boolean byInterval) {
    boolean step = "none".equalsIgnoreCase(asked.input());
    Column time = find(table, "--time", asked.time());
    Column input = step ? null : find(table, "--input", asked.input());
    Column output = find(table, "--output", asked.output());
    List<Column> given = Stream.of(time, input, output).filter(Objects::nonNull).toList();
    if (given.stream().distinct().count() < given.size()) {
      throw new IllegalArgumentException("--time, --input and --output must be different columns");
    }
    checkPositionOrName(
        table, "--input", asked.input(), input, asked.time() == null && !byInterval);
    checkPositionOrName(
        table, "--output", asked.output(), output, asked.time() == null && !byInterval);
    var unassigned = new ArrayList<>(table.measured());
    unassigned.removeAll(given);
    boolean signalsGiven = output != null && (step || input != null);
    if (byInterval) {
      removeRowCounters(unassigned, asked);
      if (!signalsGiven
          && unassigned.stream().anyMatch(c -> c.timeline != null || c.heading.saysTime())) {
        throw askForColumns(
            table,
            "the file has a time column; to use --sample-time instead, name both the input and the"
                + " output");
      }
    } else if (time == null) {
      time = chooseTime(table, unassigned, signalsGiven);
      unassigned.remove(time);
    }
    unassigned.removeIf(c -> c.name().equals(LabView.AXIS));
    int wanted = (output == null ? 1 : 0) + (step || input != null ? 0 : 1);
    if (!signalsGiven && unassigned.size() > wanted) {
      throw askForColumns(table, "the file has " + table.measured().size() + " columns of numbers");
    }
    if (output == null) {
      output = chooseOutput(table, unassigned);
      unassigned.remove(output);
      if (unassigned.isEmpty() && input == null && output.heading.saysInput()) {
        checkForUnreadInput(table);
        throw askForColumns(
            table, "the file has no output, since " + output + " is named as an input");
      }
    }
    if (!step && input == null) {
      input = unassigned.isEmpty() ? null : unassigned.get(0);
      if (input == null) {
        checkForUnreadInput(table);
      }
    }
    for (Column signal : Stream.of(input, output).filter(Objects::nonNull).toList()) {
      if (signal.timeline != null) {
        throw askForColumns(
            table, signal + " holds times, so it cannot be the input or the output");
      }
    }
    return new Roles(time, input, output);
  }

  /** Removes the columns that only number the rows, and LabVIEW's own column of times. */
  private static void removeRowCounters(List<Column> columns, Selection asked) {
    columns.removeIf(
        c ->
            c.countsRows()
                || c.name().equals(LabView.AXIS)
                || (asked.sampleTime() == null && c.number() == 1 && c.risesByOne()));
  }

  /**
   * Returns the column that looks like the time, or else the first that has no role yet.
   *
   * @param signalsGiven whether the user named both input and output, so that the order t, u, y
   *     says nothing
   */
  private static Column chooseTime(Table table, List<Column> unassigned, boolean signalsGiven) {
    Column time = guessTime(unassigned);
    if (time == null) {
      // Report a leading column of times that could not be read, or the next would take its place.
      table.columns.stream()
          .filter(
              c ->
                  c.count() == 0
                      && c.heading.saysTime()
                      && unassigned.stream().allMatch(f -> f.number() > c.number()))
          .forEach(c -> c.check(table.columns, table.warnings));
      if (unassigned.isEmpty() || (signalsGiven && unassigned.size() > 1)) {
        throw askForColumns(table, "it is not clear which column is the time");
      }
      time = unassigned.get(0);
    }
    if (!time.heading.saysTime() && (time.heading.saysInput() || time.heading.saysOutput())) {
      throw askForColumns(
          table, "no column is named as the time (without times, give --sample-time)");
    }
    return time;
  }

  /** Returns the last column that has no role yet, or the first if the headings say so. */
  private static Column chooseOutput(Table table, List<Column> unassigned) {
    if (unassigned.isEmpty()) {
      throw askForColumns(
          table, "no column is left for the output (without times, give --sample-time)");
    }
    Column first = unassigned.get(0);
    Column last = unassigned.get(unassigned.size() - 1);
    boolean reversed =
        (first.heading.saysOutput() && !last.heading.saysOutput())
            || (last.heading.saysInput() && !first.heading.saysInput());
    return reversed ? first : last;
  }

  /** Before a file is taken for a step response, looks for an input that could not be read. */
  private static void checkForUnreadInput(Table table) {
    for (Column column : table.columns) {
      if (column.count() == 0 && (column.heading.saysInput() || column.heading.saysOutput())) {
        column.check(table.columns, table.warnings);
      } else if (column.count() == 0 && !column.name().isEmpty()) {
        table.warnings.add(column + " holds no numbers, so the file was read as a step response");
      }
    }
  }

  /**
   * Returns the column whose heading or cells mark it as the time, or null. The signs are tried
   * from the strongest to the weakest.
   */
  private static @Nullable Column guessTime(List<Column> unassigned) {
    // LabVIEW numbers the rows where it was given no times, which are then often the first channel.
    if (unassigned.size() > 2
        && unassigned.get(0).name().equals(LabView.AXIS)
        && unassigned.get(0).risesByOne()
        && unassigned.get(1).rises()
        && unassigned.stream().noneMatch(c -> c.heading.saysTime())
        && !unassigned.get(1).heading.saysRole()) {
      return unassigned.get(1);
    }
    List<Predicate<Column>> signs =
        List.of(
            c -> c.heading.saysTime() && c.timeline == null,
            c -> c.timeline != null,
            c -> c.heading.saysT() && (c.neverFalls() || !unassigned.get(0).neverFalls()),
            c -> c.heading.hasTimeUnit() && c.neverFalls());
    for (Predicate<Column> sign : signs) {
      List<Column> found = unassigned.stream().filter(sign).toList();
      if (!found.isEmpty()) {
        return found.stream().filter(Column::neverFalls).findFirst().orElse(found.get(0));
      }
    }
    return null;
  }

  /** Returns whether the header states a sample time and no column looks like the time. */
  static boolean timesComeFromHeader(Table table) {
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
      throw askForColumns(table, table.whyNotFound(option, word));
    }
    return found;
  }

  /**
   * Warns if a number that the user gave, which counts as a position, is also the name of another
   * column. It refuses the number if the column at that position would otherwise be the time.
   */
  private static void checkPositionOrName(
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

  private static IllegalArgumentException askForColumns(Table table, String problem) {
    return new IllegalArgumentException(
        "%s. Choose with --time, --input (none for a step response) and --output from %s"
            .formatted(problem, table.describeColumns()));
  }
}
