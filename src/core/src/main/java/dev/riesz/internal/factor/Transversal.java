package dev.riesz.internal.factor;

import dev.riesz.internal.Deadline;
import dev.riesz.internal.Sparse;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An order of the rows that puts large entries on the diagonal: a matching by augmenting paths,
 * which takes in smaller entries only as it must.
 */
final class Transversal {
  private static final double[] THRESHOLDS = {0.999, 0.7, 0.3, 0.03, 1e-4, 1e-8, Double.MIN_NORMAL};

  /** A diagonal entry of this size stays where it is. */
  private static final double SOUND = 0.03;

  private final Sparse a;
  private final int[] rowOf;
  private final int[] columnOf;

  /** The row from which a search has reached each column, or −1. */
  private final int[] from;

  private final int[] queue;

  private Transversal(Sparse a) {
    this.a = a;
    rowOf = new int[a.rows];
    columnOf = new int[a.rows];
    from = new int[a.rows];
    queue = new int[a.rows + 1];
  }

  /**
   * The row for each column, or null if A is singular by its pattern. The largest entry of each row
   * is near 1.
   */
  static int @Nullable [] of(Sparse a) {
    return new Transversal(a).run();
  }

  private int @Nullable [] run() {
    int n = a.rows;
    Arrays.setAll(rowOf, i -> Math.abs(a.get(i, i)) >= SOUND ? i : -1);
    System.arraycopy(rowOf, 0, columnOf, 0, n);
    // A few pivots can wait for a later front, which keeps a symmetric pattern as it is.
    if (IntStream.of(rowOf).filter(i -> i < 0).count() <= Math.min(16, n / 16)) {
      return IntStream.range(0, n).toArray();
    }
    for (double threshold : THRESHOLDS) {
      Arrays.fill(from, -1);
      for (int i = 0; i < n; i++) {
        if (columnOf[i] < 0) {
          augment(i, threshold);
        }
      }
    }
    return IntStream.of(rowOf).allMatch(i -> i >= 0) ? rowOf : null;
  }

  /** The columns of a search that fails stay marked, since no later path can lead through them. */
  private void augment(int start, double threshold) {
    int size = 0;
    queue[size++] = start;
    for (int head = 0; head < size; head++) {
      int i = queue[head];
      for (int k = a.starts[i]; k < a.starts[i + 1]; k++) {
        int j = a.indices[k];
        if (from[j] < 0 && Math.abs(a.values[k]) >= threshold) {
          from[j] = i;
          if (rowOf[j] < 0) {
            flip(j);
            for (int q = 0; q < size; q++) {
              from[columnOf[queue[q]]] = -1;
            }
            Deadline.checkInSolve();
            return;
          }
          queue[size++] = rowOf[j];
        }
      }
    }
  }

  private void flip(int end) {
    for (int j = end; j >= 0; ) {
      int i = from[j], freed = columnOf[i];
      rowOf[j] = i;
      columnOf[i] = j;
      j = freed;
    }
  }
}
