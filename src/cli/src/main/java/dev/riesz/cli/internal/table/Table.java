package dev.riesz.cli.internal.table;

import dev.riesz.cli.internal.text.Cell;
import dev.riesz.cli.internal.text.Interval;
import dev.riesz.cli.internal.text.Layout;
import dev.riesz.cli.internal.text.Line;
import dev.riesz.cli.internal.text.Rows;
import dev.riesz.cli.internal.text.Stamp;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a file, stored by column as numbers. It does not know what the columns mean: {@link
 * Samples} takes a record in time from it, {@link Spectrum} a frequency response, and {@link
 * Variables} the data of a formula.
 */
public final class Table {
  /**
   * The most values that the columns may have room for, which is 400 MB. They grow by a quarter at
   * a time, so a file of up to about 40 million numbers fits.
   */
  static final int MAX_VALUES = 50_000_000;

  final List<Column> columns = new ArrayList<>();
  final List<String> warnings = new ArrayList<>();

  /** Warnings that matter only where rows may come in any order, and any cell may be empty. */
  final List<String> doubts = new ArrayList<>();

  /** The time between rows, where the file states it. */
  @Nullable Interval interval;

  /** Text to append when the user is asked to choose columns, such as a workbook's other sheets. */
  public String hint = "";

  private final Layout layout;
  private final int maxRows;

  /** The labels in the first row, if it is like "t:0.5,y:2". Rows with other labels are skipped. */
  private final List<String> labels;

  /** The line of the file that each row came from, for messages. */
  private int[] lines = new int[64];

  private int rows;
  private long stored;
  private int skipped;
  private String firstSkipped = "";
  private int commented;
  private String firstCommented = "";
  private boolean hasShortRow;

  private Table(Layout layout, Line first, int maxRows) {
    this.layout = layout;
    this.maxRows = maxRows;
    labels = layout.dialect.labels(first);
    warnings.addAll(layout.warnings);
    doubts.addAll(layout.doubts);
  }

  /** Finds the layout from the first lines, and then reads all rows in one pass. */
  public static Table read(Rows source, int maxRows) throws IOException {
    var head = new ArrayList<Line>();
    Line line = source.next();
    for (; line != null && head.size() < Layout.HEAD_LINES; line = source.next()) {
      head.add(line);
    }
    if (head.isEmpty()) {
      throw new IllegalArgumentException("the file is empty");
    }
    var layout = new Layout(head, source.headings());
    var table = new Table(layout, head.get(layout.start), maxRows);
    head.subList(layout.start, head.size()).forEach(table::add);
    for (; line != null; line = source.next()) {
      table.add(line);
    }
    table.widen(1);
    Column first = table.columns.get(0);
    // A long list of settings such as "Gain,2" can be mistaken for the table. That shows when the
    // first column holds text throughout the head, and numbers only after it.
    if (first.hasText()
        && first.count() >= Samples.MIN_ROWS
        && first.firstLine() > head.get(head.size() - 1).number()) {
      throw Layout.tooFarDown();
    }
    table.finish();
    table.warnings.addAll(source.warnings());
    table.interval =
        source.headings().isEmpty()
            ? Interval.find(head.subList(0, layout.start), layout.dialect)
            : source.interval();
    return table;
  }

  int rows() {
    return rows;
  }

  /** Returns the line of the file that a row came from. */
  int line(int row) {
    return lines[row];
  }

  /** Returns the columns of measurements: not notes, nor metadata, nor a clock's date. */
  List<Column> measured() {
    return columns.stream().filter(c -> isMeasured(c) && !isDateOfClock(c)).toList();
  }

  /**
   * Returns the column that a user's word names, or null if there is not exactly one. A bare number
   * is a position, and "name:1" a name.
   */
  @Nullable Column find(String word) {
    String name = word.replaceFirst("^name:", "");
    List<Predicate<Column>> tests =
        word.matches("\\d+")
            ? List.of(
                c -> c.heading.answersTo(word) && !c.name().equals(word),
                c -> word.equals(Integer.toString(c.number())))
            // The exact spelling comes first, since t and T are often both there.
            : List.of(
                c -> !word.isEmpty() && c.name().equals(word),
                c -> c.heading.answersTo(word),
                c -> !name.isEmpty() && (c.name().equals(name) || c.unit().equalsIgnoreCase(word)));
    return tests.stream()
        .map(test -> columns.stream().filter(test).toList())
        .filter(found -> !found.isEmpty())
        .findFirst()
        .filter(found -> found.size() == 1)
        .map(found -> found.get(0))
        .orElse(null);
  }

  /** Says why {@link #find} gave nothing. */
  String whyNotFound(String option, String word) {
    return option
        + " "
        + Line.quote(word)
        + (columns.stream().filter(c -> c.heading.answersTo(word)).count() > 1
            ? " names several columns"
            : " is not a column");
  }

  /** Lists the columns that the user can choose from, for a message. */
  String describeColumns() {
    return measured().stream().map(Column::toString).collect(Collectors.joining(", ")) + hint;
  }

  /** Returns a column's values, with NaN for an empty cell and stamps as seconds from the first. */
  double[] values(Column column) {
    return values(column, /* inOrder= */ true);
  }

  /** Returns the same for rows that need not be in the order of time. */
  double[] valuesInAnyOrder(Column column) {
    return values(column, /* inOrder= */ false);
  }

