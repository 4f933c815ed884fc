package dev.riesz.internal;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An immutable matrix in compressed sparse row (CSR) form. Row i has the entries k from {@code
 * starts[i]} up to but excluding {@code starts[i + 1]}, each with its column in {@code indices[k]},
 * ascending, and its value in {@code values[k]}. A stored entry may be 0. Matrices share these
 * arrays, so they must never be written to.
 */
public final class Sparse {
  public final int rows;
  public final int columns;
  public final int[] starts;
  public final int[] indices;
  public final double[] values;

  /** Wraps the arrays without copying or checking them. */
  public Sparse(int columns, int[] starts, int[] indices, double[] values) {
    this.rows = starts.length - 1;
    this.columns = columns;
    this.starts = starts;
    this.indices = indices;
    this.values = values;
  }

  /** Receives one entry of a matrix. */
  @FunctionalInterface
  public interface Entries {
    void add(int row, int column, double value);
  }

  /**
   * Builds a matrix from entries in any order. Repeated positions add up, and zeros are left out.
   * The source is called twice, to count and then to store, and must give the same entries both
   * times.
   */
  public static Sparse of(int rows, int columns, Consumer<Entries> source) {
    // Two counting sorts, by column and then by row, order the entries in linear time.
    return sortedByRow(/* rows= */ columns, /* columns= */ rows, swapped(source))
        .transpose()
        .withRepeatsSummed();
  }

  /** The matrix from a user's triplets, which are checked. */
  public static Sparse ofTriplets(int m, int n, int[] rows, int[] columns, double[] values) {
    require(
        rows.length == values.length && columns.length == values.length,
        "rows, columns and values must have one length, but have %d, %d and %d",
        rows.length,
        columns.length,
        values.length);
    Checks.finite(values, "values");
    for (int k = 0; k < values.length; k++) {
      if (rows[k] < 0 || rows[k] >= m || columns[k] < 0 || columns[k] >= n) {
        throw new IllegalArgumentException(
            format(
                "entry %d is at (%d, %d), outside a %d x %d matrix counted from 0",
                k, rows[k], columns[k], m, n));
      }
    }
    return of(
        m,
        n,
        sink ->
            IntStream.range(0, values.length)
                .forEach(k -> sink.add(rows[k], columns[k], values[k])));
  }

  private static Consumer<Entries> swapped(Consumer<Entries> source) {
    return sink -> source.accept((i, j, v) -> sink.add(j, i, v));
  }

  /**
   * A counting sort of the nonzero entries by row. Within a row they stay in the order given,
   * repeats included.
   */
  private static Sparse sortedByRow(int rows, int columns, Consumer<Entries> source) {
    int[] starts = new int[rows + 1];
    source.accept((i, j, v) -> starts[i + 1] += v == 0 ? 0 : 1);
    Arrays.parallelPrefix(starts, Math::addExact);
    int[] next = starts.clone();
    int[] indices = new int[starts[rows]];
    double[] values = new double[starts[rows]];
    source.accept(
        (i, j, v) -> {
          if (v != 0) {
            indices[next[i]] = j;
            values[next[i]++] = v;
          }
        });
    return new Sparse(columns, starts, indices, values);
  }

  /**
   * Sums the entries that share a position, which must be adjacent. It overwrites the values, so it
   * is only for a matrix under construction.
   */
  private Sparse withRepeatsSummed() {
    boolean any = false;
    for (int i = 0; i < rows; i++) {
      for (int k = starts[i] + 1; k < starts[i + 1]; k++) {
        if (indices[k] == indices[k - 1]) {
          values[k] += values[k - 1];
          values[k - 1] = 0;
          any = true;
        }
      }
    }
    return any ? sortedByRow(rows, columns, this::forEach) : this;
  }

  public static Sparse diagonal(double[] entries) {
    int n = entries.length;
    int[] starts = new int[n + 1];
    for (int i = 0; i <= n; i++) {
      starts[i] = i;
    }
    return new Sparse(n, starts, Arrays.copyOf(starts, n), entries);
  }

  public static Sparse identity(int n) {
    return diagonal(Vectors.filled(n, 1));
  }

  public static Sparse zero(int rows, int columns) {
    return new Sparse(columns, new int[rows + 1], new int[0], new double[0]);
  }

  /** The number of stored entries. */
  public int size() {
    return values.length;
  }

  /** Whether both matrices have the same shape and store the same positions. */
  public boolean hasPatternOf(Sparse other) {
    return columns == other.columns
        && Arrays.equals(starts, other.starts)
        && Arrays.equals(indices, other.indices);
  }

  /** Whether each row holds its diagonal entry and no other. */
  public boolean isDiagonal() {
    boolean diagonal = size() == rows && rows == columns;
    for (int i = 0; diagonal && i < rows; i++) {
      diagonal = starts[i] == i && indices[i] == i;
    }
    return diagonal;
  }

  public void forEach(Entries sink) {
    for (int i = 0; i < rows; i++) {
      forRow(i, sink);
    }
  }

  public void forRow(int i, Entries sink) {
    for (int k = starts[i]; k < starts[i + 1]; k++) {
      sink.add(i, indices[k], values[k]);
    }
  }

