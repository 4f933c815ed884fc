package dev.riesz.operator;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Gram;
import dev.riesz.internal.KernelChoice;
import dev.riesz.internal.Parallel;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.internal.Magnitudes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An immutable dense matrix. Arrays are copied on the way in and on the way out. */
public final class Matrix {
  static {
    Magnitudes.register(Matrix::absoluteTimes);
  }

  /** Columns, or rows: the longer of the two, so that loops run over long arrays. */
  private final double[][] lines;

  /** The length of each of the {@link #lines}. */
  private final int length;

  private final boolean byColumns;
  private volatile double @Nullable [] norms;

  private Matrix(double[][] lines, int length, boolean byColumns) {
    this.lines = lines;
    this.length = length;
    this.byColumns = byColumns;
  }

  /** Returns the matrix with these rows: at least one, all of one length. */
  public static Matrix ofRows(double[]... rows) {
    return of(rows, /* byColumns= */ false, /* adopts= */ false);
  }

  /** Returns the matrix with these columns: at least one, all of one length. */
  public static Matrix ofColumns(double[]... columns) {
    return of(columns, /* byColumns= */ true, /* adopts= */ false);
  }

  /**
   * As {@link #ofColumns}, but may keep the arrays in place of copies. The caller must not change
   * them afterwards.
   */
  public static Matrix adoptColumns(double[]... columns) {
    return of(columns, /* byColumns= */ true, /* adopts= */ true);
  }

  private static Matrix of(double[][] lines, boolean byColumns, boolean adopts) {
    require(lines.length > 0 && lines[0].length > 0, "the matrix is empty");
    int length = lines[0].length;
    for (int i = 0; i < lines.length; i++) {
      if (lines[i].length != length) {
        Checks.length(lines[i], length, (byColumns ? "column " : "row ") + i + " of the matrix");
      }
    }
    if (length < lines.length || (length == lines.length && !byColumns)) {
      return new Matrix(Vectors.transpose(lines, length), lines.length, !byColumns);
    }
    return new Matrix(adopts ? lines : copy(lines), length, byColumns);
  }

  private static double[][] copy(double[][] lines) {
    double[][] copy = new double[lines.length][];
    Arrays.setAll(copy, i -> lines[i].clone());
    return copy;
  }

  /** Returns the number of rows. */
  public int rowCount() {
    return byColumns ? length : lines.length;
  }

  /** Returns the number of columns. */
  public int columnCount() {
    return byColumns ? lines.length : length;
  }

  /** Returns the entry in row i and column j, counted from 0. */
  public double get(int i, int j) {
    return byColumns ? lines[j][i] : lines[i][j];
  }

  /** Returns the rows. */
  public double[][] toRows() {
    return transpose().toColumns();
  }

  /** Returns the columns. */
  public double[][] toColumns() {
    return byColumns ? copy(lines) : Vectors.transpose(lines, length);
  }

  /** Returns Aᵀ, which shares this matrix's storage. */
  public Matrix transpose() {
    return new Matrix(lines, length, !byColumns);
  }

  /** Returns Ax. */
  public double[] times(double[] x) {
    Checks.length(x, columnCount(), "the vector");
    if (!byColumns) {
      return Gram.transposeTimes(lines, x);
    }
    double[] y = new double[length];
    Parallel.ranges(
        length,
        (long) length * lines.length,
        (from, to) -> Vectors.addCombination(x, lines, y, from, to));
    return y;
  }

  /** Returns |A|x, where |A| holds the absolute values. A zero in x leaves out its column. */
  double[] absoluteTimes(double[] x) {
    Checks.length(x, columnCount(), "the vector");
    double[] y = new double[rowCount()];
    Parallel.ranges(
        y.length,
        (long) length * lines.length,
        (from, to) -> {
          for (int j = 0; j < x.length; j++) {
            double factor = x[j];
            if (factor == 0) {
              continue;
            }
            if (byColumns) {
              double[] column = lines[j];
              for (int i = from; i < to; i++) {
                y[i] += Math.abs(column[i]) * factor;
              }
            } else {
              for (int i = from; i < to; i++) {
                y[i] += Math.abs(lines[i][j]) * factor;
              }
            }
          }
        });
    return y;
  }

  /** Returns the 2-norm of each column. */
  public double[] columnNorms() {
    double[] known = norms;
    if (known == null) {
      double[][] columns = byColumns ? lines : toColumns();
      double[] found = new double[columns.length];
      Parallel.each(
          found.length, (long) length * lines.length, j -> found[j] = Vectors.norm(columns[j]));
      norms = known = found;
    }
    return known.clone();
  }

  /** Returns the dot product of each column with the same column of a matrix of the same size. */
  public double[] columnProducts(Matrix other) {
    require(
        rowCount() == other.rowCount() && columnCount() == other.columnCount(),
        "%s and %s differ in size",
        this,
        other);
    double[][] left = byColumns ? lines : toColumns(),
        right = other.byColumns ? other.lines : other.toColumns();
    double[] products = new double[left.length];
    Parallel.each(
        products.length,
        (long) length * lines.length,
        j -> products[j] = Vectors.dot(left[j], right[j]));
    return products;
  }

  /** Returns AᵀA. */
  public double[][] gram() {
    return KernelChoice.forSize(rowCount(), columnCount()).gram(byColumns ? lines : toColumns());
  }

  @Override
  public String toString() {
    return "Matrix(" + rowCount() + " x " + columnCount() + ")";
  }
}
