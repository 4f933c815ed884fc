package dev.riesz.cli.internal.text;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a LabVIEW measurement file (.lvm) as one table, whose first column is the time.
 *
 * <p>Such a file has a header of keys and values and then segments of data, each of which may have
 * a header of its own. The times are in one column, in one for each channel, or left out; in that
 * case row k of a segment is at X0 + k·Delta_X. The segments are joined.
 */
public final class LabView implements Rows {
  /** The name of the column of times, which is there even if the file leaves it empty. */
  public static final String AXIS = "X_Value";

  private static final Pattern SEPARATOR = Pattern.compile("\"?\\w+\"?([\t,;| ])");

  /**
   * A segment whose clock puts it within this fraction of a step of the next sample time continues
   * the one before, so that rounding in the clock does not make the spacing uneven.
   */
  private static final double CLOCK_TOLERANCE = 1e-3;

  /**
   * The times of a row's channels may differ by this fraction of a step. Beyond it, a value is
   * nearer to another row.
   */
  private static final double CHANNEL_TOLERANCE = 0.5;

  private final Lines lines;
  private final Dialect dialect;

  /** The latest value of each key, in the file's header or a segment's. */
  private final Map<String, List<String>> header = new HashMap<>();

  private final List<Heading> headings = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private List<String> names = List.of();
  private @Nullable Interval interval;

  /** The current segment's Delta_X, if that is a number. */
  private OptionalDouble step = OptionalDouble.empty();

  /** The current segment's X0: 0 if the header has none, and empty if it is not a number. */
  private OptionalDouble start = OptionalDouble.empty();

  /** What is added to the current segment's times to put them after those of earlier segments. */
  private double shift;

  /** The latest time returned, with its shift. */
  private OptionalDouble lastTime = OptionalDouble.empty();

  /** The date and time in the first segment's header, in seconds since 1970. */
  private OptionalDouble firstClock = OptionalDouble.empty();

  /** The time of the first segment's first row. */
  private OptionalDouble firstTime = OptionalDouble.empty();

  /** The index of the next row within its segment. */
  private int row;

  private boolean inHeader = true;

  public LabView(Lines lines) throws IOException {
    this.lines = lines;
    Matcher separator = SEPARATOR.matcher(lines.ahead(2).get(1).text());
    dialect = Dialect.separatedBy(separator.lookingAt() ? separator.group(1).charAt(0) : '\t');
  }

  /** Returns whether a file's first lines are those of a LabVIEW measurement file. */
  public static boolean recognises(List<Line> first) {
    return first.size() > 1
        && first.get(0).text().replace("\"", "").startsWith("LabVIEW Measurement");
  }

  @Override
  public @Nullable Line next() throws IOException {
    boolean special = false;
    for (Line line = lines.next(); line != null; line = lines.next()) {
      List<String> cells = List.of(dialect.split(line));
      String key = cells.get(0);
      if (special || key.equals("***Start_Special***")) {
        special = !key.equals("***End_Special***");
      } else if (key.equals(AXIS)) {
        readChannelNames(cells, line);
      } else if (key.equals("***End_of_Header***")) {
        inHeader = false;
      } else if (key.equals("Channels") || key.equals("Notes") || inHeader) {
        inHeader = true;
        row = 0;
        header.put(key, cells.subList(1, cells.size()));
      } else if (!names.isEmpty() && cells.stream().anyMatch(cell -> !cell.isEmpty())) {
        return data(cells, line);
      }
    }
    if (names.isEmpty()) {
      throw new IllegalArgumentException(
          "the LabVIEW file has no line that starts with "
              + AXIS
              + ", so it is cut short or holds no data");
    }
    return null;
  }

  /** Takes the headings from the first row of names, and checks that later segments repeat it. */
  private void readChannelNames(List<String> cells, Line line) {
    int end = cells.size();
    while (cells.get(end - 1).isEmpty() || cells.get(end - 1).equals("Comment")) {
      end--;
    }
    if (!names.isEmpty() && !names.equals(cells.subList(0, end))) {
      throw new IllegalArgumentException(
          "the segment on line "
              + line.number()
              + " has other channels than the first; save the segments as files of their own");
    }
    inHeader = false;
    if (names.isEmpty()) {
      names = cells.subList(0, end);
      headings.add(Heading.of(AXIS, axisUnit()));
      for (int j = 1; j < end; j++) {
        headings.add(
            names.get(j).equals(AXIS)
                ? Heading.NONE
                : Heading.of(names.get(j), value("Y_Unit_Label", j - 1)));
      }
    }
  }

  private String axisUnit() {
    String label = value("X_Unit_Label", 0);
    if (!label.isEmpty()) {
      return label;
    }
    return switch (value("X_Dimension", 0)) {
      case "Frequency" -> "Hz";
      case "", "Time" -> "s";
      default -> "";
    };
  }

