package dev.riesz.cli.internal.table;

import dev.riesz.cli.internal.text.Cell;
import dev.riesz.cli.internal.text.Heading;
import dev.riesz.cli.internal.text.Line;
import dev.riesz.cli.internal.text.Stamp;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One column of a file: its numbers, and the first sign of each kind of trouble in it. */
public final class Column {
  final Heading heading;
  final Marks marks = new Marks();
  private final int number;
  private double[] values = new double[0];
  private int count;
  private int firstLine;
  private boolean hasText;
  private String cellUnit = "";
  private @Nullable String fault;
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
    double value = Double.NaN;
    if (cell instanceof Cell.Numeral numeral && timeline == null) {
      value = numeral.value();
      marks.add(numeral, line, text);
      cellUnit = count == 0 ? numeral.unit() : cellUnit;
      if (!cellUnit.equals(numeral.unit())) {
        noteFault(line, text, "in the unit of the numbers above it");
      }
    } else if (cell instanceof Stamp stamp) {
      if (count == 0) {
        timeline = new Timeline(stamp);
      }
      value = timeline == null ? Double.NaN : timeline.add(row, stamp, text);
    }
    if (Double.isNaN(value)) {
      hasText |= cell == Cell.Other.TEXT;
      if (cell != Cell.Other.EMPTY) {
        noteFault(
            line,
            text,
            timeline != null
                ? "a time like those above it"
                : heading.saysTime()
                    ? "a number, or a time such as 2024-12-31 23:59:58"
                    : "a finite number");
      }
      return 0;
    }
    firstLine = count++ == 0 ? line : firstLine;
    int capacity = values.length;
    if (row >= capacity) {
      values = Arrays.copyOf(values, row + row / 4 + 64);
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

  int count() {
    return count;
  }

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
