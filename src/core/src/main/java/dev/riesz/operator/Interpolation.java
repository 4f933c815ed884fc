package dev.riesz.operator;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.space.Grid;
import dev.riesz.space.internal.Stencils;
import java.util.Arrays;

/**
 * Interpolation between the nodes of a grid, for {@link GridOperators}: piecewise linear on a
 * trapezoid or interior grid, and by one polynomial on a Gauss–Legendre grid.
 */
final class Interpolation {
  private Interpolation() {}

  static Stencils stencils(Grid grid) {
    return Stencils.of(grid.nodes(), grid.lower(), grid.upper(), grid.rule() == Grid.Rule.INTERIOR);
  }

  /** Returns the matrix that maps the values at the nodes to the values at these points. */
  static Sparse interpolation(Grid grid, double[] points) {
    for (double p : points) {
      require(p >= grid.lower() && p <= grid.upper(), "the point %s lies outside the %s", p, grid);
    }
    Stencils stencils = stencils(grid);
    double[] t = stencils.knots();
    return Sparse.of(
        points.length,
        grid.size(),
        nodes -> {
          Sparse.Entries sink = stencils.onKnots(nodes);
          for (int i = 0; i < points.length; i++) {
            // Adding 0.0 turns −0.0 into 0.0, which the search would tell apart.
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

  /**
   * Returns the Lagrange basis polynomials at a point p that is not a node, by the barycentric
   * formula. For Gauss–Legendre nodes tⱼ in [a, b] with quadrature weights wⱼ, the barycentric
   * weights are (−1)ʲ√((tⱼ − a)(b − tⱼ)wⱼ) (Wang and Xiang).
   */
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

  /**
   * Returns the part of each node's quadrature weight that lies to its left. That is the node's
   * weight in an integral that ends at it.
   */
  static double[] leftWeights(Grid grid) {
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
