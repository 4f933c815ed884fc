package dev.riesz.internal.factor;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The adjacency graph of a symmetric matrix: nodes i ≠ j are neighbours if entry (i, j) is stored.
 * The neighbours of i are {@code neighbours[starts[i]]} up to but excluding {@code
 * neighbours[starts[i + 1]]}, in no particular order.
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Graph(int[] starts, int[] neighbours) {
  /** The graph of AᵀA + S + Sᵀ. */
  static Graph of(Sparse a, Sparse s) {
    int n = s.rows;
    // A row with the pattern of the one before it adds no edge to the graph of AᵀA.
    Sparse distinct =
        SparseAlgebra.rows(
            a,
            IntStream.range(0, a.rows)
                .filter(i -> i == 0 || !haveSamePattern(a, i - 1, i))
                .toArray());
    Sparse columns = distinct.transpose(), transpose = s.transpose();
    int[] starts = new int[n + 1],
        seen = new int[n],
        list = new int[n + s.size() + 2 * distinct.size()];
    int size = 0;
    for (int j = 0; j < n; j++) {
      if (size + n > list.length) {
        list = Arrays.copyOf(list, Math.toIntExact(3L * list.length / 2 + n));
      }
      seen[j] = j + 1;
      size = append(s, j, j + 1, seen, list, size);
      size = append(transpose, j, j + 1, seen, list, size);
      for (int k = columns.starts[j]; k < columns.starts[j + 1]; k++) {
        size = append(distinct, columns.indices[k], j + 1, seen, list, size);
      }
      starts[j + 1] = size;
    }
    return new Graph(starts, list);
  }

  /** Whether rows i and k have their entries in the same columns. */
  static boolean haveSamePattern(Sparse a, int i, int k) {
    return Arrays.equals(
        a.indices, a.starts[i], a.starts[i + 1], a.indices, a.starts[k], a.starts[k + 1]);
  }

  /**
   * Appends to the list those columns of a row that {@code seen} does not yet show with this mark,
   * marks them, and returns the new size of the list.
   */
  private static int append(Sparse a, int row, int mark, int[] seen, int[] list, int from) {
    int size = from;
    for (int k = a.starts[row]; k < a.starts[row + 1]; k++) {
      int j = a.indices[k];
      if (seen[j] != mark) {
        seen[j] = mark;
        list[size++] = j;
      }
    }
    return size;
  }

  int size() {
    return starts.length - 1;
  }

  int degree(int i) {
    return starts[i + 1] - starts[i];
  }
}
