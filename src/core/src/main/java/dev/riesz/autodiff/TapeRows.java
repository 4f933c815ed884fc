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
 * Computes the sparse Jacobian from a tape, row by row. Each row is a reverse sweep from one
 * output, which visits only the nodes that this output depends on.
 *
 * <p>A node's adjoint, the derivative of the output with respect to it, is complete once all later
 * nodes have been visited. So nodes must be taken in falling order, from a priority queue. Most
 * operands were recorded shortly before their use, and wait in a small ring buffer indexed by a bit
 * mask. The others wait in a binary heap.
 */
final class TapeRows {
  /** Nodes less than this far below the current one wait in the ring. It is the width of a long. */
  private static final int RING_SIZE = 64;

  /**
   * The most visits that all sweeps together may make, on average, to each node. Where the outputs
   * share more of the tape than this, products with the tape are cheaper than finding the entries.
   */
  private static final int MOST_SHARING = 64;

  /**
   * The evenly spaced rows that are swept first, to predict the cost of all. Their median is used,
   * so that a few dense rows do not decide.
   */
  private static final int SAMPLES = 9;

  /**
   * The parts in which a long tape's rows are swept in parallel. It is fixed, so that the outcome
   * does not depend on the number of threads.
   */
  private static final int PARTS = 4;

  /** A shorter tape is swept in one part, since threads would cost more than they save. */
  private static final int LEAST_PARALLEL_NODES = 20_000;

  private final Tape tape;
  private final SparseAlgebra.Rows rows;

  /** The adjoints of the nodes that wait in the ring, indexed by node modulo its size. */
  private final double[] ring = new double[RING_SIZE];

  /** Bit k is set if the node k below the current one waits in the ring. */
  private long waiting;

  /** The heap, with the latest node on top. A node has one entry for each term of its adjoint. */
  private int[] heapNodes = new int[16];

  private double[] heapAdjoints = new double[16];
  private int heapSize;
  private long visits;

  TapeRows(Tape tape, int count, int expected) {
    this.tape = tape;
    this.rows = new SparseAlgebra.Rows(count, tape.inputs, expected);
  }

  /** Returns the Jacobian, or null if it would cost too much time or memory beside the tape. */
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
    if (costs[SAMPLES / 2] * m > budget || !Entries.fitInHeap(typical * m)) {
      return null;
    }
    int count = tape.nodes() < LEAST_PARALLEL_NODES ? 1 : PARTS;
    Sparse[] parts = new Sparse[count];
    AtomicBoolean dense = new AtomicBoolean();
    Parallel.each(
        count,
        Parallel.ALWAYS,
        p -> {
          int from = Parallel.edge(m, p, count), to = Parallel.edge(m, p + 1, count);
          TapeRows part = new TapeRows(tape, to - from, (int) (typical * (to - from)));
          for (int i = from; i < to && !dense.get(); i++) {
            part.sweep(i);
            if (part.visits > budget || !Entries.fitInHeap(part.rows.size())) {
              dense.set(true);
            }
          }
          parts[p] = part.rows.build();
        });
    return dense.get() ? null : count == 1 ? parts[0] : SparseAlgebra.stack(parts);
  }

  /**
   * Returns the Jacobian of the tape's latest recording, whatever it costs, reusing this workspace.
   */
  Sparse jacobian() {
    rows.clear();
    for (int i = 0; i < tape.outputs.length; i++) {
      sweep(i);
    }
    return rows.copy();
  }

  /** Appends the gradient of one output as the next row. */
  private void sweep(int output) {
    int[] parents = tape.parents;
    double[] weights = tape.weights;
    int inputs = tape.inputs, node = tape.outputs[output];
    long count = 0;
    if (tape.factors[output] != 0) {
      add(node, node, tape.factors[output]);
    }
    while (waiting != 0 || heapSize > 0) {
      count++;
      int next = waiting == 0 ? -1 : node - Long.numberOfTrailingZeros(waiting);
      double adjoint = 0;
      if (heapSize > 0 && heapNodes[0] >= next) {
        next = heapNodes[0];
        while (heapSize > 0 && heapNodes[0] == next) {
          adjoint += heapAdjoints[0];
          pop();
        }
      }
      waiting = (waiting >>> (node - next)) & ~1L;
      node = next;
      adjoint += ring[node & (RING_SIZE - 1)];
      ring[node & (RING_SIZE - 1)] = 0;
      if (adjoint != 0) { // an unused branch may hold infinite weights
        int k = 2 * (node - inputs);
        add(node, parents[k], weights[k] == 0 ? 0 : weights[k] * adjoint);
        add(node, parents[k + 1], weights[k + 1] == 0 ? 0 : weights[k + 1] * adjoint);
      }
    }
    visits += count;
    rows.endRow();
  }

  /**
   * Adds a term to a node's adjoint: to the row if the node is an input, and otherwise to the
   * queue.
   */
  private void add(int from, int node, double adjoint) {
    if (node < tape.inputs) {
      rows.add(node, adjoint);
    } else if (from - node < RING_SIZE) {
      ring[node & (RING_SIZE - 1)] += adjoint;
      waiting |= 1L << (from - node);
    } else {
      push(node, adjoint);
    }
  }

  private void push(int node, double adjoint) {
    if (heapSize == heapNodes.length) {
      heapNodes = Arrays.copyOf(heapNodes, 2 * heapSize);
      heapAdjoints = Arrays.copyOf(heapAdjoints, 2 * heapSize);
    }
    int at = heapSize++;
    for (; at > 0 && heapNodes[(at - 1) / 2] < node; at = (at - 1) / 2) {
      move((at - 1) / 2, at);
    }
    heapNodes[at] = node;
    heapAdjoints[at] = adjoint;
  }

  private void pop() {
    heapSize--;
    int at = 0;
    for (int child = 1; child < heapSize; at = child, child = 2 * at + 1) {
      child += child + 1 < heapSize && heapNodes[child + 1] > heapNodes[child] ? 1 : 0;
      if (heapNodes[child] <= heapNodes[heapSize]) {
        break;
      }
      move(child, at);
    }
    move(heapSize, at);
  }

  private void move(int from, int to) {
    heapNodes[to] = heapNodes[from];
    heapAdjoints[to] = heapAdjoints[from];
  }
}
