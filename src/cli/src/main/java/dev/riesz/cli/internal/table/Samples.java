package dev.riesz.cli.internal.table;

import dev.riesz.cli.internal.text.Interval;
import dev.riesz.cli.internal.text.LabView;
import dev.riesz.cli.internal.text.Line;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The complete rows of the chosen columns, checked to be a record that can be fitted. */
public final class Samples {
  public static final int MIN_ROWS = 5;

  private final Roles roles;
  private final List<String> warnings;
  private final @Nullable Interval interval;
  private final double[] time;
  private final double[] input;
  private final double[] output;

  private Samples(Table table, Selection asked) {
    boolean stated = asked.time() == null && asked.sampleTime() == null && Roles.lacksTimes(table);
    roles = Roles.of(table, asked, stated || asked.sampleTime() != null);
    Column clock = roles.time();
    interval =
        stated || (clock != null && clock.name().equals(LabView.AXIS)) ? table.interval : null;
    if (clock != null) {
      refuseFrequencies(table, clock, asked);
    }
    double[] t = times(table, asked);
    double[] u = roles.input() == null ? new double[t.length] : table.values(roles.input());
    double[] y = table.values(roles.output());
    warnings = table.warnings;
    refuseFallingTime(table, t, asked);
    int[] inside =
        IntStream.range(0, t.length)
            .filter(i -> !(t[i] < asked.from() || t[i] > asked.to()))
            .toArray();
    int[] kept = complete(table, inside, t, u, y);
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

  /** Takes the columns that the user asks for, or that the table suggests. */
  public static Samples of(Table table, Selection asked) {
    return new Samples(table, asked);
  }

  /** A sweep is known by its heading, or by steps of one ratio. */
  private void refuseFrequencies(Table table, Column clock, Selection asked) {
    String remedy =
        "; for a frequency response give --frequency with --magnitude and --phase, or with --real"
            + " and --imaginary";
    if (clock.heading.saysFrequency()) {
      throw new IllegalArgumentException(clock + " holds frequencies, not times" + remedy);
    }
    if (asked.time() == null
        && !clock.heading.saysRole()
        && !clock.heading.hasTimeUnit()
        && Spectrum.isSweep(clock)) {
      String sign = clock + " steps by a constant ratio, as frequencies do";
      if (roles.input() != null) {
        throw new IllegalArgumentException(
            sign + remedy + ". If it is the time, give --time " + clock.number());
      }
      table.warnings.add(sign + ", but was read as the time");
    } else if (asked.time() == null
        && clock.name().isEmpty()
        && roles.input() != null
        && Spectrum.mayBeBode(clock, roles.input(), roles.output())) {
      table.warnings.add(
          "the columns have no names, and look like a Bode plot's but were read as t, u, y"
              + remedy);
    }
  }

  /** Returns where the times come from, for the report. */
  public String timeSource() {
    if (interval != null) {
      return "steps of %s, from %s in the file"
          .formatted(
              Float.toString((float) interval.step()).toLowerCase(Locale.ROOT),
              Line.quote(interval.source()));
    }
    return Objects.toString(roles.time(), "steps of --sample-time");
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
      return interval == null ? "" : "s";
    }
    // Oscilloscopes write S for seconds.
    return column.unit().matches("(?i)s|secs?|seconds?") ? "s" : column.unit();
  }

  private double[] times(Table table, Selection asked) {
    Column column = roles.time();
    if (column == null) {
      double step = interval == null ? Objects.requireNonNull(asked.sampleTime()) : interval.step();
      Column first = table.measured().get(0);
      double start =
          interval == null ? 0 : interval.start() + (first.risesByOne() ? step * first.get(0) : 0);
      return IntStream.range(0, table.rows()).mapToDouble(i -> start + i * step).toArray();
    }
    if (column.countsRows() || (column.name().equals(LabView.AXIS) && column.risesByOne())) {
      table.warnings.add(
          column
              + (column.countsRows()
                  ? " counts the rows, so times are in samples"
                  : " steps by 1, which is also what LabVIEW writes if it is given no interval")
              + "; give --sample-time to scale them");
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

  /** Returns those of the rows that have no empty cell, and warns of the others. */
  static int[] complete(Table table, int[] rows, double[] a, double[] b, double[] c) {
    IntPredicate empty = i -> Double.isNaN(a[i] + b[i] + c[i]);
    int[] gaps = Arrays.stream(rows).filter(empty).toArray();
    if (gaps.length > 0) {
      table.warnings.add(
          "left out %d row%s with an empty cell, starting with line %d"
              .formatted(gaps.length, gaps.length == 1 ? "" : "s", table.line(gaps[0])));
    }
    return Arrays.stream(rows).filter(empty.negate()).toArray();
  }

  static double[] pick(double[] values, int[] rows) {
    return Arrays.stream(rows).mapToDouble(i -> values[i]).toArray();
  }
}
