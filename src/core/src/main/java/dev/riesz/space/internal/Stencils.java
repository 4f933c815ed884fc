package dev.riesz.space.internal;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;

/**
 * The difference matrices of piecewise linear functions on an interval, from which Sobolev norms
 * and grid operators are built. A function has its unknown values at the nodes, and is linear
 * between knots.
 *
 * @param knots the nodes, together with the two ends of the interval if functions are zero there
 * @param shift the index of the first node among the knots: 1 if the ends were added, and otherwise
 *     0
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record Stencils(double[] knots, int shift) {
  public static Stencils of(double[] nodes, double lower, double upper, boolean zeroEnds) {
    return zeroEnds
        ? new Stencils(
            Vectors.tabulate(
                nodes.length + 2, k -> k == 0 ? lower : k > nodes.length ? upper : nodes[k - 1]),
            1)
        : new Stencils(nodes, 0);
  }

  private int size() {
    return knots.length - 2 * shift;
  }

  /**
   * Wraps a sink whose columns are nodes as one whose columns are knots. Entries for an added end
   * are dropped, since the function is zero there.
   */
  public Sparse.Entries onKnots(Sparse.Entries sink) {
    return (i, knot, v) -> {
      int j = knot - shift;
      if (j >= 0 && j < size()) {
        sink.add(i, j, v);
      }
    };
  }

  /** The lengths of the cells between knots. */
  public double[] cells() {
    return Vectors.tabulate(knots.length - 1, k -> knots[k + 1] - knots[k]);
  }

  /** The matrix that maps the values at the nodes to the slope in each cell. */
  public Sparse slopes() {
    double[] h = cells();
    return Sparse.of(
        h.length,
        size(),
        nodes -> {
          Sparse.Entries sink = onKnots(nodes);
          for (int k = 0; k < h.length; k++) {
            sink.add(k, k, -1 / h[k]);
            sink.add(k, k + 1, 1 / h[k]);
          }
        });
  }

  /** The matrix B with ‖Bx‖² = ∫x′². */
  public Sparse stiffnessFactor() {
    return slopes().scaledRows(Vectors.map(cells(), Math::sqrt));
  }
}
