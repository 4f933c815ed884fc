package dev.riesz.autodiff;

import dev.riesz.internal.Parallel;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.operator.internal.Entries;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the sparse Jacobian off a tape, by a sweep back from each output over the nodes that it
 * reaches.
 */
final class TapeRows {
  /** Nodes this near to the one in hand wait in a ring, and the others in a heap. */
  private static final int NEAR = 64;

  /**
   * Where each node serves more outputs than this on average, products with the tape are cheaper
   * than entries.
   */
  private static final int MOST_SHARING = 64;

  private static final int SAMPLES = 9;
  private static final int PARTS = 4;

  private final Tape tape;
  private final SparseAlgebra.Rows rows;
  private final double[] ring = new double[NEAR];

  /** Bit k is set where the node k below the one in hand waits in the ring. */
  private long waiting;

  private int[] farNodes = new int[16];
  private double[] farPulls = new double[16];
  private int far;
  private long visits;

  TapeRows(Tape tape, int count, int expected) {
    this.tape = tape;
    this.rows = new SparseAlgebra.Rows(count, tape.inputs, expected);
  }

  /** Returns null if the Jacobian is dense beside the tape. */
  static @Nullable Sparse of(Tape tape) {
    int m = tape.outputs.length;
    long budget = MOST_SHARING * ((long) tape.nodes() + m + tape.inputs);
    TapeRows sample = new TapeRows(tape, SAMPLES, 0);
    long[] costs = new long[SAMPLES];
    for (int k = 0; k < SAMPLES; k++) {
      sample.visits = 0;
      sample.sweep(Parallel.edge(m, 2 * k + 1, 2 * SAMPLES));
      costs[k] = sample.visits;
    }
    Sparse sampled = sample.rows.build();
    double typical =
        IntStream.range(0, SAMPLES)
            .map(k -> sampled.starts[k + 1] - sampled.starts[k])
            .sorted()
            .toArray()[SAMPLES / 2];
    Arrays.sort(costs);
    if (costs[SAMPLES / 2] * m > budget || !Entries.fit(typical * m)) {
      return null;
    }
    int count = tape.nodes() < 20_000 ? 1 : PARTS;
    Sparse[] parts = new Sparse[count];
    AtomicBoolean dense = new AtomicBoolean();
    Parallel.each(
        count,
        Long.MAX_VALUE,
        p -> {
          int from = Parallel.edge(m, p, count), to = Parallel.edge(m, p + 1, count);
          TapeRows part = new TapeRows(tape, to - from, (int) (typical * (to - from)));
          for (int i = from; i < to && !dense.get(); i++) {
            part.sweep(i);
            if (part.visits > budget || !Entries.fit(part.rows.size())) {
              dense.set(true);
            }
          }
          parts[p] = part.rows.build();
        });
    return dense.get() ? null : count == 1 ? parts[0] : SparseAlgebra.stack(parts);
  }

  /** All rows of the tape as it now stands, whatever they cost. */
  Sparse again() {
    rows.clear();
    for (int i = 0; i < tape.outputs.length; i++) {
      sweep(i);
    }
    return rows.copy();
  }

  private void sweep(int output) {
    int[] parents = tape.parents;
    double[] weights = tape.weights;
    int inputs = tape.inputs, node = tape.outputs[output];
    long count = 0;
    if (tape.factors[output] != 0) {
      add(node, node, tape.factors[output]);
    }
    while (waiting != 0 || far > 0) {
      count++;
      int next = waiting == 0 ? -1 : node - Long.numberOfTrailingZeros(waiting);
      double pull = 0;
      if (far > 0 && farNodes[0] >= next) {
        next = farNodes[0];
        while (far > 0 && farNodes[0] == next) {
          pull += farPulls[0];
          pop();
        }
      }
      waiting = (waiting >>> (node - next)) & ~1L;
      node = next;
      pull += ring[node & (NEAR - 1)];
      ring[node & (NEAR - 1)] = 0;
      if (pull != 0) { // an unused branch may hold infinite weights
        int k = 2 * (node - inputs);
        add(node, parents[k], weights[k] == 0 ? 0 : weights[k] * pull);
        add(node, parents[k + 1], weights[k + 1] == 0 ? 0 : weights[k + 1] * pull);
      }
    }
    visits += count;
    rows.endRow();
  }

  private void add(int from, int node, double pull) {
    if (node < tape.inputs) {
      rows.add(node, pull);
    } else if (from - node < NEAR) {
      ring[node & (NEAR - 1)] += pull;
      waiting |= 1L << (from - node);
    } else {
      push(node, pull);
    }
  }

  private void push(int node, double pull) {
    if (far == farNodes.length) {
      farNodes = Arrays.copyOf(farNodes, 2 * far);
      farPulls = Arrays.copyOf(farPulls, 2 * far);
    }
    int at = far++;
    for (; at > 0 && farNodes[(at - 1) / 2] < node; at = (at - 1) / 2) {
      move((at - 1) / 2, at);
    }
    farNodes[at] = node;
    farPulls[at] = pull;
  }

  private void pop() {
    far--;
    int at = 0;
    for (int child = 1; child < far; at = child, child = 2 * at + 1) {
      child += child + 1 < far && farNodes[child + 1] > farNodes[child] ? 1 : 0;
      if (farNodes[child] <= farNodes[far]) {
        break;
      }
      move(child, at);
    }
    move(far, at);
  }

  private void move(int from, int to) {
    farNodes[to] = farNodes[from];
    farPulls[to] = farPulls[from];
  }
}
