package dev.riesz.internal;

import java.util.Arrays;

/**
 * Sums, products and block arrangements of sparse matrices. An entry that cancels to 0 stays
 * stored, so that cancellation does not change the pattern for which a factorisation was planned.
 */
public final class SparseAlgebra {
  private SparseAlgebra() {}

  /**
   * Builds a matrix row by row: {@link #add} the terms of a row in any order, then call {@link
   * #endRow}. Terms are summed in a dense array as long as a row (Gustavson's sparse accumulator),
   * so each takes constant time.
   */
  public static final class Rows {
    /** The least initial room for entries, so that growing by half always adds some. */
    private static final int MIN_CAPACITY = 16;

    /**
     * Rows up to this length are sorted by insertion, which has little overhead but takes quadratic
     * time.
     */
    private static final int MAX_INSERTION_SORT = 24;

    private final int[] starts;
    private final double[] sums;
    private final boolean[] present;
    private int[] indices;
    private double[] values;
    private int row;
    private int size;

    /**
     * Starts an empty matrix, with room for the expected number of entries. The room grows as
     * needed.
     */
    public Rows(int rows, int columns, int expected) {
      starts = new int[rows + 1];
      sums = new double[columns];
      present = new boolean[columns];
      indices = new int[Math.max(MIN_CAPACITY, expected)];
      values = new double[indices.length];
    }

    /** Adds a term to an entry of the current row. */
    public void add(int column, double value) {
      if (present[column]) {
        sums[column] += value;
        return;
      }
      if (size == indices.length) {
        indices = Arrays.copyOf(indices, size + size / 2);
        values = Arrays.copyOf(values, indices.length);
      }
      present[column] = true;
      sums[column] = value;
      indices[size++] = column;
    }

    /** Adds a multiple of row i of A to the current row, moved right by {@code shift} columns. */
    void addRow(double factor, Sparse a, int i, int shift) {
      for (int k = a.starts[i]; k < a.starts[i + 1]; k++) {
        add(a.indices[k] + shift, factor * a.values[k]);
      }
    }

    /** The number of entries so far. */
    public int size() {
      return size;
    }

    /** Starts again at row 0, keeping the arrays. The last row must have been ended. */
    public void clear() {
      row = 0;
      size = 0;
    }

    /** The matrix, in new arrays, so that this builder can be used again. */
    public Sparse copy() {
      return new Sparse(
          sums.length, starts.clone(), Arrays.copyOf(indices, size), Arrays.copyOf(values, size));
    }

    public void endRow() {
      sort(starts[row]);
      for (int k = starts[row]; k < size; k++) {
        values[k] = sums[indices[k]];
        present[indices[k]] = false;
      }
      starts[++row] = size;
    }

    private void sort(int from) {
      if (size - from > MAX_INSERTION_SORT) {
        Arrays.sort(indices, from, size);
        return;
      }
      for (int k = from + 1; k < size; k++) {
        int index = indices[k], at = k;
        for (; at > from && indices[at - 1] > index; at--) {
          indices[at] = indices[at - 1];
        }
        indices[at] = index;
      }
    }

    /**
     * The matrix, which may share this builder's arrays. The builder must not be used afterwards.
     */
    public Sparse build() {
      return size == indices.length ? new Sparse(sums.length, starts, indices, values) : copy();
    }
  }

  public static Sparse sum(Sparse a, Sparse b) {
    return shiftedSum(a, b, 0);
  }

  /** [A B]. */
  public static Sparse beside(Sparse a, Sparse b) {
    return shiftedSum(a, b, a.columns);
  }

  /** A + B, with B moved right by {@code shift} columns. */
  private static Sparse shiftedSum(Sparse a, Sparse b, int shift) {
    Rows rows = new Rows(a.rows, shift + b.columns, a.size() + b.size());
    for (int i = 0; i < a.rows; i++) {
      rows.addRow(1, a, i, 0);
      rows.addRow(1, b, i, shift);
      rows.endRow();
    }
    return rows.build();
  }

  /** The matrices one above another. All must have the same number of columns. */
  public static Sparse stack(Sparse... parts) {
    int rows = 0, size = 0;
    for (Sparse part : parts) {
      rows += part.rows;
      size = Math.addExact(size, part.size());
    }
    int[] starts = new int[rows + 1], indices = new int[size];
    double[] values = new double[size];
    int row = 0;
    for (Sparse part : parts) {
      int at = starts[row];
      System.arraycopy(part.indices, 0, indices, at, part.size());
      System.arraycopy(part.values, 0, values, at, part.size());
      for (int i = 1; i <= part.rows; i++) {
        starts[++row] = at + part.starts[i];
      }
    }
    return new Sparse(parts[0].columns, starts, indices, values);
  }

  /** The matrix with A and B on its diagonal. */
  public static Sparse blocks(Sparse a, Sparse b) {
    return stack(
        beside(a, Sparse.zero(a.rows, b.columns)), beside(Sparse.zero(b.rows, a.columns), b));
  }

  /** The matrix of these rows of A, in this order. */
  public static Sparse rows(Sparse a, int[] chosen) {
    int[] starts = new int[chosen.length + 1];
    for (int i = 0; i < chosen.length; i++) {
      starts[i + 1] = starts[i] + a.starts[chosen[i] + 1] - a.starts[chosen[i]];
    }
    int[] indices = new int[starts[chosen.length]];
    double[] values = new double[indices.length];
    for (int i = 0; i < chosen.length; i++) {
      System.arraycopy(
          a.indices, a.starts[chosen[i]], indices, starts[i], starts[i + 1] - starts[i]);
      System.arraycopy(a.values, a.starts[chosen[i]], values, starts[i], starts[i + 1] - starts[i]);
    }
    return new Sparse(a.columns, starts, indices, values);
  }

  /** The number of multiplications in A·B, which is also a bound on its number of entries. */
  public static long productWork(Sparse a, Sparse b) {
    long work = 0;
    for (int j : a.indices) {
      work += b.starts[j + 1] - b.starts[j];
    }
    return work;
  }

  public static Sparse product(Sparse a, Sparse b) {
    if (a.isDiagonal()) {
      return Arrays.stream(a.values).allMatch(v -> v == 1) ? b : b.scaledRows(a.values);
    }
    if (b.isDiagonal()) {
      return a.scaledColumns(b.values);
    }
    Rows rows = new Rows(a.rows, b.columns, a.size() + b.size());
    for (int i = 0; i < a.rows; i++) {
      for (int k = a.starts[i]; k < a.starts[i + 1]; k++) {
        rows.addRow(a.values[k], b, a.indices[k], 0);
      }
      rows.endRow();
    }
    return rows.build();
  }

  /** The Kronecker product A ⊗ B. */
  public static Sparse kronecker(Sparse a, Sparse b) {
    Rows rows =
        new Rows(
            Math.multiplyExact(a.rows, b.rows),
            Math.multiplyExact(a.columns, b.columns),
            Math.multiplyExact(a.size(), b.size()));
    for (int i = 0; i < a.rows; i++) {
      for (int j = 0; j < b.rows; j++) {
        for (int k = a.starts[i]; k < a.starts[i + 1]; k++) {
          rows.addRow(a.values[k], b, j, a.indices[k] * b.columns);
        }
        rows.endRow();
      }
    }
    return rows.build();
  }
}
