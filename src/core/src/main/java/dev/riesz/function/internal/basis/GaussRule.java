package dev.riesz.function.internal.basis;

import dev.riesz.internal.Vectors;
import dev.riesz.space.Grid;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleUnaryOperator;

/** The Gauss–Legendre rule of some size on (−1, 1). Its arrays must not be changed. */
public final class GaussRule {
  private static final Map<Integer, GaussRule> KNOWN = new ConcurrentHashMap<>();

  public final double[] nodes;
  public final double[] weights;

  /** Row k takes values at the nodes to the coefficient of Pₖ in their interpolant. */
  private final double[][] toSeries;

  private GaussRule(int size) {
    Grid grid = Grid.gaussLegendre(-1, 1, size);
    nodes = grid.nodes();
    weights = grid.l2().weights();
    toSeries = new double[size][size];
    for (int i = 0; i < size; i++) {
      double[] basis = Legendre.basis(nodes[i], 0, new double[size]);
      for (int k = 0; k < size; k++) {
        toSeries[k][i] = (k + 0.5) * weights[i] * basis[k];
      }
    }
  }

  public static GaussRule of(int size) {
    return KNOWN.computeIfAbsent(size, GaussRule::new);
  }

  /** Returns the Legendre series that takes a function's values at the nodes. */
  public double[] interpolate(DoubleUnaryOperator f) {
    return series(Vectors.map(nodes, f));
  }

  /** Returns the Legendre series that takes these values at the nodes. */
  public double[] series(double[] values) {
    // One value is taken out first, so that an offset leaves no rounding in the other terms.
    double offset = values[values.length / 2];
    double[] rest = Vectors.map(values, v -> v - offset);
    double[] series = Vectors.tabulate(nodes.length, k -> Vectors.dot(toSeries[k], rest));
    series[0] += offset;
    return series;
  }
}
