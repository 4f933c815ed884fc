package dev.riesz.internal.factor;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Which unknowns meet: the pattern of a symmetric matrix, without its diagonal and in no order
 * within a row.
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Graph(int[] starts, int[] neighbours) {
  /** The graph of AᵀA + S + Sᵀ. */
  static Graph of(Sparse a, Sparse s) {
    int n = s.rows;
    Sparse distinct =
        SparseAlgebra.rows(
            a, IntStream.range(0, a.rows).filter(i -> i == 0 || !areAlike(a, i - 1, i)).toArray());
    Sparse columns = distinct.transpose(), mirror = s.transpose();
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
      size = append(mirror, j, j + 1, seen, list, size);
      for (int k = columns.starts[j]; k < columns.starts[j + 1]; k++) {
        size = append(distinct, columns.indices[k], j + 1, seen, list, size);
      }
      starts[j + 1] = size;
    }
    return new Graph(starts, list);
  }

  /** Whether two rows have one pattern. */
  static boolean areAlike(Sparse a, int i, int k) {
    return Arrays.equals(
        a.indices, a.starts[i], a.starts[i + 1], a.indices, a.starts[k], a.starts[k + 1]);
  }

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
