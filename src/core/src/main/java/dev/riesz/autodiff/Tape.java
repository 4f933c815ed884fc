package dev.riesz.autodiff;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One evaluation as a linear graph: after the inputs, each node is a weighted sum of two earlier
 * ones, and takes 24 bytes. Once closed it is only read, so threads can share it.
 */
final class Tape {
  private static final int MOST_NODES = 1 << 29;

  final int inputs;

  /** The thread that records, until the tape is closed. */
  private @Nullable Thread owner = Thread.currentThread();

  int[] parents;
  double[] weights;
  private int used;

  /** The number of the first node. It moves on where the tape serves one row at a time. */
  private int first;

  /**
   * Where the tape serves one row at a time: what the last sweep has pulled from each input and
   * node.
   */
  private double @Nullable [] pulls;

  /**
   * Whether rows have shared a node, or another thread has tried to record, so that no sweep of a
   * row can be trusted.
   */
  boolean spoiled;

  int[] outputs = new int[0];
  double[] factors = new double[0];

  /**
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
    tape.pulls = new double[inputs + tape.parents.length];
    return tape;
  }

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

  private boolean makeRoom() {
    if (owner == null) {
      throw Real.foreign();
    }
    if (pulls != null && !owner.equals(Thread.currentThread())) {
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
    pulls = pulls == null ? null : new double[inputs + parents.length];
    return true;
  }

  /** Writes the gradient of a result into one row of the columns, and forgets the nodes. */
  @SuppressWarnings("ReferenceEquality")
  void sweepRow(Real result, double[][] columns, int row) {
    double[] pull = Objects.requireNonNull(pulls);
    if (result.factor != 0 || result.node == Real.UNTRACKED) {
      if (result.tape != this) {
        throw Real.foreign();
      }
      pull[place(result.node)] = result.factor;
    }
    for (int k = used - 2; k >= 0; k -= 2) {
      int node = inputs + (k >> 1);
      double p = pull[node], a = weights[k], b = weights[k + 1];
      pull[node] = 0;
      if (p != 0) { // an unused branch may hold infinite weights
        pull[place(parents[k])] += a == 0 ? 0 : a * p;
        pull[place(parents[k + 1])] += b == 0 ? 0 : b * p;
      }
    }
    for (int j = 0; j < inputs; j++) {
      columns[j][row] = pull[j];
      pull[j] = 0;
    }
    first = first < MOST_NODES ? first + (used >> 1) : inputs;
    used = 0;
  }

  private int place(int node) {
    if (node >= first) {
      return node - first + inputs;
    }
    if (node >= inputs) {
      spoiled = true;
      return 0;
    }
    return node;
  }

  @SuppressWarnings("ReferenceEquality")
  void close(Real[] results) {
    owner = null;
    outputs = new int[results.length];
    factors = new double[results.length];
    for (int i = 0; i < results.length; i++) {
      if (results[i].factor != 0 || results[i].node == Real.UNTRACKED) {
        if (results[i].tape != this || results[i].node == Real.UNTRACKED) {
          throw Real.foreign();
        }
        outputs[i] = results[i].node;
        factors[i] = results[i].factor;
      }
    }
  }

  private double through(int k, double[] change) {
    return weights[k] == 0 ? 0 : weights[k] * change[parents[k]];
  }

  /** Jv, by a sweep forwards. */
  double[] forward(double[] v) {
    double[] change = Arrays.copyOf(v, inputs + nodes());
    for (int k = 0, node = inputs; k < used; k += 2, node++) {
      change[node] = through(k, change) + through(k + 1, change);
    }
    return Vectors.tabulate(
        outputs.length, i -> factors[i] == 0 ? 0 : factors[i] * change[outputs[i]]);
  }

  /** Jᵀw, by a sweep backwards. */
  double[] backward(double[] w) {
    double[] pull = new double[inputs + nodes()];
    for (int i = 0; i < outputs.length; i++) {
      pull[outputs[i]] += factors[i] * w[i];
    }
    for (int k = used - 2, node = pull.length - 1; k >= 0; k -= 2, node--) {
      double p = pull[node];
      if (p != 0) { // an unused branch may hold infinite weights
        pull[parents[k]] += weights[k] * p;
        pull[parents[k + 1]] += weights[k + 1] * p;
      }
    }
    return Arrays.copyOf(pull, inputs);
  }
}