  /**
   * Rewrites a row with tabs and decimal points, and with its shifted time in the first cell alone.
   */
  private Line data(List<String> all, Line line) {
    // Spaces as separators swallow the empty first cell.
    List<String> cells =
        dialect.isSpaces() && lacksTimes()
            ? Stream.concat(Stream.of(""), all.stream()).toList()
            : all;
    if (row == 0) {
      beginSegment(cells, line);
    }
    OptionalDouble time = timeInSegment(cells.get(0));
    row++;
    var text = new StringBuilder();
    if (time.isPresent()) {
      lastTime = OptionalDouble.of(time.getAsDouble() + shift);
      text.append(lastTime.getAsDouble());
    } else {
      text.append(cells.get(0));
    }
    for (int j = 1; j < Math.min(names.size(), cells.size()); j++) {
      boolean axis = names.get(j).equals(AXIS);
      if (axis && differ(number(cells.get(j)), time, CHANNEL_TOLERANCE)) {
        throw new IllegalArgumentException(
            "on line "
                + line.number()
                + " the channels have different times; resample them to one time column");
      }
      text.append('\t').append(axis ? "" : cells.get(j).replace(',', '.'));
    }
    return new Line(line.number(), text.toString());
  }

  /**
   * Returns the current row's time before the shift, from its first cell or else from the header.
   */
  private OptionalDouble timeInSegment(String cell) {
    if (cell.isEmpty() && lacksTimes() && start.isPresent() && step.isPresent()) {
      return OptionalDouble.of(start.getAsDouble() + row * step.getAsDouble());
    }
    return number(cell);
  }

  /** Returns whether a, b and the step are all known, and |a − b| exceeds that many steps. */
  private boolean differ(OptionalDouble a, OptionalDouble b, double steps) {
    return a.isPresent()
        && b.isPresent()
        && step.isPresent()
        && Math.abs(a.getAsDouble() - b.getAsDouble()) > steps * step.getAsDouble();
  }

  /** Reads a segment's timing from its header, given its first row. */
  private void beginSegment(List<String> cells, Line line) {
    step = number(value("Delta_X", 0));
    start = value("X0", 0).isEmpty() ? OptionalDouble.of(0) : number(value("X0", 0));
    if (cells.get(0).isEmpty() && lacksTimes()) {
      if (step.orElse(0) <= 0
          || start.isEmpty()
          || header.getOrDefault("Delta_X", List.of()).stream()
              .anyMatch(other -> differ(number(other), step, 0))) {
        throw new IllegalArgumentException(
            "the rows from line "
                + line.number()
                + " have no times, and the header has no positive Delta_X that all channels share");
      }
      interval =
          interval == null
              ? new Interval(start.getAsDouble(), step.getAsDouble(), "Delta_X")
              : interval;
    }
    OptionalDouble first = cells.get(0).isEmpty() ? start : number(cells.get(0));
    if (lastTime.isEmpty()) {
      firstClock = clock();
      firstTime = first;
    } else if (first.isPresent() && first.getAsDouble() + shift <= lastTime.getAsDouble()) {
      shiftSegment(first.getAsDouble(), lastTime.getAsDouble());
    }
  }

  /**
   * Places a segment whose times start again: by the clock in its header if that puts it later than
   * the segment before, and otherwise straight after that one.
   *
   * @param first the segment's first time, as the file gives it
   * @param last the last time of the segment before, with its shift
   */
  private void shiftSegment(double first, double last) {
    double next = last + Math.max(step.orElse(0), 0);
    OptionalDouble byClock = startByClock();
    boolean later = byClock.isPresent() && byClock.getAsDouble() > last;
    boolean gap = later && differ(byClock, OptionalDouble.of(next), CLOCK_TOLERANCE);
    shift = (gap ? byClock.getAsDouble() : next) - first;
    warnings.add(
        "the times start again in each segment, so the segments were joined "
            + (later ? "by their clocks" : "end to end")
            + "; if they are separate runs, choose one with --from and --to");
  }

  /**
   * Returns the time at which the current segment starts, judged by its clock and the first one's.
   */
  private OptionalDouble startByClock() {
    OptionalDouble clock = clock();
    return clock.isPresent() && firstClock.isPresent() && firstTime.isPresent()
        ? OptionalDouble.of(
            firstTime.getAsDouble() + (clock.getAsDouble() - firstClock.getAsDouble()))
        : OptionalDouble.empty();
  }

  /** Returns the date and time in the current segment's header, in seconds since 1970. */
  private OptionalDouble clock() {
    return Cell.of(value("Date", 0) + " " + value("Time", 0)) instanceof Stamp stamp
            && stamp.dayFirst().isPresent()
        ? OptionalDouble.of(86_400.0 * stamp.dayFirst().getAsLong() + stamp.nanos() / 1e9)
        : OptionalDouble.empty();
  }

  private boolean lacksTimes() {
    return value("X_Columns", 0).equalsIgnoreCase("No");
  }

  private String value(String key, int channel) {
    List<String> values = header.getOrDefault(key, List.of());
    return channel < values.size() ? values.get(channel) : "";
  }

  private static OptionalDouble number(String text) {
    return Cell.of(text) instanceof Cell.Numeral numeral
        ? OptionalDouble.of(numeral.value())
        : OptionalDouble.empty();
  }

  @Override
  public List<Heading> headings() {
    return headings;
  }

  @Override
  public @Nullable Interval interval() {
    return interval;
  }

  @Override
  public List<String> warnings() {
    return List.copyOf(warnings);
  }
}
