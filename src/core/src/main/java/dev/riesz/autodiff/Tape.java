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

  /** Where the tape serves one row at a time: what a sweep has pulled from each node. */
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
    tape.pulls = new double[tape.parents.length / 2];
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
    pulls = pulls == null ? null : new double[parents.length / 2];
    return true;
  }

  /**
   * Adds the gradient of a result to the entries from an offset on, and forgets the nodes. An
   * infinite weight in an unused branch gives NaN here.
   */
  @SuppressWarnings("ReferenceEquality")
  void sweepRow(Real result, double[] gradients, int offset) {
    int n = inputs, base = first, k = used;
    double[] pull = Objects.requireNonNull(pulls), w = weights;
    int[] from = parents;
    if (result.factor != 0 || result.node == Real.UNTRACKED) {
      if (result.tape != this) {
        throw Real.foreign();
      }
      add(result.node, result.factor, base, pull, gradients, offset);
    }
    first = base < MOST_NODES ? base + (k >> 1) : n;
    used = 0;
    while ((k -= 2) >= 0) {
      double p = pull[k >> 1];
      pull[k >> 1] = 0;
      add(from[k], w[k] * p, base, pull, gradients, offset);
      add(from[k + 1], w[k + 1] * p, base, pull, gradients, offset);
    }
  }

  private void add(
      int node, double share, int base, double[] pull, double[] gradients, int offset) {
    if (node < inputs) {
      gradients[offset + node] += share;
    } else if (node >= base) {
      pull[node - base] += share;
    } else {
      spoiled = true;
    }
  }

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

  void expect(int count) {
    outputs = new int[count];
    factors = new double[count];
  }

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
