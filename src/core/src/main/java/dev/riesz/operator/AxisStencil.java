package dev.riesz.operator;

import dev.riesz.internal.Sparse;
import dev.riesz.space.Grid;

/**
 * The three-point difference formula for a first or second derivative along one axis of a grid. It
 * differentiates the parabola through each node and its two neighbours, so the spacing may vary.
 * {@link Differences} builds its operators from one of these for each axis.
 *
 * @param matrix the weights of the values at the nodes
 * @param ends the weights of the boundary data, in one column for the lower end and one for the
 *     upper
 */
record AxisStencil(Sparse matrix, Sparse ends) {
  static AxisStencil of(Grid grid, int order, Boundary lower, Boundary upper) {
    int n = grid.size();
    boolean isInterior = grid.rule() == Grid.Rule.INTERIOR;
    double[] t = Interpolation.stencils(grid).knots();
    // Columns n and n + 1 stand for the data of the two ends.
    Sparse all =
        Sparse.of(
            n,
            n + 2,
            sink -> {
              for (int i = 0; i < n; i++) {
                int k = isInterior ? i + 1 : i;
                if (k == 0 || k == t.length - 1) {
                  atEndNode(
                      sink,
                      order,
                      i,
                      k == 0 ? 1 : i - 1,
                      k == 0 ? n : n + 1,
                      k == 0 ? t[1] - t[0] : t[k - 1] - t[k]);
                  continue;
                }
                double a = t[k] - t[k - 1],
                    b = t[k + 1] - t[k],
                    left = (order == 1 ? -b : 2) / (a * (a + b)),
                    right = (order == 1 ? a : 2) / (b * (a + b));
                sink.add(i, i, -(left + right));
                if (i > 0) {
                  sink.add(i, i - 1, left);
                } else {
                  addEndValue(sink, lower, left, 0, 1, n, t[1] - t[0], t[2] - t[0]);
                }
                if (i < n - 1) {
                  sink.add(i, i + 1, right);
                } else {
                  addEndValue(
                      sink, upper, right, i, i - 1, n + 1, t[k] - t[k + 1], t[k - 1] - t[k + 1]);
                }
              }
            });
    return new AxisStencil(columns(all, 0, n), columns(all, n, 2));
  }

  private static Sparse columns(Sparse a, int from, int count) {
    return Sparse.of(
        a.rows,
        count,
        sink ->
            a.forEach(
                (i, j, v) -> {
                  if (j >= from && j < from + count) {
                    sink.add(i, j - from, v);
                  }
                }));
  }

  /**
   * Adds the row of a node that lies on the boundary, where the slope is given. The parabola has
   * that slope at the node, and passes through the neighbour at the signed distance h.
   *
   * @param data the column of the given slope
   */
  private static void atEndNode(
      Sparse.Entries sink, int order, int node, int neighbour, int data, double h) {
    if (order == 1) {
      sink.add(node, data, 1);
    } else {
      sink.add(node, neighbour, 2 / (h * h));
      sink.add(node, node, -2 / (h * h));
      sink.add(node, data, -2 / h);
    }
  }

  /**
   * Adds to a node's row a multiple of the value at a boundary point that is not itself a node.
   * Under a Dirichlet condition that value is given. Under a Neumann condition it comes from the
   * parabola that has the given slope there and passes through the two nearest nodes.
   *
   * @param data the column of the boundary datum
   * @param p the signed distance from the boundary to {@code node}
   * @param q the signed distance from the boundary to {@code next}
   */
  private static void addEndValue(
      Sparse.Entries sink,
      Boundary end,
      double weight,
      int node,
      int next,
      int data,
      double p,
      double q) {
    if (!end.givesSlope) {
      sink.add(node, data, weight);
      return;
    }
    double nextWeight = p * p / (q * q - p * p);
    sink.add(node, node, weight * (1 + nextWeight));
    sink.add(node, next, -weight * nextWeight);
    sink.add(node, data, -weight * p * q / (p + q));
  }
}
