package dev.riesz.internal.factor;

import dev.riesz.internal.Deadline;
import dev.riesz.internal.Sparse;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a permutation of the rows that puts large entries on the diagonal, so that {@link SparseLu}
 * seldom has to delay a pivot.
 *
 * <p>This is a maximum matching of rows to columns by augmenting paths, as in Duff's maximum
 * transversal algorithm, but with breadth-first search. It starts from the acceptable diagonal
 * entries, and runs once for each of a falling sequence of thresholds, using only entries at least
 * that large. Small entries therefore enter the matching only where large ones cannot complete it.
 */
final class Transversal {
  /**
   * The least magnitude of a usable entry in each pass. The first admits only the largest entries
   * of each row, and the last all but zeros and subnormal numbers. Finer steps would favour large
   * entries more strictly, at the cost of more passes.
   */
  private static final double[] THRESHOLDS = {0.999, 0.7, 0.3, 0.03, 1e-4, 1e-8, Double.MIN_NORMAL};

  /**
   * A diagonal entry of this magnitude is in the initial matching. A higher value would move more
   * rows, which spoils a symmetric pattern and adds fill; a lower one would leave more pivots to be
   * delayed.
   */
  private static final double ACCEPTABLE_DIAGONAL = 0.03;

  /**
   * The rows keep their order if at most this many diagonal entries are unacceptable. Delaying a
   * few pivots enlarges a few fronts, whereas moving rows spoils a symmetric pattern.
   */
  static final int MAX_WEAK_DIAGONALS = 16;

  /** In a small matrix, the limit is one unacceptable diagonal entry for every so many rows. */
  private static final int ROWS_PER_WEAK_DIAGONAL = 16;

  private final Sparse a;

  /** The row matched to each column, or −1. */
  private final int[] rowOf;

  /** The column matched to each row, or −1. */
  private final int[] columnOf;

  /** The row from which a search has reached each column, or −1. */
  private final int[] reachedFrom;

  private final int[] queue;

  private Transversal(Sparse a) {
    this.a = a;
    rowOf = new int[a.rows];
    columnOf = new int[a.rows];
    reachedFrom = new int[a.rows];
    queue = new int[a.rows + 1];
  }

  /**
   * Returns the row to put in each position, or null if the search shows A to be structurally
   * singular. If nearly all of the diagonal is acceptable, the result is the identity and there is
   * no search. A must be scaled so that the largest magnitude in each row is near 1.
   */
  static int @Nullable [] of(Sparse a) {
    return new Transversal(a).run();
  }

  private int @Nullable [] run() {
    int n = a.rows;
    Arrays.setAll(rowOf, i -> Math.abs(a.get(i, i)) >= ACCEPTABLE_DIAGONAL ? i : -1);
    System.arraycopy(rowOf, 0, columnOf, 0, n);

    long weak = IntStream.of(rowOf).filter(i -> i < 0).count();
    if (weak <= Math.min(MAX_WEAK_DIAGONALS, n / ROWS_PER_WEAK_DIAGONAL)) {
      return IntStream.range(0, n).toArray();
    }
    for (double threshold : THRESHOLDS) {
      Arrays.fill(reachedFrom, -1);
      for (int i = 0; i < n; i++) {
        if (columnOf[i] < 0) {
          augment(i, threshold);
        }
      }
    }
    return IntStream.of(rowOf).allMatch(i -> i >= 0) ? rowOf : null;
  }

  /**
   * Searches for an augmenting path from an unmatched row, and enlarges the matching if there is
   * one. After a failure the columns that were reached stay marked, since no later path at this
   * threshold can lead through them.
   */
  private void augment(int start, double threshold) {
    int size = 0;
    queue[size++] = start;
    for (int head = 0; head < size; head++) {
      int i = queue[head];
      for (int k = a.starts[i]; k < a.starts[i + 1]; k++) {
        int j = a.indices[k];
        if (reachedFrom[j] < 0 && Math.abs(a.values[k]) >= threshold) {
          reachedFrom[j] = i;
          if (rowOf[j] < 0) {
            rematchPath(j);
            for (int q = 0; q < size; q++) {
              reachedFrom[columnOf[queue[q]]] = -1;
            }
            Deadline.checkInSolve();
            return;
          }
          queue[size++] = rowOf[j];
        }
      }
    }
  }

  /** Matches each column on the path that ends at this one to the row from which it was reached. */
  private void rematchPath(int end) {
    for (int j = end; j >= 0; ) {
      int i = reachedFrom[j], freed = columnOf[i];
      rowOf[j] = i;
      columnOf[i] = j;
      j = freed;
    }
  }
}
