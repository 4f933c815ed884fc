package dev.riesz.cli.internal;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The complete rows of the chosen columns, checked to be a record that can be fitted. */
public final class Samples {
  static final int MIN_ROWS = 5;

  private final Roles roles;
  private final List<String> warnings;
  private final double[] time;
  private final double[] input;
  private final double[] output;

  private Samples(Table table, Selection asked) {
    roles = Roles.of(table, asked);
    double[] t = times(table, asked);
    double[] u = roles.input() == null ? new double[t.length] : table.values(roles.input());
    double[] y = table.values(roles.output());
    warnings = new ArrayList<>(table.warnings);
    refuseFallingTime(table, t, asked);
    int[] inside =
        IntStream.range(0, t.length)
            .filter(i -> !(t[i] < asked.from() || t[i] > asked.to()))
            .toArray();
    int[] gaps = Arrays.stream(inside).filter(i -> Double.isNaN(t[i] + u[i] + y[i])).toArray();
    if (gaps.length > 0) {
      warnings.add(
          "left out %d row%s with an empty cell, starting with line %d"
              .formatted(gaps.length, gaps.length == 1 ? "" : "s", table.line(gaps[0])));
    }
    int[] kept = Arrays.stream(inside).filter(i -> !Double.isNaN(t[i] + u[i] + y[i])).toArray();
    if (kept.length < MIN_ROWS) {
      throw new IllegalArgumentException(
          "too few rows: %d complete%s, and at least %d are needed"
              .formatted(
                  kept.length,
                  inside.length < t.length ? " between --from and --to" : "",
                  MIN_ROWS));
    }
    time = pick(t, kept);
    input = pick(u, kept);
    output = pick(y, kept);
    checkTimeAdvances();
  }

  private void checkTimeAdvances() {
    long distinct = 1 + IntStream.range(1, time.length).filter(i -> time[i] > time[i - 1]).count();
    String problem =
        "the time, %s, takes only %d values in %d rows"
            .formatted(roles.time(), distinct, time.length);
    if (distinct < MIN_ROWS) {
      throw new IllegalArgumentException(
          problem + ". If it is not the time, give --time or --sample-time");
    } else if (2 * distinct < time.length) {
      warnings.add(problem + "; if the rows are evenly spaced, --sample-time is more exact");
    }
  }

  /** Reads a table of at most the given number of rows. */
  public static Samples read(InputStream in, Selection asked, int maxRows) throws IOException {
    return new Samples(Table.read(in, maxRows), asked);
  }

  /** Returns which column holds which signal. */
  public Roles roles() {
    return roles;
  }

  /** Returns what the user should know of how the file was read. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Returns the times, in the file's unit. The arrays of this class are not copies. */
  public double[] time() {
    return time;
  }

  /** Returns the input, or zeros if the file has none. */
  public double[] input() {
    return input;
  }

  /** Returns the output of each row used. */
  public double[] output() {
    return output;
  }

  /** Returns the unit of time that the file gives, or an empty string. */
  public String timeUnit() {
    Column column = roles.time();
    if (column == null || column.countsRows()) {
      return "";
    }
    // Oscilloscopes write S for seconds.
    return column.unit().matches("(?i)s|secs?|seconds?") ? "s" : column.unit();
  }

  private double[] times(Table table, Selection asked) {
    Column column = roles.time();
    if (column == null) {
      double step = asked.sampleTime() == null ? 1 : asked.sampleTime();
      return IntStream.range(0, table.rows()).mapToDouble(i -> i * step).toArray();
    }
    if (column.countsRows()) {
      table.warnings.add(
          column + " counts the rows, so times are in samples; give --sample-time to scale them");
    }
    double[] t = table.values(column);
    // Spreadsheets count days from 1900, so these are the years 1995 to 2064.
    if (column.unit().isEmpty()
        && t[0] > 35_000
        && t[t.length - 1] < Math.min(60_000, t[0] + t.length / 24.0)) {
      table.warnings.add(
          column + " looks like a spreadsheet's dates; if so, the model's times are in days");
    }
    return t;
  }

  private void refuseFallingTime(Table table, double[] t, Selection asked) {
    for (int i = 0, last = -1; i < t.length; i++) {
      if (last >= 0 && t[i] < t[last]) {
        throw new IllegalArgumentException(
            "time runs backwards on line %d: %s falls from %s to %s%s"
                .formatted(
                    table.line(i),
                    roles.time(),
                    t[last],
                    t[i],
                    asked.time() == null
                        ? ". If it is not the time, give --time or --sample-time"
                        : ""));
      }
      last = Double.isNaN(t[i]) ? last : i;
    }
  }

  private static double[] pick(double[] values, int[] rows) {
    return Arrays.stream(rows).mapToDouble(i -> values[i]).toArray();
  }
}
