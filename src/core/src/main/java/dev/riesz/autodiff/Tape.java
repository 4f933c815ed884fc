package dev.riesz.autodiff;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The record of one evaluation of a formula, for automatic differentiation: its linearised
 * computational graph, or Wengert list.
 *
 * <p>The first nodes are the inputs. The differential of each later node is a weighted sum of those
 * of two earlier ones, its parents, and the weights are the partial derivatives. A node takes 24
 * bytes. A sweep forwards gives Jv for the Jacobian J, and one backwards (reverse mode) gives Jᵀw.
 * Once closed, a tape is only read, so threads can share it.
 *
 * <p>A tape from {@link #forRows} holds the formula of only one output at a time. {@link #sweepRow}
 * takes its gradient, a row of J, and empties the tape for the next.
 */
final class Tape {
  /** Keeps the arrays, which have two entries for each node, within the range of an int. */
  private static final int MOST_NODES = 1 << 29;

  final int inputs;

  /** The thread that records, until the tape is closed. */
  private @Nullable Thread owner = Thread.currentThread();

  /** Entries 2k and 2k + 1 are the parents of the node that was recorded k-th, counting from 0. */
  int[] parents;

  /** The partial derivative of a node with respect to each entry of {@link #parents}. */
  double[] weights;

  /** The number of entries of those two arrays that are in use. */
  private int used;

  /**
   * The number of the first recorded node. In a tape for rows it advances with each row, so that a
   * node kept from an earlier row can be recognised.
   */
  private int first;

  /**
   * In a tape for rows, the adjoint of each node: the derivative of the row's result with respect
   * to it. Null in any other tape.
   */
  private double @Nullable [] rowAdjoints;

  /**
   * Whether rows have shared a node, or another thread has tried to record, so that no sweep of a
   * row can be trusted.
   */
  boolean spoiled;

  /** The node of each output. */
  int[] outputs = new int[0];

  /** The differential of each output as a multiple of its node's; 0 for a constant. */
  double[] factors = new double[0];

  /**
   * Opens a tape, on which only the calling thread may record.
   *
   * @param spent a tape that nobody reads any more, whose memory this one takes over
   */
  Tape(int inputs, int expectedNodes, @Nullable Tape spent) {
    this.inputs = inputs;
    this.first = inputs;
    this.parents = spent != null ? spent.parents : new int[2 * Math.max(16, expectedNodes)];
    this.weights = spent != null ? spent.weights : new double[parents.length];
  }

  int nodes() {
    return used / 2;
  }

  /** Forgets the last evaluation, and keeps the inputs for the next. */
  void reopen() {
    used = 0;
    owner = Thread.currentThread();
  }

  /** Returns a tape for {@link #sweepRow}, which stays as short as one row's formula. */
  static Tape forRows(int inputs) {
    Tape tape = new Tape(inputs, 0, null);
    tape.rowAdjoints = new double[tape.parents.length / 2];
    return tape;
  }

  /** Records a node with the differential a·d(left) + b·d(right), and returns its number. */
  @SuppressWarnings("ReferenceEquality")
  int push(int left, double a, int right, double b) {
    int k = used;
    if ((k == parents.length || owner != Thread.currentThread()) && !makeRoom()) {
      return first;
    }
    parents[k] = left;
    parents[k + 1] = right;
    weights[k] = a;
    weights[k + 1] = b;
    used = k + 2;
    return first + (k >> 1);
  }

  /**
   * Handles the rare cases of {@link #push}: it enlarges a full tape, and refuses a closed one or
   * another thread. A tape for rows does not throw at another thread. It marks itself as spoiled
   * and returns false, so that its user can fall back on forward mode.
   */
  private boolean makeRoom() {
    if (owner == null) {
      throw Real.foreign();
    }
    if (rowAdjoints != null && !owner.equals(Thread.currentThread())) {
      spoiled = true;
      return false;
    }
    require(
        owner.equals(Thread.currentThread()), "a formula in reverse mode must run on one thread");
    require(
        nodes() < MOST_NODES,
        "the formula takes more than %d operations, too many for a tape",
        MOST_NODES);
    parents = Arrays.copyOf(parents, 2 * Math.min(MOST_NODES, used));
    weights = Arrays.copyOf(weights, parents.length);
    rowAdjoints = rowAdjoints == null ? null : new double[parents.length / 2];
    return true;
  }

  /**
   * Adds the gradient of a result to one row of these columns, by a sweep backwards, and forgets
   * the nodes. Unlike {@link #backward} it does not skip zero adjoints, so an infinite weight in an
   * unused branch gives NaN.
   */
  @SuppressWarnings("ReferenceEquality")
  void sweepRow(Real result, double[][] columns, int row) {
    int base = first, k = used;
    double[] adjoints = Objects.requireNonNull(rowAdjoints), w = weights;
    int[] from = parents;
    if (result.factor != 0 || result.node == Real.UNTRACKED) {
      if (result.tape != this) {
        throw Real.foreign();
      }
      accumulate(result.node, result.factor, base, adjoints, columns, row);
    }
    first = base < MOST_NODES ? base + (k >> 1) : inputs;
    used = 0;
    while ((k -= 2) >= 0) {
      double p = adjoints[k >> 1];
      adjoints[k >> 1] = 0;
      accumulate(from[k], w[k] * p, base, adjoints, columns, row);
      accumulate(from[k + 1], w[k + 1] * p, base, adjoints, columns, row);
    }
  }

  /**
   * Adds to the gradient if the node is an input, and to its adjoint if it belongs to this row,
   * whose nodes start at base. A node of an earlier row spoils the tape.
   */
  private void accumulate(
      int node, double term, int base, double[] adjoints, double[][] columns, int row) {
    if (node >= base) {
      adjoints[node - base] += term;
    } else if (node < columns.length) {
      columns[node][row] += term;
    } else {
      spoiled = true;
    }
  }

  /** Records the outputs and ends the recording. */
  void close(Real[] results) {
    expect(results.length);
    for (int i = 0; i < results.length; i++) {
      output(i, results[i]);
    }
    close();
  }

  void close() {
    owner = null;
  }

  /** Makes room for this many outputs. */
  void expect(int count) {
    outputs = new int[count];
    factors = new double[count];
  }

  /** Records output i, which must be a constant or come from this tape. */
  @SuppressWarnings("ReferenceEquality")
  void output(int i, Real result) {
    if (result.factor != 0 || result.node == Real.UNTRACKED) {
      if (result.tape != this) {
        throw Real.foreign();
      }
      outputs[i] = result.node;
      factors[i] = result.factor;
    }
  }

  /**
   * The term that entry k adds to its node. A zero weight gives 0 even if the tangent is infinite.
   */
  private double weightedTangent(int k, double[] tangents) {
    return weights[k] == 0 ? 0 : weights[k] * tangents[parents[k]];
  }

  /** Jv, by a sweep forwards. */
  double[] forward(double[] v) {
    double[] tangents = Arrays.copyOf(v, inputs + nodes());
    for (int k = 0, node = inputs; k < used; k += 2, node++) {
      tangents[node] = weightedTangent(k, tangents) + weightedTangent(k + 1, tangents);
    }
    return Vectors.tabulate(
        outputs.length, i -> factors[i] == 0 ? 0 : factors[i] * tangents[outputs[i]]);
  }

  /** Jᵀw, by a sweep backwards. */
  double[] backward(double[] w) {
    double[] adjoints = new double[inputs + nodes()];
    for (int i = 0; i < outputs.length; i++) {
      adjoints[outputs[i]] += factors[i] * w[i];
    }
    for (int k = used - 2, node = adjoints.length - 1; k >= 0; k -= 2, node--) {
      double p = adjoints[node];
      if (p != 0) { // an unused branch may hold infinite weights
        adjoints[parents[k]] += weights[k] * p;
        adjoints[parents[k + 1]] += weights[k + 1] * p;
      }
    }
    return Arrays.copyOf(adjoints, inputs);
  }
}
