package dev.riesz.function.internal.basis;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;

/**
 * The triangle R of B = QR, for a matrix whose rows follow a band. Givens rotations never form BᵀB,
 * in which the rounding of a Sobolev norm's derivatives would swamp its values.
 */
public final class BandedFactor {
  /** Row i of R, from its diagonal on. */
  private final double[][] rows;

  /** Factors a matrix of full column rank, whose rows are not empty. */
  public BandedFactor(Sparse b) {
    int width = 0, reach = 0;
    for (int i = 0; i < b.rows; i++) {
      reach = Math.max(reach, b.indices[b.starts[i + 1] - 1] + 1);
      width = Math.max(width, reach - b.indices[b.starts[i]]);
    }
    rows = Vectors.zeros(b.columns, width);
    double[] row = new double[b.columns];
    reach = 0;
    for (int i = 0; i < b.rows; i++) {
      reach = Math.max(reach, b.indices[b.starts[i + 1] - 1] + 1);
      b.addRow(i, 1, row);
      for (int j = b.indices[b.starts[i]]; j < reach; j++) {
        if (row[j] != 0) {
          rotate(row, j, reach);
        }
      }
    }
  }

  /** Clears entry j of a new row against row j of R. Neither has entries from the reach on. */
  private void rotate(double[] row, int j, int reach) {
    double[] kept = rows[j];
    double length = Math.hypot(kept[0], row[j]), cos = kept[0] / length, sin = row[j] / length;
    kept[0] = length;
    row[j] = 0;
    for (int k = 1; j + k < reach; k++) {
      double upper = kept[k], lower = row[j + k];
      kept[k] = cos * upper + sin * lower;
      row[j + k] = cos * lower - sin * upper;
    }
  }

  /** Returns Rx. */
  public double[] times(double[] x) {
    return Vectors.tabulate(x.length, i -> rows[i][0] * x[i] + offDiagonal(i, x));
  }

  /** Returns R⁻¹c. */
  public double[] divide(double[] c) {
    double[] x = new double[c.length];
    for (int i = c.length - 1; i >= 0; i--) {
      x[i] = (c[i] - offDiagonal(i, x)) / rows[i][0];
    }
    return x;
  }

  private double offDiagonal(int i, double[] x) {
    double sum = 0;
    for (int k = Math.min(rows[i].length, x.length - i) - 1; k > 0; k--) {
      sum += rows[i][k] * x[i + k];
    }
    return sum;
  }

  /** Returns R⁻ᵀg. */
  public double[] divideTransposed(double[] g) {
    double[] y = g.clone();
    for (int i = 0; i < y.length; i++) {
      y[i] /= rows[i][0];
      for (int k = 1; k < rows[i].length && i + k < y.length; k++) {
        y[i + k] -= rows[i][k] * y[i];
      }
    }
    return y;
  }
}
