package dev.riesz.internal.factor;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The symbolic factorisation: for each block of pivots, the later unknowns that it updates, and the
 * block that comes next on them.
 */
final class Supernodes {
  final int[] order;
  final int[] starts;
  final int[][] updates;
  final int[] parent;

  /** Whether a block is eliminated within its parent's front. */
  final boolean[] merged;

  private Supernodes(MinimumDegree.Blocks blocks) {
    order = blocks.order();
    starts = blocks.starts();
    updates = new int[starts.length - 1][];
    parent = new int[updates.length];
    merged = new boolean[updates.length];
  }

  static @Nullable Supernodes of(Graph graph, MinimumDegree.Blocks blocks, double mostWork) {
    Supernodes nodes = new Supernodes(blocks);
    return nodes.eliminate(graph, mostWork) ? nodes : null;
  }

  private boolean eliminate(Graph graph, double mostWork) {
    int n = order.length, count = parent.length;
    int[] block = new int[n],
        seen = new int[n],
        found = new int[n],
        child = new int[count],
        sibling = new int[count],
        pivots = new int[count];
    long[] zeros = new long[count];
    for (int b = 0; b < count; b++) {
      for (int k = starts[b]; k < starts[b + 1]; k++) {
        block[order[k]] = b;
      }
    }
    Arrays.fill(child, -1);
    double work = 0;
    for (int b = 0; b < count && work <= mostWork; b++) {
      int size = 0;
      for (int k = starts[b]; k < starts[b + 1]; k++) {
        size =
            append(
                graph.neighbours(),
                graph.starts()[order[k]],
                graph.starts()[order[k] + 1],
                b,
                block,
                seen,
                found,
                size);
      }
      for (int c = child[b]; c >= 0; c = sibling[c]) {
        size = append(updates[c], 0, updates[c].length, b, block, seen, found, size);
      }
      updates[b] = Arrays.copyOf(found, size);
      pivots[b] = starts[b + 1] - starts[b];
      work += FrontTree.work(pivots[b], size);
      for (int c = child[b]; c >= 0; c = sibling[c]) {
        long more = zeros[b] + zeros[c] + (long) pivots[c] * (pivots[b] + size - updates[c].length);
        // A leaf with a small front stays apart from a large parent, where each zero would cost a
        // whole column's update.
        merged[c] =
            FrontTree.isWorthMerging((long) pivots[b] + pivots[c], size, more)
                && (pivots[b] + size <= 16 || 2 * updates[c].length >= pivots[b] + size);
        if (merged[c]) {
          pivots[b] += pivots[c];
          zeros[b] = more;
        }
      }
      int next = count;
      for (int k = 0; k < size; k++) {
        next = Math.min(next, block[found[k]]);
      }
      parent[b] = next == count ? -1 : next;
      if (next < count) {
        sibling[b] = child[next];
        child[next] = b;
      }
    }
    return work <= mostWork;
  }

  private static int append(
      int[] nodes, int from, int to, int b, int[] block, int[] seen, int[] found, int known) {
    int size = known;
    for (int k = from; k < to; k++) {
      int i = nodes[k];
      if (block[i] > b && seen[i] != b + 1) {
        seen[i] = b + 1;
        found[size++] = i;
      }
    }
    return size;
  }

  /** The number of fronts. */
  int count() {
    return (int) IntStream.range(0, merged.length).filter(b -> !merged[b]).count();
  }

  /**
   * The number of each block's front. The largest child of a front comes first, so that few fronts
   * are open at once.
   */
  int[] postorder() {
    int count = parent.length;
    int[] host = new int[count],
        size = new int[count],
        largest = new int[count],
        rank = new int[count],
        free = new int[count];
    for (int b = count - 1; b >= 0; b--) {
      host[b] = merged[b] ? host[parent[b]] : b;
    }
    Arrays.fill(largest, -1);
    for (int b = 0; b < count; b++) {
      if (!merged[b]) {
        size[b]++;
        if (parent[b] >= 0) {
          int up = host[parent[b]];
          size[up] += size[b];
          largest[up] = largest[up] < 0 || size[b] > size[largest[up]] ? b : largest[up];
        }
      }
    }
    int roots = count();
    for (int b = count - 1; b >= 0; b--) {
      if (merged[b]) {
        rank[b] = rank[host[b]];
        continue;
      }
      int up = parent[b] < 0 ? -1 : host[parent[b]];
      if (up < 0) {
        rank[b] = roots - 1;
        roots -= size[b];
      } else if (largest[up] == b) {
        rank[b] = rank[up] - size[up] + size[b];
      } else {
        rank[b] = free[up] - 1;
        free[up] -= size[b];
      }
      free[b] = rank[b];
    }
    return rank;
  }
}
