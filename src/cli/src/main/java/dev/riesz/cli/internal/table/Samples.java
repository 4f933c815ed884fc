package dev.riesz.cli.internal.table;

import dev.riesz.cli.internal.text.Interval;
import dev.riesz.cli.internal.text.LabView;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A record in time, taken from a table: the times, input and output of the rows that have all three
 * and lie between --from and --to. It refuses times that fall, that hardly advance, or that look
 * like frequencies.
 */
public final class Samples {
  /** The fewest rows to fit. One pole with a gain, a delay and an offset has four parameters. */
  public static final int MIN_ROWS = 5;

  /** Spreadsheets count days from 1900, so this day is in 1995. Times from here on may be dates. */
  private static final double MIN_SPREADSHEET_DAY = 35_000;

  /** The day, in 2064, beyond which times are not suspected of being a spreadsheet's dates. */
  private static final double MAX_SPREADSHEET_DAY = 60_000;

  /** Times are suspected of being dates only if the rows would then be less than an hour apart. */
  private static final double MIN_ROWS_PER_DAY = 24;

  private final Roles roles;
  private final List<String> warnings;

  /** The sample time in the file's header, if the times come from it. */
  private final @Nullable Interval interval;

  private final double[] time;
  private final double[] input;
  private final double[] output;

  private Samples(Table table, Selection asked) {
    boolean stated =
        asked.time() == null && asked.sampleTime() == null && Roles.timesComeFromHeader(table);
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
    int[] kept = completeRows(table, inside, t, u, y);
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

  /** Refuses too few distinct times, and warns if most repeat, as they do with a coarse clock. */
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

  /**
   * Guards against fitting a frequency response as a record. A column taken for the time is suspect
   * if its heading names a frequency, if it steps by a constant ratio, or if it has no name and the
   * other columns look like a Bode plot's.
   */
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
        && Spectrum.isLogarithmicSweep(clock)) {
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
      return interval.describe();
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

  /** Returns the time of every row, from its column or from the sample time. */
  private double[] times(Table table, Selection asked) {
    Column column = roles.time();
    if (column == null) {
      return interval == null
          ? table.evenTimes(0, Objects.requireNonNull(asked.sampleTime()))
          : table.statedTimes(interval);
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
    if (column.unit().isEmpty()
        && t[0] > MIN_SPREADSHEET_DAY
        && t[t.length - 1] < Math.min(MAX_SPREADSHEET_DAY, t[0] + t.length / MIN_ROWS_PER_DAY)) {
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
  static int[] completeRows(Table table, int[] rows, double[] a, double[] b, double[] c) {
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
