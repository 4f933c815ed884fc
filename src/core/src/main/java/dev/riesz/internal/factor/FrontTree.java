package dev.riesz.internal.factor;

import dev.riesz.internal.Sparse;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The assembly tree of a multifrontal factorisation (Duff and Reid). It depends only on the
 * pattern, so it serves all matrices of that pattern, for both {@link SparseCholesky} and {@link
 * SparseLu}.
 *
 * <p>Each node is a front: a small dense matrix in which a few unknowns, its pivots, are
 * eliminated. The Schur complement on its other unknowns, the contribution block, is added to the
 * parent's front. Fronts are numbered in postorder, so each subtree is a range of numbers that ends
 * at its top.
 */
public final class FrontTree {
  /**
   * A parallel task has at most the total cost divided by this. Smaller tasks balance better, but
   * leave more of the top of the tree to a single thread.
   */
  private static final int TASK_DIVISOR = 16;

  /** Subtrees that cost less than the largest allowed task divided by this are not worth a task. */
  private static final int TASK_SIZE_RATIO = 16;

  /** A tree whose cost, in multiplications, is no more than this would not repay waking threads. */
  private static final double MIN_PARALLEL_COST = 1e6;

  /**
   * The estimated cost, in multiplications, of clearing, assembling and copying one entry of a
   * front. It affects only the division into tasks.
   */
  private static final double COST_PER_ENTRY = 4;

  /** The estimated fixed cost of a front, in the same unit. */
  private static final double COST_PER_FRONT = 200;

  /** The place of each unknown in the order of elimination. */
  final int[] position;

  /** The front that eliminates each unknown. */
  final int[] frontOf;

  /**
   * The unknowns of each front, in reverse order of elimination. The pivots are thus at the end,
   * and what remains after each pivot is a leading part of every column, as the loops in {@link
   * Columns} need.
   */
  final int[][] unknowns;

  /** The number of pivots of each front. */
  final int[] pivots;

  /**
   * The parent of each front, or −1 at the top of a tree. A disconnected pattern has several trees.
   */
  final int[] parent;

  /**
   * Ranges of fronts that can be factored in parallel, each as its first and last front, in
   * ascending order. A range consists of whole subtrees with a common parent.
   */
  final List<int[]> tasks = new ArrayList<>();

  private double work;
  private long entries;
  private int maxFrontSize;

  /**
   * Builds the tree for the pattern of AᵀA + S + Sᵀ, where S is square and A may have no rows.
   * Returns null if a Cholesky factorisation would take more multiplications than the limit.
   */
  public static @Nullable FrontTree of(Sparse a, Sparse s, double workLimit) {
    Graph graph = Graph.of(a, s);
    MinimumDegree.Blocks blocks = MinimumDegree.of(graph, workLimit);
    Supernodes nodes = blocks == null ? null : Supernodes.of(graph, blocks, workLimit);
    return nodes == null ? null : new FrontTree(nodes);
  }

  private FrontTree(Supernodes nodes) {
    int n = nodes.order.length;
    int[] frontOfBlock = nodes.postorder();
    int count = nodes.count();
    position = new int[n];
    frontOf = new int[n];
    unknowns = new int[count][];
    pivots = new int[count];
    parent = new int[count];
    int[] first = new int[count + 1], order = new int[n];
    for (int b = 0; b < frontOfBlock.length; b++) {
      pivots[frontOfBlock[b]] += nodes.starts[b + 1] - nodes.starts[b];
    }
    for (int s = 0; s < count; s++) {
      first[s + 1] = first[s] + pivots[s];
    }
    int[] next = first.clone();
    for (int b = 0; b < frontOfBlock.length; b++) {
      for (int k = nodes.starts[b]; k < nodes.starts[b + 1]; k++) {
        int i = nodes.order[k];
        frontOf[i] = frontOfBlock[b];
        position[i] = next[frontOfBlock[b]]++;
        order[position[i]] = i;
      }
    }
    for (int b = 0; b < frontOfBlock.length; b++) {
      if (!nodes.merged[b]) {
        int s = frontOfBlock[b];
        int[] rest = nodes.updates[b], all = new int[rest.length + pivots[s]];
        // Sorting the negated positions gives the reverse order of elimination.
        for (int k = 0; k < rest.length; k++) {
          all[k] = -position[rest[k]];
        }
        Arrays.sort(all, 0, rest.length);
        for (int k = 0; k < all.length; k++) {
          all[k] = order[k < rest.length ? -all[k] : first[s] + all.length - 1 - k];
        }
        unknowns[s] = all;
        parent[s] = nodes.parent[b] < 0 ? -1 : frontOfBlock[nodes.parent[b]];
        work += work(pivots[s], rest.length);
        entries += (long) pivots[s] * (2L * rest.length + pivots[s] + 1) / 2;
        maxFrontSize = Math.max(maxFrontSize, all.length);
      }
    }
    chooseTasks();
  }

