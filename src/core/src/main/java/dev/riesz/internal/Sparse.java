package dev.riesz.internal;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An immutable matrix in compressed rows, with ascending columns and no stored zeros. */
public final class Sparse {
  public final int rows;
  public final int columns;
  final int[] starts;
  final int[] indices;
  final double[] values;

  private Sparse(int columns, int[] starts, int[] indices, double[] values) {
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

  /** Collects the entries that the source gives, twice over. Repeated positions add up. */
  public static Sparse of(int rows, int columns, Consumer<Entries> source) {
    // Two counting sorts, by column and then by row, order the entries in linear time.
    return bucket(rows, columns, bucket(columns, rows, swapped(source)).swappedEntries()).merged();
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

  private Consumer<Entries> swappedEntries() {
    return swapped(this::forEach);
  }

  private static Sparse bucket(int rows, int columns, Consumer<Entries> source) {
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

  private Sparse merged() {
    for (int i = 0; i < rows; i++) {
      for (int k = starts[i] + 1; k < starts[i + 1]; k++) {
        if (indices[k] == indices[k - 1]) {
          values[k] += values[k - 1];
          values[k - 1] = 0;
        }
      }
    }
    return bucket(rows, columns, this::forEach);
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
    return bucket(columns, rows, swappedEntries());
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

  /** The matrix with entry (i, j) multiplied by column weight j and divided by row weight i. */
  public Sparse weighted(double[] rowWeights, double[] columnWeights) {
    return bucket(
        rows,
        columns,
        sink -> forEach((i, j, v) -> sink.add(i, j, v * (columnWeights[j] / rowWeights[i]))));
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
  void addRow(int i, double a, double[] x) {
    for (int k = starts[i]; k < starts[i + 1]; k++) {
      x[indices[k]] += a * values[k];
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Sparse that
        && columns == that.columns
        && Arrays.equals(starts, that.starts)
        && Arrays.equals(indices, that.indices)
        && Arrays.equals(values, that.values);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(values);
  }
}
