package dev.riesz.internal.factor;

import dev.riesz.internal.Deadline;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * One front of {@link SparseLu}: a dense matrix that is partly factored with threshold pivoting,
 * and then holds its part of L and U for the solves.
 *
 * <p>Elimination runs from the last index down, and the indices form three ranges. Those below
 * {@link #firstSummed} still await terms from other fronts, and cannot be pivots. Those from there
 * up to {@link #rest} are fully summed, and are the candidates. Those from {@code rest} on have
 * been eliminated. A candidate column with no acceptable pivot in a fully summed row is delayed: it
 * goes to the parent with the contribution block.
 */
final class LuFront {
  /**
   * A pivot is at least this fraction of the largest entry in its column, which bounds the
   * multipliers by 20. A higher value is more stable, but delays more pivots and so adds fill.
   */
  private static final double THRESHOLD = 0.05;

  /**
   * The weight of dense rows in the threshold test. Such a row is updated by nearly every pivot and
   * is fully summed only in the last front, so at full weight its entries could delay most of the
   * pivots. The price is that its own multipliers may be larger by the reciprocal of this weight.
   */
  private static final double DENSE_ROW_WEIGHT = 1e-4;

  /**
   * The diagonal entry is preferred while it is at least this fraction of the largest in its
   * column. Diagonal pivots keep rows and columns in the same order, as the ordering assumed.
   */
  private static final double DIAGONAL_THRESHOLD = 0.5;

  /**
   * A smaller remainder is updated in a plain loop, as it is too little work for threads or for a
   * look at the time limit.
   */
  private static final int MIN_PARALLEL_SIZE = 96;

  /**
   * The row and the column of the whole matrix at each index of the front. Pivoting permutes them.
   */
  final int[] rows;

  final int[] columns;

  /**
   * The number of rows and columns not yet eliminated. In the end it is the size of the
   * contribution block.
   */
  int rest;

  /** The first fully summed index. */
  final int firstSummed;

  /**
   * The front as an array of columns. It is released once the parent has added the contribution
   * block.
   */
  double[][] matrix;

  /**
   * The pivot columns, one after another. Column k holds the multipliers of L at indices below k,
   * the pivot at k, and entries of U after it.
   */
  private double[] pivotColumns = new double[0];

  /**
   * The entries of U in the pivot rows and the columns that were not eliminated, column by column.
   */
  private double[] pivotRows = pivotColumns;

  /** The number of leading rows that are dense in the whole matrix. */
  private final int denseRows;

  LuFront(int[] rows, int[] columns, int firstSummed, int denseRows) {
    this.denseRows = denseRows;
    this.rows = rows;
    this.columns = columns;
    this.firstSummed = firstSummed;
    this.rest = rows.length;
    this.matrix = new double[rest][rest];
  }

  /**
   * Eliminates as many fully summed columns as have acceptable pivots. It goes round the candidates
   * until all that remain have failed since the last pivot, because each pivot changes the others.
   */
  void eliminate() {
    int size = rows.length;
    // Updates are put off until a column is tried or a panel is complete. Column j has been
    // updated by the pivots at indices updated[j] and above.
    int[] updated = new int[size];
    Arrays.fill(updated, size);
    for (int candidate = size - 1, failures = 0; failures < rest - firstSummed; ) {
      candidate = candidate < firstSummed || candidate >= rest ? rest - 1 : candidate;
      update(candidate, updated);
      int row = pivotRow(matrix[candidate], candidate);
      if (row < 0) {
        failures++;
      } else {
        failures = 0;
        rest--;
        exchange(row, candidate, updated);
        double[] column = matrix[rest];
        double inverse = 1 / column[rest];
        for (int i = 0; i < rest; i++) {
          column[i] *= inverse;
        }
        if ((size - rest) % Columns.PANEL == 0) {
          updateAll(updated);
        }
      }
      candidate--;
    }
    updateAll(updated);
    storeFactors();
  }

  private void storeFactors() {
    int size = rows.length, count = size - rest;
    pivotColumns = new double[Math.multiplyExact(count, size)];
    pivotRows = new double[count * rest];
    for (int j = 0; j < size; j++) {
      if (j < rest) {
        System.arraycopy(matrix[j], rest, pivotRows, j * count, count);
      } else {
        System.arraycopy(matrix[j], 0, pivotColumns, (j - rest) * size, size);
      }
    }
  }

  /**
   * The fully summed row in which to pivot this column, or −1 if none passes the threshold test.
   */
  private int pivotRow(double[] column, int diagonal) {
    double largest = 0;
    int best = firstSummed;
    for (int i = 0; i < rest; i++) {
      double size = Math.abs(column[i]) * (i < denseRows ? DENSE_ROW_WEIGHT : 1);
      if (size > largest) {
        largest = size;
      }
      if (i >= firstSummed && size > Math.abs(column[best])) {
        best = i;
      }
    }
    if (!(largest >= Double.MIN_NORMAL)) {
      return -1;
    }
    if (Math.abs(column[diagonal]) >= DIAGONAL_THRESHOLD * largest) {
      return diagonal;
    }
    return Math.abs(column[best]) >= THRESHOLD * largest ? best : -1;
  }

  /** Moves the chosen pivot to row and column {@link #rest}. */
  private void exchange(int row, int column, int[] updated) {
    double[] moved = matrix[column];
    matrix[column] = matrix[rest];
    matrix[rest] = moved;
    swap(columns, column, rest);
    swap(updated, column, rest);
    if (row != rest) {
      swap(rows, row, rest);
      for (double[] each : matrix) {
        double entry = each[row];
        each[row] = each[rest];
        each[rest] = entry;
      }
    }
  }

  private static void swap(int[] a, int i, int j) {
    int kept = a[i];
    a[i] = a[j];
    a[j] = kept;
  }

  private void updateAll(int[] updated) {
    if (rest < MIN_PARALLEL_SIZE) {
      for (int j = 0; j < rest; j++) {
        update(j, updated);
      }
    } else {
      Deadline.checkInSolve();
      Columns.each(rest, (long) rest * rest * (updated[0] - rest), j -> update(j, updated));
    }
  }

  /**
   * Applies to column j the pivots that it has not yet had. They go four at a time: a small
   * triangular solve gives the four entries of U, and one pass updates the rest of the column.
   */
  private void update(int j, int[] updated) {
    double[] y = matrix[j];
    int k = updated[j] - 1;
    for (; k - 3 >= rest; k -= 4) {
      double[] u = matrix[k], v = matrix[k - 1], w = matrix[k - 2];
      y[k - 1] -= y[k] * u[k - 1];
      y[k - 2] -= y[k] * u[k - 2] + y[k - 1] * v[k - 2];
      y[k - 3] -= y[k] * u[k - 3] + y[k - 1] * v[k - 3] + y[k - 2] * w[k - 3];
      Columns.subtract(y, k - 3, y[k], u, y[k - 1], v, y[k - 2], w, y[k - 3], matrix[k - 3]);
    }
    for (; k >= rest; k--) {
      Columns.subtract(y, k, y[k], matrix[k]);
    }
    updated[j] = rest;
  }

  /** The number of fully summed columns that found no pivot. */
  int delayed() {
    return rest - firstSummed;
  }

  /** The number of entries of L and U that this front stores. */
  long entries() {
    return (long) pivotColumns.length + pivotRows.length;
  }

  /** The sign of the product of the pivots. */
  int pivotSign() {
    int sign = 1;
    for (int k = rest; k < rows.length; k++) {
      sign = pivotColumns[(k - rest) * rows.length + k] < 0 ? -sign : sign;
    }
    return sign;
  }

  /** The magnitudes of the pivots. */
  DoubleStream pivots() {
    return IntStream.range(rest, rows.length)
        .mapToDouble(k -> Math.abs(pivotColumns[(k - rest) * rows.length + k]));
  }

  /**
   * Applies this front's part of L⁻¹ to b, in place. Here and below, {@code local} is scratch space
   * as long as the front.
   */
  void forward(double[] b, double[] local) {
    int size = rows.length;
    gather(b, rows, local);
    for (int k = size - 1; k >= rest; k--) {
      int at = (k - rest) * size;
      double value = local[k];
      for (int i = 0; i < k; i++) {
        local[i] -= value * pivotColumns[at + i];
      }
    }
    scatter(local, rows, b);
  }

  /**
   * Computes the entries of x = U⁻¹b in this front's pivot columns, given those of all later
   * fronts.
   */
  void backward(double[] b, double[] x, double[] local) {
    int size = rows.length, count = size - rest;
    for (int i = 0; i < count; i++) {
      local[i] = b[rows[rest + i]];
    }
    for (int j = 0; j < rest; j++) {
      double value = x[columns[j]];
      for (int i = 0; i < count; i++) {
        local[i] -= value * pivotRows[j * count + i];
      }
    }
    for (int k = 0; k < count; k++) {
      int at = k * size + rest;
      double value = local[k] / pivotColumns[at + k];
      x[columns[rest + k]] = value;
      for (int i = k + 1; i < count; i++) {
        local[i] -= value * pivotColumns[at + i];
      }
    }
  }

  /**
   * Computes the entries of y = U⁻ᵀc in this front's pivot rows, and subtracts their terms from the
   * later entries of c.
   */
  void forwardTransposed(double[] c, double[] y, double[] local) {
    int size = rows.length, count = size - rest;
    for (int k = count - 1; k >= 0; k--) {
      int at = k * size + rest;
      double sum = c[columns[rest + k]];
      for (int i = k + 1; i < count; i++) {
        sum -= pivotColumns[at + i] * local[i];
      }
      local[k] = sum / pivotColumns[at + k];
      y[rows[rest + k]] = local[k];
    }
    for (int j = 0; j < rest; j++) {
      c[columns[j]] -= Columns.dot(pivotRows, j * count, local, count);
    }
  }

  /** Applies this front's part of L⁻ᵀ to y. */
  void backwardTransposed(double[] y, double[] local) {
    gather(y, rows, local);
    for (int k = rest; k < rows.length; k++) {
      local[k] -= Columns.dot(pivotColumns, (k - rest) * rows.length, local, k);
    }
    scatter(local, rows, y);
  }

  private static void gather(double[] from, int[] places, double[] to) {
    for (int i = 0; i < places.length; i++) {
      to[i] = from[places[i]];
    }
  }

  private static void scatter(double[] from, int[] places, double[] to) {
    for (int i = 0; i < places.length; i++) {
      to[places[i]] = from[i];
    }
  }

  double leastPivot() {
    double least = Double.POSITIVE_INFINITY;
    for (int k = rest; k < rows.length; k++) {
      least = Math.min(least, Math.abs(pivotColumns[(k - rest) * rows.length + k]));
    }
    return least;
  }
}
