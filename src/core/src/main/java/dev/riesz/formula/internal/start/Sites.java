package dev.riesz.formula.internal.start;

import dev.riesz.formula.internal.graph.Node;
import dev.riesz.formula.internal.model.Table;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Draws places in a table, and distances there, from the rows themselves. For one thread. */
final class Sites {
  /**
   * Two rows. A feature of the model, such as a peak, is put at the anchor, and is given the width
   * that reaches the neighbour.
   */
  record Site(int anchor, int neighbour) {}

  /** The share of anchors that are drawn where the residual is large, when there is one. */
  private static final double AT_RESIDUAL = 0.6;

  private final Table table;

  /** For each column that has been asked for, the rows in the order of its values. */
  private final Map<Integer, int[]> orders = new HashMap<>();

  private final Map<Integer, int[]> ranks = new HashMap<>();

  /** The running sum of the squared residuals, or an empty array. */
  private double[] unexplained = {};

  Sites(Table table) {
    this.table = table;
  }

  /** Prefers, from now on, the rows where this residual is large. An empty one prefers none. */
  void prefer(double[] residual) {
    unexplained = Vectors.product(residual, residual);
    for (int i = 1; i < unexplained.length; i++) {
      unexplained[i] += unexplained[i - 1];
    }
  }

  /**
   * Draws a site for a formula. The number of rows between the two, in the order of one of the
   * formula's columns, is uniform in its logarithm. So every scale from the spacing of the data to
   * their range is as likely, whatever their unit, origin and distribution.
   */
  Site draw(Node formula, SplittableRandom random) {
    int rows = table.rows(), anchor = anchor(random);
    int[] columns = formula.columns().stream().toArray();
    if (columns.length == 0) {
      return new Site(anchor, anchor);
    }
    int column = columns[random.nextInt(columns.length)];
    double[] values = table.columns()[column];
    int[] order = orders.computeIfAbsent(column, c -> sorted(values));
    int rank = ranks.computeIfAbsent(column, c -> inverse(order))[anchor];
    int distance = (int) Math.pow(rows, random.nextDouble());
    // The way with more room is the likelier, and one with none is never taken.
    int step = random.nextInt(Math.max(1, rows - 1)) < rank ? -1 : 1;
    int next = Math.max(0, Math.min(rows - 1, rank + step * distance));
    while (values[order[next]] == values[anchor] && next + step >= 0 && next + step < rows) {
      next += step;
    }
    return new Site(anchor, order[next]);
  }

  private int anchor(SplittableRandom random) {
    int rows = table.rows();
    if (unexplained.length == 0 || random.nextDouble() > AT_RESIDUAL) {
      return random.nextInt(rows);
    }
    int found = Arrays.binarySearch(unexplained, random.nextDouble() * unexplained[rows - 1]);
    return Math.min(rows - 1, found >= 0 ? found : -found - 1);
  }

  private static int[] sorted(double[] values) {
    return IntStream.range(0, values.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> values[i]))
        .mapToInt(i -> i)
        .toArray();
  }

  private static int[] inverse(int[] order) {
    int[] ranks = new int[order.length];
    for (int k = 0; k < order.length; k++) {
      ranks[order[k]] = k;
    }
    return ranks;
  }
}
