package dev.riesz.cli.internal.table;

import dev.riesz.cli.internal.text.Cell;
import dev.riesz.cli.internal.text.Heading;
import dev.riesz.cli.internal.text.Line;
import dev.riesz.cli.internal.text.Stamp;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One column of a file: its numbers, with NaN for a missing one, and its first faulty cell. A fault
 * is reported only if the column is used, so a file may have columns of notes.
 */
public final class Column {

  /**
   * The storage grows by a quarter and this many values, so that a short column is seldom copied.
   */
  private static final int MIN_GROWTH = 64;

  final Heading heading;
  final DecimalMarks marks = new DecimalMarks();
  private final int number;
  private double[] values = new double[0];
  private int count;
  private int firstLine;
  private boolean hasText;

  /** The unit that follows the numbers in the cells, as in "20 °C", or an empty string. */
  private String cellUnit = "";

  /** The message about the first cell that could not be read, if there is one. */
  private @Nullable String fault;

  /** Present if the column holds timestamps, which its first value decides. */
  @Nullable Timeline timeline;

  Column(int number, Heading heading) {
    this.number = number;
    this.heading = heading;
  }

  /** Returns the position in the file, from 1. */
  public int number() {
    return number;
  }

  /** Returns the name in the header, or an empty string. */
  public String name() {
    return heading.name();
  }

  /** Returns the name without its unit, as a formula writes it. */
  public String symbol() {
    return heading.symbol();
  }

  /** Returns the unit of the values, or an empty string. Stamps are read as seconds. */
  public String unit() {
    return timeline != null ? "s" : cellUnit.isEmpty() ? heading.unit() : cellUnit;
  }

  @Override
  public String toString() {
    return "column " + number + (name().isEmpty() ? "" : " " + Line.quote(name()));
  }

  /** Stores a cell, and returns the number of values by which the storage grew. */
  int put(int row, int line, String text, Cell cell) {
    if (cell instanceof Cell.Numeral numeral && timeline == null) {
      marks.add(numeral, line, text);
      cellUnit = count == 0 ? numeral.unit() : cellUnit;
      if (!cellUnit.equals(numeral.unit())) {
        noteFault(line, text, "in the unit of the numbers above it");
      }
      return store(row, line, numeral.value());
    }
    if (cell instanceof Stamp stamp) {
      if (count == 0) {
        timeline = new Timeline(stamp);
      }
      if (timeline != null && timeline.accepts(stamp)) {
        return store(row, line, timeline.add(row, stamp, text));
      }
    }
    hasText |= cell == Cell.Other.TEXT;
    if (cell != Cell.Other.EMPTY) {
      noteFault(line, text, expectedContent());
    }
    return 0;
  }

  private String expectedContent() {
    if (timeline != null) {
      return "a time like those above it";
    }
    return heading.saysTime()
        ? "a number, or a time such as 2024-12-31 23:59:58"
        : "a finite number";
  }

  private int store(int row, int line, double value) {
    firstLine = count++ == 0 ? line : firstLine;
    int capacity = values.length;
    if (row >= capacity) {
      values = Arrays.copyOf(values, row + row / 4 + MIN_GROWTH);
      Arrays.fill(values, capacity, values.length, Double.NaN);
    }
    values[row] = value;
    return values.length - capacity;
  }

  private void noteFault(int line, String text, String expected) {
    if (fault == null) {
      fault = "line %d, %s: %s is not %s".formatted(line, this, Line.quote(text), expected);
    }
  }

  /** Returns a row's value, or NaN if the cell is empty. */
  double get(int row) {
    return row < values.length ? values[row] : Double.NaN;
  }

  /** Returns the number of cells that hold a value. */
  int count() {
    return count;
  }

  /** Returns the line of the file that holds the first value. */
  int firstLine() {
    return firstLine;
  }

  boolean hasText() {
    return hasText;
  }

  boolean isStamp(Stamp.Kind kind) {
    return timeline != null && timeline.kind() == kind;
  }

  boolean neverFalls() {
    double last = Double.NEGATIVE_INFINITY;
    for (double value : values) {
      if (value < last) {
        return false;
      }
      last = Double.isNaN(value) ? last : value;
    }
    return true;
  }

  /** Returns whether the values rise in most rows and fall in none, as times do. */
  boolean rises() {
    return neverFalls()
        && 2 * IntStream.range(1, count).filter(i -> get(i) > get(i - 1)).count() > count;
  }

  boolean risesByOne() {
    return IntStream.range(1, count).allMatch(i -> get(i) - get(i - 1) == 1);
  }

  /** Returns whether this is a row number: named as one, and rising in steps of 1. */
  boolean countsRows() {
    return heading.saysCounter() && risesByOne();
  }

  /** Refuses a column that is to be used if any cell in it could be misread. */
  void check(List<Column> all, List<String> warnings) {
    if (fault != null) {
      throw new IllegalArgumentException(fault);
    }
    if (count == 0) {
      throw new IllegalArgumentException(this + " has no values");
    }
    marks.check(toString(), all.stream().map(c -> c.marks).toList(), warnings);
  }
}