  public boolean isFinite() {
    return Vectors.firstNonFinite(values) < 0;
  }

  public Sparse transpose() {
    int[] columnStarts = new int[columns + 1];
    for (int j : indices) {
      columnStarts[j + 1]++;
    }
    for (int j = 0; j < columns; j++) {
      columnStarts[j + 1] += columnStarts[j];
    }
    int[] next = columnStarts.clone(), places = new int[size()];
    double[] moved = new double[size()];
    for (int i = 0; i < rows; i++) {
      for (int k = starts[i]; k < starts[i + 1]; k++) {
        int to = next[indices[k]]++;
        places[to] = i;
        moved[to] = values[k];
      }
    }
    return new Sparse(rows, columnStarts, places, moved);
  }

  public double get(int i, int j) {
    int k = Arrays.binarySearch(indices, starts[i], starts[i + 1], j);
    return k < 0 ? 0 : values[k];
  }

  /** Entry i of Ax. */
  public double rowTimes(int i, double[] x) {
    double sum = 0;
    for (int k = starts[i]; k < starts[i + 1]; k++) {
      sum += values[k] * x[indices[k]];
    }
    return sum;
  }

  public double[] times(double[] x) {
    return times(x, new double[rows]);
  }

  /** diag(factors)·A. */
  public Sparse scaledRows(double[] factors) {
    return scaled(factors, /* right= */ null);
  }

  /** A·diag(factors). A factor of 0 also clears an entry that is not finite. */
  public Sparse scaledColumns(double[] factors) {
    return scaled(/* left= */ null, factors);
  }

  /**
   * diag(left)·A·diag(right), where null stands for ones. A factor of 0 on the right also clears an
   * entry that is not finite.
   */
  public Sparse scaled(double @Nullable [] left, double @Nullable [] right) {
    double[] scaled = new double[size()];
    for (int i = 0; i < rows; i++) {
      double row = left == null ? 1 : left[i];
      for (int k = starts[i]; k < starts[i + 1]; k++) {
        double column = right == null ? 1 : right[indices[k]];
        scaled[k] = column == 0 ? 0 : values[k] * column * row;
      }
    }
    return new Sparse(columns, starts, indices, scaled);
  }

  public Sparse times(double factor) {
    return new Sparse(columns, starts, indices, Vectors.times(factor, values));
  }

  /**
   * |A|·v, where |A| holds the magnitudes of the entries. A zero in v leaves out its column, even
   * if that is not finite.
   */
  public double[] absoluteTimes(double[] v) {
    double[] sums = new double[rows];
    for (int i = 0; i < rows; i++) {
      double sum = 0;
      for (int k = starts[i]; k < starts[i + 1]; k++) {
        sum += v[indices[k]] == 0 ? 0 : Math.abs(values[k]) * v[indices[k]];
      }
      sums[i] = sum;
    }
    return sums;
  }

  /** |A|ᵀ·w. */
  public double[] absoluteTransposeTimes(double[] w) {
    double[] sums = new double[columns];
    for (int i = 0; i < rows; i++) {
      for (int k = starts[i]; k < starts[i + 1]; k++) {
        sums[indices[k]] += Math.abs(values[k]) * w[i];
      }
    }
    return sums;
  }

  /** The largest magnitude in each row. */
  public double[] rowMaxima() {
    double[] maxima = new double[rows];
    for (int i = 0; i < rows; i++) {
      for (int k = starts[i]; k < starts[i + 1]; k++) {
        double size = Math.abs(values[k]);
        if (size > maxima[i]) {
          maxima[i] = size;
        }
      }
    }
    return maxima;
  }

  /** The 2-norm of each column, safe from overflow and underflow. */
  public double[] columnNorms() {
    double[] squares = new double[columns];
    for (int k = 0; k < values.length; k++) {
      squares[indices[k]] += values[k] * values[k];
    }
    if (Arrays.stream(squares).allMatch(Vectors::isSafeSquare)) {
      return Vectors.map(squares, Math::sqrt);
    }
    Sparse t = transpose();
    return Vectors.tabulate(columns, j -> Vectors.norm(t.values, t.starts[j], t.starts[j + 1]));
  }

  /** The dense matrix, as an array of columns. */
  public double[][] toColumns() {
    double[][] dense = new double[columns][rows];
    forEach((i, j, v) -> dense[j][i] = v);
    return dense;
  }

  /** y ← Ax, where y is not x. */
  public double[] times(double[] x, double[] y) {
    Parallel.ranges(
        rows,
        values.length,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            y[i] = rowTimes(i, x);
          }
        });
    return y;
  }

  public double[] transposeTimes(double[] y) {
    double[] x = new double[columns];
    for (int i = 0; i < rows; i++) {
      addRow(i, y[i], x);
    }
    return x;
  }

  /** x ← x + a·(row i). */
  public void addRow(int i, double a, double[] x) {
    for (int k = starts[i]; k < starts[i + 1]; k++) {
      x[indices[k]] += a * values[k];
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Sparse that && hasPatternOf(that) && Arrays.equals(values, that.values);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(values);
  }
}
