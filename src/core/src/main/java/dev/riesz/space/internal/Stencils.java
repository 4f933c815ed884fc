package dev.riesz.space.internal;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.space.Grid;
import java.util.Arrays;

/** The matrices that follow from a grid's way of interpolating. */
public final class Stencils {
  private Stencils() {}

  /** The nodes, and the two ends where functions are zero there. */
  private static double[] knots(Grid grid) {
    double[] t = grid.nodes();
    return shift(grid) == 0
        ? t
        : Vectors.tabulate(
            t.length + 2, k -> k == 0 ? grid.lower() : k > t.length ? grid.upper() : t[k - 1]);
  }

  private static int shift(Grid grid) {
    return grid.rule() == Grid.Rule.INTERIOR ? 1 : 0;
  }

  /** Turns entries whose columns are knots into entries whose columns are nodes. */
  private static Sparse.Entries onKnots(Grid grid, Sparse.Entries sink) {
    return (i, knot, v) -> {
      int j = knot - shift(grid);
      if (j >= 0 && j < grid.size()) {
        sink.add(i, j, v);
      }
    };
  }

  /** The lengths of the cells between knots. */
  public static double[] cells(Grid grid) {
    double[] t = knots(grid);
    return Vectors.tabulate(t.length - 1, k -> t[k + 1] - t[k]);
  }

  /** Nodal values to slopes in the cells. */
  public static Sparse slopes(Grid grid) {
    double[] h = cells(grid);
    return Sparse.of(
        h.length,
        grid.size(),
        nodes -> {
          Sparse.Entries sink = onKnots(grid, nodes);
          for (int k = 0; k < h.length; k++) {
            sink.add(k, k, -1 / h[k]);
            sink.add(k, k + 1, 1 / h[k]);
          }
        });
  }

  /** The matrix of ∫x′y′. */
  public static Sparse stiffness(Grid grid) {
    int n = grid.size();
    Sparse slopes = slopes(grid);
    return Sparse.of(
        n,
        n,
        sink ->
            slopes.forEach(
                (cell, j, v) -> {
                  Sparse.Entries row = onKnots(grid, sink);
                  row.add(j, cell, -v);
                  row.add(j, cell + 1, v);
                }));
  }

  /** Nodal values to values at the points. */
  public static Sparse interpolation(Grid grid, double[] points) {
    for (double p : points) {
      require(p >= grid.lower() && p <= grid.upper(), "the point %s lies outside the %s", p, grid);
    }
    double[] t = knots(grid);
    return Sparse.of(
        points.length,
        grid.size(),
        nodes -> {
          Sparse.Entries sink = onKnots(grid, nodes);
          for (int i = 0; i < points.length; i++) {
            int found = Arrays.binarySearch(t, points[i] + 0.0);
            if (found >= 0) {
              sink.add(i, found, 1);
            } else if (grid.rule() == Grid.Rule.GAUSS_LEGENDRE) {
              double[] row = lagrange(grid, points[i]);
              for (int j = 0; j < row.length; j++) {
                sink.add(i, j, row[j]);
              }
            } else {
              int k = Math.max(0, Math.min(t.length - 2, -found - 2));
              sink.add(i, k, (t[k + 1] - points[i]) / (t[k + 1] - t[k]));
              sink.add(i, k + 1, (points[i] - t[k]) / (t[k + 1] - t[k]));
            }
          }
        });
  }

  /** The barycentric formula, whose weights at Gauss nodes follow from the quadrature's. */
  private static double[] lagrange(Grid grid, double p) {
    double[] t = grid.nodes(), w = grid.weights();
    double[] terms =
        Vectors.tabulate(
            t.length,
            j ->
                (j % 2 == 0 ? 1 : -1)
                    * Math.sqrt((t[j] - grid.lower()) * (grid.upper() - t[j]) * w[j])
                    / (p - t[j]));
    return Vectors.times(1 / Arrays.stream(terms).sum(), terms);
  }

  /** The part of each node's weight that lies to its left. */
  public static double[] leftWeights(Grid grid) {
    double[] t = grid.nodes(), w = grid.weights(), left = new double[t.length];
    double covered = grid.lower();
    for (int i = 0; i < t.length; i++) {
      left[i] =
          grid.rule() == Grid.Rule.GAUSS_LEGENDRE
              ? t[i] - covered
              : (t[i] - (i == 0 ? grid.lower() : t[i - 1])) / 2;
      covered += w[i];
    }
    return left;
  }
}
