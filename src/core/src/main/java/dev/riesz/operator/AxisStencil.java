package dev.riesz.operator;

import dev.riesz.internal.Sparse;
import dev.riesz.space.Grid;

/**
 * A derivative along one axis, by the parabola through each node and its neighbours.
 *
 * @param matrix its weights on the nodes
 * @param ends its weights on the data of the lower and the upper end, as two columns
 */
record AxisStencil(Sparse matrix, Sparse ends) {
  static AxisStencil of(Grid grid, int order, Boundary lower, Boundary upper) {
    int n = grid.size();
    boolean inner = grid.rule() == Grid.Rule.INTERIOR;
    double[] t = Interpolation.stencils(grid).knots();
    // Columns n and n + 1 stand for the data of the two ends.
    Sparse all =
        Sparse.of(
            n,
            n + 2,
            sink -> {
              for (int i = 0; i < n; i++) {
                int k = inner ? i + 1 : i;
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
                  beyond(sink, lower, left, 0, 1, n, t[1] - t[0], t[2] - t[0]);
                }
                if (i < n - 1) {
                  sink.add(i, i + 1, right);
                } else {
                  beyond(sink, upper, right, i, i - 1, n + 1, t[k] - t[k + 1], t[k - 1] - t[k + 1]);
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
   * At a node on the end, the parabola has the given slope there, and passes through the neighbour
   * at a signed distance h.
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
   * Adds a multiple of the value at an end that is no node. With a slope, that comes from the two
   * nodes at the signed distances p and q.
   */
  private static void beyond(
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
    double far = p * p / (q * q - p * p);
    sink.add(node, node, weight * (1 + far));
    sink.add(node, next, -weight * far);
    sink.add(node, data, -weight * p * q / (p + q));
  }
}
