package dev.riesz.internal;

import java.util.Arrays;

/** Sums, products and blocks of sparse matrices. An entry that cancels keeps its place. */
public final class SparseAlgebra {
  private SparseAlgebra() {}

  /** Collects a matrix row by row, from terms in any order within a row. */
  public static final class Rows {
    private final int[] starts;
    private final double[] sums;
    private final boolean[] present;
    private int[] indices;
    private double[] values;
    private int row;
    private int size;

    public Rows(int rows, int columns, int expected) {
      starts = new int[rows + 1];
      sums = new double[columns];
      present = new boolean[columns];
      indices = new int[Math.max(16, expected)];
      values = new double[indices.length];
    }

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

    void addRow(double factor, Sparse a, int i, int shift) {
      for (int k = a.starts[i]; k < a.starts[i + 1]; k++) {
        add(a.indices[k] + shift, factor * a.values[k]);
      }
    }

    public int size() {
      return size;
    }

    public void clear() {
      row = 0;
      size = 0;
    }

    /** The matrix, in arrays of its own. */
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
      if (size - from > 24) {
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

    public Sparse build() {
      return size == indices.length ? new Sparse(sums.length, starts, indices, values) : copy();
    }
  }

  public static Sparse sum(Sparse a, Sparse b) {
    return merged(a, b, 0);
  }

  /** [A B]. */
  public static Sparse beside(Sparse a, Sparse b) {
    return merged(a, b, a.columns);
  }

  private static Sparse merged(Sparse a, Sparse b, int shift) {
    Rows rows = new Rows(a.rows, shift + b.columns, a.size() + b.size());
    for (int i = 0; i < a.rows; i++) {
      rows.addRow(1, a, i, 0);
      rows.addRow(1, b, i, shift);
      rows.endRow();
    }
    return rows.build();
  }

  /** The rows of each matrix in turn. */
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

  /** The multiplications in A·B, which bound its entries. */
  public static long productWork(Sparse a, Sparse b) {
    long work = 0;
    for (int j : a.indices) {
      work += b.starts[j + 1] - b.starts[j];
    }
    return work;
  }

  public static Sparse product(Sparse a, Sparse b) {
    if (a.isDiagonal()) {
      return Arrays.stream(a.values).allMatch(v -> v == 1) ? b : b.scaled(a.values, null);
    }
    if (b.isDiagonal()) {
      return a.scaled(null, b.values);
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
