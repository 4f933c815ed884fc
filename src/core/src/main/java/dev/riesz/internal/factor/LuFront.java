package dev.riesz.internal.factor;

import dev.riesz.internal.Deadline;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * One front of an LU factorisation, with threshold pivoting. Its pivots go last. A column with no
 * sound pivot among the complete rows is left to the parent.
 */
final class LuFront {
  /** A pivot is at least this share of its column. */
  private static final double THRESHOLD = 0.05;

  private static final double FULL_ROW_WEIGHT = 1e-4;

  final int[] rows;
  final int[] columns;

  /**
   * The rows and columns that are left to the parent, and those among them that it cannot eliminate
   * either.
   */
  int rest;

  final int passed;

  /** The matrix by columns, until the parent has taken it in. */
  double[][] matrix;

  /** The pivots' columns, of L and then U; and the pivots' rows of U in the other columns. */
  private double[] panel = new double[0];

  private double[] border = panel;

  /**
   * The first so many rows are full ones. They gather all that is eliminated, and would hold back
   * sound pivots.
   */
  private final int full;

  LuFront(int[] rows, int[] columns, int passed, int full) {
    this.full = full;
    this.rows = rows;
    this.columns = columns;
    this.passed = passed;
    this.rest = rows.length;
    this.matrix = new double[rest][rest];
  }

  void eliminate() {
    int size = rows.length;
    // Column j has had the pivots from updated[j] on.
    int[] updated = new int[size];
    Arrays.fill(updated, size);
    for (int candidate = size - 1, failures = 0; failures < rest - passed; ) {
      candidate = candidate < passed || candidate >= rest ? rest - 1 : candidate;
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
    int count = size - rest;
    panel = new double[Math.multiplyExact(count, size)];
    border = new double[count * rest];
    for (int j = 0; j < size; j++) {
      if (j < rest) {
        System.arraycopy(matrix[j], rest, border, j * count, count);
      } else {
        System.arraycopy(matrix[j], 0, panel, (j - rest) * size, size);
      }
    }
  }

  private int pivotRow(double[] column, int diagonal) {
    double most = 0;
    int best = passed;
    for (int i = 0; i < rest; i++) {
      double size = Math.abs(column[i]) * (i < full ? FULL_ROW_WEIGHT : 1);
      if (size > most) {
        most = size;
      }
      if (i >= passed && size > Math.abs(column[best])) {
        best = i;
      }
    }
    return !(most >= Double.MIN_NORMAL)
        ? -1
        : Math.abs(column[diagonal]) >= 0.5 * most
            ? diagonal
            : Math.abs(column[best]) >= THRESHOLD * most ? best : -1;
  }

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
    if (rest < 96) {
      for (int j = 0; j < rest; j++) {
        update(j, updated);
      }
    } else {
      Deadline.checkInSolve();
      Columns.each(rest, (long) rest * rest * (updated[0] - rest), j -> update(j, updated));
    }
  }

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

  long entries() {
    return (long) panel.length + border.length;
  }

  DoubleStream pivots() {
    return IntStream.range(rest, rows.length)
        .mapToDouble(k -> Math.abs(panel[(k - rest) * rows.length + k]));
  }

  /** Applies this front's part of L⁻¹ to b. */
  void forward(double[] b, double[] local) {
    int size = rows.length;
    gather(b, rows, local);
    for (int k = size - 1; k >= rest; k--) {
      int at = (k - rest) * size;
      double value = local[k];
      for (int i = 0; i < k; i++) {
        local[i] -= value * panel[at + i];
      }
    }
    scatter(local, rows, b);
  }

  /** Finds this front's pivots' part of x = U⁻¹b. */
  void backward(double[] b, double[] x, double[] local) {
    int size = rows.length, count = size - rest;
    for (int i = 0; i < count; i++) {
      local[i] = b[rows[rest + i]];
    }
    for (int j = 0; j < rest; j++) {
      double value = x[columns[j]];
      for (int i = 0; i < count; i++) {
        local[i] -= value * border[j * count + i];
      }
    }
    for (int k = 0; k < count; k++) {
      int at = k * size + rest;
      double value = local[k] / panel[at + k];
      x[columns[rest + k]] = value;
      for (int i = k + 1; i < count; i++) {
        local[i] -= value * panel[at + i];
      }
    }
  }

  /** Applies this front's part of U⁻ᵀ to c, and puts its pivots' part of the result in y. */
  void forwardTransposed(double[] c, double[] y, double[] local) {
    int size = rows.length, count = size - rest;
    for (int k = count - 1; k >= 0; k--) {
      int at = k * size + rest;
      double sum = c[columns[rest + k]];
      for (int i = k + 1; i < count; i++) {
        sum -= panel[at + i] * local[i];
      }
      local[k] = sum / panel[at + k];
      y[rows[rest + k]] = local[k];
    }
    for (int j = 0; j < rest; j++) {
      c[columns[j]] -= Columns.dot(border, j * count, local, count);
    }
  }

  /** Applies this front's part of L⁻ᵀ to y. */
  void backwardTransposed(double[] y, double[] local) {
    gather(y, rows, local);
    for (int k = rest; k < rows.length; k++) {
      local[k] -= Columns.dot(panel, (k - rest) * rows.length, local, k);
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
      least = Math.min(least, Math.abs(panel[(k - rest) * rows.length + k]));
    }
    return least;
  }
}
