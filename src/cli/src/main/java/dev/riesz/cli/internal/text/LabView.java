package dev.riesz.cli.internal.text;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A LabVIEW measurement file (.lvm). Its segments are joined into one table, whose first column is
 * the time.
 */
public final class LabView implements Rows {
  /** The name of the column of times, which is there even if the file leaves it empty. */
  public static final String AXIS = "X_Value";

  private static final Pattern SEPARATOR = Pattern.compile("\"?\\w+\"?([\t,;| ])");

  private final Lines lines;
  private final Dialect dialect;

  /** The latest value of each key, in the file's header or a segment's. */
  private final Map<String, List<String>> header = new HashMap<>();

  private final List<Heading> headings = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private List<String> names = List.of();
  private @Nullable Interval interval;
  private double step = Double.NaN;
  private double start;
  private double shift;
  private double last = Double.NaN;
  private double firstClock = Double.NaN;
  private double firstTime;
  private int row;
  private boolean inHeader = true;

  public LabView(Lines lines) throws IOException {
    this.lines = lines;
    Matcher separator = SEPARATOR.matcher(lines.ahead(2).get(1).text());
    dialect = Dialect.separatedBy(separator.lookingAt() ? separator.group(1).charAt(0) : '\t');
  }

  public static boolean isOne(List<Line> first) {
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
        name(cells, line);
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

  private void name(List<String> cells, Line line) {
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
      String dimension = value("X_Dimension", 0), unit = value("X_Unit_Label", 0);
      headings.add(
          Heading.of(
              AXIS,
              !unit.isEmpty()
                  ? unit
                  : dimension.equals("Frequency")
                      ? "Hz"
                      : dimension.isEmpty() || dimension.equals("Time") ? "s" : ""));
      for (int j = 1; j < end; j++) {
        headings.add(
            names.get(j).equals(AXIS)
                ? Heading.NONE
                : Heading.of(names.get(j), value("Y_Unit_Label", j - 1)));
      }
    }
  }

  private Line data(List<String> all, Line line) {
    // Spaces as separators swallow the empty first cell.
    List<String> cells =
        dialect.isSpaces() && lacksTimes()
            ? Stream.concat(Stream.of(""), all.stream()).toList()
            : all;
    if (row == 0) {
      beginSegment(cells, line);
    }
    double own = cells.get(0).isEmpty() && lacksTimes() ? start + row * step : number(cells.get(0));
    row++;
    var text = new StringBuilder(Double.isNaN(own) ? cells.get(0) : Double.toString(own + shift));
    last = Double.isNaN(own) ? last : own + shift;
    for (int j = 1; j < Math.min(names.size(), cells.size()); j++) {
      boolean axis = names.get(j).equals(AXIS);
      if (axis && Math.abs(number(cells.get(j)) - own) > 0.5 * step) {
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
   * A segment whose times start again is placed by its clock or, failing that, straight after the
   * one before.
   */
  private void beginSegment(List<String> cells, Line line) {
    step = number(value("Delta_X", 0));
    start = value("X0", 0).isEmpty() ? 0 : number(value("X0", 0));
    if (cells.get(0).isEmpty() && lacksTimes()) {
      if (!(step > 0)
          || Double.isNaN(start)
          || header.getOrDefault("Delta_X", List.of()).stream()
              .anyMatch(other -> Math.abs(number(other) - step) > 0)) {
        throw new IllegalArgumentException(
            "the rows from line "
                + line.number()
                + " have no times, and the header has no positive Delta_X that all channels share");
      }
      interval = interval == null ? new Interval(start, step, "Delta_X") : interval;
    }
    double first = cells.get(0).isEmpty() ? start : number(cells.get(0));
    double clock =
        Cell.of(value("Date", 0) + " " + value("Time", 0)) instanceof Stamp stamp
            ? 86_400 * stamp.dayFirst() + stamp.nanos() / 1e9
            : Double.NaN;
    if (Double.isNaN(last)) {
      firstClock = clock;
      firstTime = first;
    } else if (first + shift <= last) {
      double byClock = firstTime + (clock - firstClock), next = last + (step > 0 ? step : 0);
      boolean later = byClock > last;
      shift = (later && Math.abs(byClock - next) > 1e-3 * step ? byClock : next) - first;
      warnings.add(
          "the times start again in each segment, so the segments were joined "
              + (later ? "by their clocks" : "end to end")
              + "; if they are separate runs, choose one with --from and --to");
    }
  }

  private boolean lacksTimes() {
    return value("X_Columns", 0).equalsIgnoreCase("No");
  }

  private String value(String key, int channel) {
    List<String> values = header.getOrDefault(key, List.of());
    return channel < values.size() ? values.get(channel) : "";
  }

  private static double number(String text) {
    return Cell.of(text) instanceof Cell.Numeral numeral ? numeral.value() : Double.NaN;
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
