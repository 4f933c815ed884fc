package dev.riesz.formula.internal.start;

import dev.riesz.internal.Vectors;

/**
 * A small linear least-squares problem, by modified Gram–Schmidt. A column that depends on those
 * before it gets the coefficient 0.
 */
final class LinearFit {
  /**
   * A column counts as dependent if less than this share of it is new. Its coefficient would make
   * the cost rounding noise, which a search would mistake for a gain.
   */
  private static final double DEPENDENT = 1e-11;

  /** The orthonormal basis, with an empty array for each dependent column. */
  private final double[][] basis;

  /** Entry i of column j of the triangle is r[j][i]. */
  private final double[][] r;

  /** Factors these finite columns, and overwrites them. */
  LinearFit(double[][] columns) {
    basis = new double[columns.length][0];
    r = new double[columns.length][];
    for (int j = 0; j < columns.length; j++) {
      double[] column = columns[j];
      double size = Vectors.norm(column);
      r[j] = removeFrom(column);
      double left = Vectors.norm(column);
      if (left > DEPENDENT * size && left > Double.MIN_NORMAL) {
        r[j][j] = left;
        basis[j] = Vectors.combine(1 / left, column, 0, column, column);
      }
    }
  }

  /** Removes from a vector its part in the span, and returns that part's coordinates. */
  double[] removeFrom(double[] v) {
    double[] coordinates = new double[basis.length];
    for (int i = 0; i < basis.length; i++) {
      if (basis[i].length > 0) {
        coordinates[i] = Vectors.dot(basis[i], v);
        Vectors.axpy(-coordinates[i], basis[i], v, 0, v.length);
      }
    }
    return coordinates;
  }

  /** Returns the coefficients of the columns' best approximation to v, which is overwritten. */
  double[] solve(double[] v) {
    double[] x = removeFrom(v);
    for (int j = x.length - 1; j >= 0; j--) {
      if (basis[j].length > 0) {
        x[j] /= r[j][j];
        Vectors.axpy(-x[j], r[j], x, 0, j);
      }
    }
    return x;
  }
}
