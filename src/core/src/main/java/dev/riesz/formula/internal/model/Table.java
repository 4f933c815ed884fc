package dev.riesz.formula.internal.model;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Columns of equal length, in which NaN is an empty cell. The arrays are never changed. */
public final class Table {
  private final double[][] columns;
  private final int rows;

  /** The row of the user's table that each row came from, or null if they are the same. */
  private final int @Nullable [] origins;

  public Table(double[][] columns, int rows) {
    this(columns, rows, null);
  }

  private Table(double[][] columns, int rows, int @Nullable [] origins) {
    this.columns = columns;
    this.rows = rows;
    this.origins = origins;
  }

  /** Copies the named columns, of which there is one at least. */
  static Table of(List<String> names, Map<String, double[]> given) {
    double[][] columns = new double[names.size()][];
    for (int k = 0; k < columns.length; k++) {
      String name = names.get(k);
      columns[k] = Objects.requireNonNull(given.get(name), () -> name + " is null").clone();
      if (columns[k].length != columns[0].length) {
        throw new IllegalArgumentException(
            format(
                "the column %s has %d rows, but %s has %d",
                name, columns[k].length, names.get(0), columns[0].length));
      }
      for (int i = 0; i < columns[k].length; i++) {
        if (Double.isInfinite(columns[k][i])) {
          throw new IllegalArgumentException(
              format("the column %s is infinite in row %d, counted from 1", name, i + 1));
        }
      }
    }
    return new Table(columns, columns[0].length);
  }

  /** The same for a table on which to evaluate, which has one row if there are no columns. */
  static Table toEvaluateOn(List<String> names, Map<String, double[]> given) {
    Table table =
        names.isEmpty()
            ? new Table(
                new double[0][], given.values().stream().mapToInt(c -> c.length).max().orElse(1))
            : of(names, given);
    require(table.rows > 0, "the columns have no rows");
    return table;
  }

  public int rows() {
    return rows;
  }

  public double[][] columns() {
    return columns;
  }

  /** Returns the row of the user's table that a row came from. */
  public int origin(int row) {
    return origins == null ? row : origins[row];
  }

  /** Returns the rows in which none of these columns is empty. */
  Table completeIn(BitSet needed) {
    BitSet incomplete = new BitSet(0);
    for (int k = 0; k < columns.length; k++) {
      double[] column = columns[k];
      for (int i = needed.get(k) ? 0 : rows; i < rows; i++) {
        if (Double.isNaN(column[i])) {
          incomplete.set(i);
        }
      }
    }
    return incomplete.isEmpty()
        ? this
        : select(IntStream.range(0, rows).filter(i -> !incomplete.get(i)).toArray());
  }

  /** Returns these rows, in this order. */
  public Table select(int[] chosen) {
    double[][] parts = new double[columns.length][];
    Arrays.setAll(parts, k -> Vectors.tabulate(chosen.length, i -> columns[k][chosen[i]]));
    return new Table(parts, chosen.length, Arrays.stream(chosen).map(this::origin).toArray());
  }

  /** Returns this table with more columns at its end. */
  public Table with(double[]... more) {
    double[][] all = Arrays.copyOf(columns, columns.length + more.length);
    System.arraycopy(more, 0, all, columns.length, more.length);
    return new Table(all, rows, origins);
  }

  /** Returns the standard deviations of these rows, out of those of the user's whole table. */
  double[] sigmas(double[] sigma, int allRows) {
    Checks.length(sigma, allRows, "the column of standard deviations");
    double[] own = Vectors.tabulate(rows, i -> sigma[origin(i)]);
    for (int i = 0; i < rows; i++) {
      if (!(own[i] > 0 && Double.isFinite(own[i]))) {
        throw new IllegalArgumentException(
            format(
                "a standard deviation must be positive and finite, but is %s in row %d, counted"
                    + " from 1",
                own[i], origin(i) + 1));
      }
    }
    return own;
  }
}
