package dev.riesz.internal.factor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.RealMatrix;

/** Plain, slow computations against which the factorisations are checked. */
final class Reference {
  static final double UNLIMITED = Double.POSITIVE_INFINITY;

  private Reference() {}

  static Sparse noRows(Sparse s) {
    return Sparse.zero(0, s.columns);
  }

  static FrontTree treeOf(Sparse s) {
    return Objects.requireNonNull(FrontTree.of(noRows(s), s, UNLIMITED));
  }

  /** A vector with entries of both signs, none of them zero, and no two alike. */
  static double[] vector(int n) {
    return Vectors.tabulate(n, i -> Math.sin(1 + 2.0 * i));
  }

  /** The normwise backward error ‖Ax − b‖ / (‖A‖‖x‖ + ‖b‖) in the maximum norm. */
  static double backwardError(Sparse a, double[] x, double[] b) {
    double norm = Vectors.maxAbs(a.absoluteTimes(Vectors.filled(a.columns, 1)));
    return distance(a.times(x), b) / (norm * Vectors.maxAbs(x) + Vectors.maxAbs(b));
  }

  static double distance(double[] x, double[] y) {
    return Vectors.maxAbs(Vectors.tabulate(x.length, i -> x[i] - y[i]));
  }

  /** Checks one solve with A and one with Aᵀ, without refinement. */
  static void assertSolves(Inverse inverse, Sparse a, double tolerance) {
    double[] b = vector(a.rows);
    assertThat(backwardError(a, inverse.solve(b), b))
        .as("backward error of solve")
        .isLessThan(tolerance);
    assertThat(backwardError(a.transpose(), inverse.solveTransposed(b), b))
        .as("backward error of solveTransposed")
        .isLessThan(tolerance);
    assertThat(distance(b, vector(a.rows))).as("change in the right-hand side").isZero();
  }

  /**
   * Checks log |det A| and the sign against those of a dense LU factorisation with partial
   * pivoting.
   */
  static void assertLogDeterminant(Factorisation factor, Sparse a) {
    LUDecomposition dense = new LUDecomposition(new Array2DRowRealMatrix(a.toColumns(), false), 0);
    RealMatrix u = dense.getU();
    double expected =
        IntStream.range(0, a.rows).mapToDouble(i -> Math.log(Math.abs(u.getEntry(i, i)))).sum();
    assertThat(factor.logDeterminant()).isCloseTo(expected, within(1e-9));
    // The sign of a product survives its overflow and its underflow.
    assertThat(factor.determinantSign()).isEqualTo((int) Math.copySign(1, dense.getDeterminant()));
  }

  static void assertPermutation(int[] p, int n) {
    assertThat(Arrays.stream(p).sorted().toArray()).isEqualTo(IntStream.range(0, n).toArray());
  }

  /** The neighbours of each node in the graph of S + Sᵀ. */
  static BitSet[] adjacency(Sparse s) {
    BitSet[] graph = new BitSet[s.rows];
    Arrays.setAll(graph, i -> new BitSet());
    s.forEach(
        (i, j, v) -> {
          if (i != j) {
            graph[i].set(j);
            graph[j].set(i);
          }
        });
    return graph;
  }

  /** Removes a node and joins all its neighbours. Its own set keeps those neighbours. */
  private static void eliminate(BitSet[] graph, int pivot) {
    BitSet neighbours = graph[pivot];
    for (int i = neighbours.nextSetBit(0); i >= 0; i = neighbours.nextSetBit(i + 1)) {
      graph[i].or(neighbours);
      graph[i].clear(i);
      graph[i].clear(pivot);
    }
  }

  /** For each unknown, the rows below the diagonal in its column of L, by symbolic elimination. */
  static BitSet[] factorPattern(Sparse s, int[] order) {
    BitSet[] graph = adjacency(s);
    for (int pivot : order) {
      eliminate(graph, pivot);
    }
    return graph;
  }

  /** The entries of L, with its diagonal. */
  static int factorEntries(Sparse s, int[] order) {
    return s.rows + count(factorPattern(s, order));
  }

  /** The entries of L that are zero in S + Sᵀ. */
  static int fill(Sparse s, int[] order) {
    return count(factorPattern(s, order)) - count(adjacency(s)) / 2;
  }

  private static int count(BitSet[] sets) {
    return Arrays.stream(sets).mapToInt(BitSet::cardinality).sum();
  }

  /** The minimum degree order with exact degrees (Tinney and Walker). */
  static int[] exactMinimumDegree(Sparse s) {
    BitSet[] graph = adjacency(s);
    boolean[] done = new boolean[s.rows];
    int[] order = new int[s.rows];
    for (int k = 0; k < order.length; k++) {
      int pivot = -1;
      for (int i = 0; i < order.length; i++) {
        if (!done[i] && (pivot < 0 || graph[i].cardinality() < graph[pivot].cardinality())) {
          pivot = i;
        }
      }
      order[k] = pivot;
      done[pivot] = true;
      eliminate(graph, pivot);
    }
    return order;
  }
}