  /** Returns the times of rows that are evenly spaced. */
  double[] evenTimes(double start, double step) {
    return IntStream.range(0, rows).mapToDouble(i -> start + i * step).toArray();
  }

  /** Returns the times that the header states. A first column may number the rows. */
  double[] statedTimes(Interval stated) {
    Column first = measured().get(0);
    double step = stated.step();
    return evenTimes(stated.start() + (first.risesByOne() ? step * first.get(0) : 0), step);
  }

  private double[] values(Column column, boolean inOrder) {
    column.check(columns, warnings);
    double[] values = new double[rows];
    Arrays.setAll(values, column::get);
    Timeline clock = column.timeline;
    if (clock == null) {
      return values;
    }
    Column left = column.number() > 1 ? columns.get(column.number() - 2) : column;
    if (clock.isDated()) {
      clock.addDays(values, warnings);
    } else if (left.timeline != null && isDateOfClock(left)) {
      left.check(columns, warnings);
      // Beside a date, 12:30 is hours and minutes.
      double scale = column.isStamp(Stamp.Kind.MINUTES) && clock.hasNoFractions() ? 60 : 1;
      Arrays.setAll(values, i -> scale * values[i] + left.get(i));
      left.timeline.addDays(values, warnings);
    } else if (inOrder) {
      clock.unwrap(values, warnings);
    } else {
      clock.unwrapIfOrdered(values, warnings);
    }
    return values;
  }

  /** Stores a line as a row, or counts it as skipped if it is text among the data. */
  private void add(Line line) {
    if (layout.isComment(line)) {
      if (layout.resemblesRow(line) && commented++ == 0) {
        firstCommented = "line " + line.number() + ", " + Line.quote(line.text());
      }
      return;
    }
    String[] texts = layout.dialect.split(line);
    Cell[] cells = new Cell[texts.length];
    boolean values = false;
    boolean content = false;
    for (int j = 0; j < texts.length; j++) {
      cells[j] = Cell.of(texts[j]);
      values |= layout.filled.get(j) && cells[j].isValue();
      content |=
          layout.filled.get(j) ? !texts[j].isEmpty() : cells[j].isValue() && layout.isNamed(j);
    }
    if (!(values || layout.fillsOtherColumns(texts))
        || !labels.equals(layout.dialect.labels(line))) {
      if (content && skipped++ == 0) {
        firstSkipped = "line " + line.number() + ", " + Line.quote(line.text());
      }
      return;
    }
    if (rows == maxRows) {
      throw new IllegalArgumentException(
          "the file has more than the limit of " + maxRows + " rows");
    }
    if (!hasShortRow
        && layout.dialect.isSpaces()
        && texts.length < Math.max(layout.filled.length(), layout.namedWidth())) {
      hasShortRow = true;
      doubts.add(
          "line %d has too few cells, and spaces do not show which are empty, so the last were taken to be; write NaN in an empty cell"
              .formatted(line.number()));
    }
    widen(texts.length);
    for (int j = 0; j < texts.length; j++) {
      stored += columns.get(j).put(rows, line.number(), texts[j], cells[j]);
    }
    if (stored > MAX_VALUES) {
      throw new IllegalArgumentException(
          "the file has too many numbers (the limit is 40 million); remove the columns not needed");
    }
    lines = rows < lines.length ? lines : Arrays.copyOf(lines, 2 * rows);
    lines[rows++] = line.number();
  }

  /** Adds empty columns until there are at least {@code width}. */
  private void widen(int width) {
    while (columns.size() < width) {
      columns.add(new Column(columns.size() + 1, layout.heading(columns.size())));
    }
  }

  private void finish() {
    widen(layout.namedWidth());
    if (skipped > 0) {
      warnings.add(
          "skipped %d line%s of text among the data, starting with %s"
              .formatted(skipped, skipped == 1 ? "" : "s", firstSkipped));
    }
    if (commented > 0) {
      warnings.add(
          "skipped %d comment%s with the cells of a row, starting with %s"
              .formatted(commented, commented == 1 ? "" : "s", firstCommented));
    }
    // One stray separator shifts the cells after it into the wrong columns.
    int width = layout.filled.length();
    if (columns.size() > width) {
      Column extra = columns.get(width);
      if (extra.count() > 0
          && 2 * extra.count() < rows
          && !extra.hasText()
          && extra.name().isEmpty()) {
        throw new IllegalArgumentException(
            "line %d has more numbers than the other rows; look for a stray separator or decimal comma"
                .formatted(extra.firstLine()));
      }
    }
  }

  private boolean isMeasured(Column column) {
    int j = column.number() - 1;
    if (layout.filled.get(j) || 2 * column.count() > rows) {
      return true;
    }
    // Metadata beside the data is a short column of labels, and then a column of their values.
    boolean labelled = j > 0 && !layout.filled.get(j - 1) && columns.get(j - 1).hasText();
    return column.count() > 0 && !column.hasText() && !labelled;
  }

  /** Returns whether a column holds the dates for the clock times in the next one. */
  private boolean isDateOfClock(Column column) {
    if (!column.isStamp(Stamp.Kind.DATE) || column.number() == columns.size()) {
      return false;
    }
    Column right = columns.get(column.number());
    return right.isStamp(Stamp.Kind.CLOCK) || right.isStamp(Stamp.Kind.MINUTES);
  }
}