  /**
   * The multiplications, to leading order, that eliminate so many pivots from a symmetric front
   * with {@code rest} other unknowns.
   */
  static double work(double pivots, double rest) {
    return pivots * (pivots * pivots / 3 + rest * (pivots + rest)) / 2;
  }

  /**
   * Fills {@link #tasks} with the largest subtrees that are within the limit on cost, grouping
   * small siblings.
   */
  private void chooseTasks() {
    int count = parent.length;
    // load[s] is the cost of the subtree under s, and first[s] its first front.
    double[] load = new double[count];
    int[] first = IntStream.range(0, count).toArray();
    double total = 0;
    for (int s = 0; s < count; s++) {
      double size = unknowns[s].length;
      load[s] += work(pivots[s], size - pivots[s]) + COST_PER_ENTRY * size * size + COST_PER_FRONT;
      if (parent[s] < 0) {
        total += load[s];
      } else {
        load[parent[s]] += load[s];
        first[parent[s]] = Math.min(first[parent[s]], first[s]);
      }
    }
    double maxLoad = total / TASK_DIVISOR;
    for (int s = count - 1; s >= 0 && total > MIN_PARALLEL_COST; s--) {
      if (load[s] <= maxLoad) {
        int last = s;
        double sum = load[s];
        s = first[s];
        while (s > 0 && parent[s - 1] == parent[last] && sum + load[s - 1] <= maxLoad) {
          sum += load[s - 1];
          s = first[s - 1];
        }
        if (sum > maxLoad / TASK_SIZE_RATIO) {
          tasks.add(new int[] {s, last});
        }
      }
    }
    Collections.reverse(tasks);
  }

  /** The multiplications of a Cholesky factorisation. LU takes twice as many. */
  public double work() {
    return work;
  }

  /**
   * The stored entries of one triangular factor, with its diagonal and the zeros of merged fronts.
   */
  public long entries() {
    return entries;
  }

  /**
   * Whether so many triangular factors (1 for Cholesky, 2 for LU) fit in half of the heap. Each
   * entry takes 8 bytes, and each factor is allowed room for two of the largest fronts.
   */
  public boolean fitsInMemory(int factors) {
    return factors * (8.0 * entries + 16.0 * maxFrontSize * maxFrontSize)
        <= Runtime.getRuntime().maxMemory() / 2.0;
  }

  /**
   * Assigns each row of A to the front that eliminates the first of its unknowns, where its term of
   * AᵀA is assembled. The column indices in row f of the result are the rows of front f.
   */
  Sparse rowsByFront(Sparse a) {
    int[] starts = new int[a.rows + 1], fronts = new int[a.rows];
    int size = 0;
    for (int i = 0; i < a.rows; i++) {
      int first = Integer.MAX_VALUE;
      for (int k = a.starts[i]; k < a.starts[i + 1]; k++) {
        first = Math.min(first, frontOf[a.indices[k]]);
      }
      if (first < Integer.MAX_VALUE) {
        fronts[size++] = first;
      }
      starts[i + 1] = size;
    }
    return new Sparse(parent.length, starts, Arrays.copyOf(fronts, size), new double[size])
        .transpose();
  }

  /**
   * Whether every entry of AᵀA + S + Sᵀ has a place in a front, so that this tree can be used for
   * it.
   */
  public boolean covers(Sparse a, Sparse s) {
    if (s.rows != position.length) {
      return false;
    }
    Sparse rows = rowsByFront(a), transpose = s.transpose();
    int[] seen = new int[s.rows];
    Arrays.fill(seen, -1);
    for (int f = 0; f < parent.length; f++) {
      int[] all = unknowns[f];
      for (int i : all) {
        seen[i] = f;
      }
      for (int k = rows.starts[f]; k < rows.starts[f + 1]; k++) {
        if (!isWithin(a, rows.indices[k], f, seen)) {
          return false;
        }
      }
      for (int k = all.length - pivots[f]; k < all.length; k++) {
        if (!isWithin(s, all[k], f, seen) || !isWithin(transpose, all[k], f, seen)) {
          return false;
        }
      }
    }
    return true;
  }

  /**
   * Whether each unknown in a row is either in this front, as {@code seen} shows, or eliminated
   * before it.
   */
  private boolean isWithin(Sparse a, int row, int front, int[] seen) {
    for (int k = a.starts[row]; k < a.starts[row + 1]; k++) {
      if (seen[a.indices[k]] != front && frontOf[a.indices[k]] > front) {
        return false;
      }
    }
    return true;
  }

  /** The number of unknowns in the largest front. */
  int maxFrontSize() {
    return maxFrontSize;
  }
}
