package dev.riesz.internal.factor;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The symbolic factorisation, which finds the pattern of the factor L from the graph and the order.
 * It is the step between {@link MinimumDegree} and {@link FrontTree}.
 *
 * <p>Each block of the order is a supernode: its columns of L share one pattern below the block.
 * That pattern is the union of the block's own neighbours and its children's patterns. A child is
 * merged into its parent's front where that stores few zeros (relaxed amalgamation, after Ashcraft
 * and Grimes), since larger fronts are faster for each operation.
 */
final class Supernodes {
  /**
   * A merged front up to this size may hold any number of zeros, since handling a separate front
   * would cost more than the arithmetic on them.
   */
  private static final int TINY_FRONT = 8;

  /**
   * A larger one may hold one zero in so many entries of L. Allowing more would give fewer fronts,
   * but waste memory and arithmetic.
   */
  private static final int ENTRIES_PER_ZERO = 10;

  /**
   * A parent's front above this size takes in only children that update at least half of it. Each
   * pivot of a smaller child would update the whole front, mostly with zeros.
   */
  private static final int SMALL_PARENT = 16;

  /** The order and its blocks, as in {@link MinimumDegree.Blocks}. */
  final int[] order;

  final int[] starts;

  /**
   * For each block, the later unknowns that its elimination updates: the rows of L below the block.
   */
  final int[][] updates;

  /** For each block, the first block that it updates, or −1. This is the elimination tree. */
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

  /** Returns null if the factorisation would take more multiplications than the limit. */
  static @Nullable Supernodes of(Graph graph, MinimumDegree.Blocks blocks, double workLimit) {
    Supernodes nodes = new Supernodes(blocks);
    return nodes.eliminate(graph, workLimit) ? nodes : null;
  }

  private boolean eliminate(Graph graph, double workLimit) {
    int n = order.length, count = parent.length;
    // block[i] is the block of unknown i. The children of b are child[b], sibling[child[b]], ….
    // pivots[b] and zeros[b] count for b together with the blocks merged into it.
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
    for (int b = 0; b < count && work <= workLimit; b++) {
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
        long mergedZeros =
            zeros[b] + zeros[c] + (long) pivots[c] * (pivots[b] + size - updates[c].length);
        int frontSize = pivots[b] + size;
        merged[c] =
            storesFewZeros((long) pivots[b] + pivots[c], size, mergedZeros)
                && (frontSize <= SMALL_PARENT || 2 * updates[c].length >= frontSize);
        if (merged[c]) {
          pivots[b] += pivots[c];
          zeros[b] = mergedZeros;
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
    return work <= workLimit;
  }

  /**
   * Whether a merged front, with so many pivots and so many other unknowns, may store so many
   * explicit zeros.
   */
  private static boolean storesFewZeros(long pivots, long rest, long zeros) {
    return pivots + rest <= TINY_FRONT || ENTRIES_PER_ZERO * zeros <= pivots * (rest + pivots / 2);
  }

  /**
   * Appends to the {@code known} entries of {@code found} those of the given nodes that come after
   * block b and are not yet there. Returns the new count.
   */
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
   * Numbers the fronts so that each subtree is a range that ends at its top, and returns the number
   * of the front of each block. The child with the largest subtree comes first, so that few partly
   * assembled fronts are in memory at once.
   */
  int[] postorder() {
    int count = parent.length;
    // host[b] is the unmerged block whose front holds b. For such a block, size counts the fronts
    // of its subtree, largest is its child with the most, and its other children take their
    // numbers downwards from free.
    int[] host = new int[count],
        size = new int[count],
        largest = new int[count],
        number = new int[count],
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
    int unnumbered = count();
    for (int b = count - 1; b >= 0; b--) {
      if (merged[b]) {
        number[b] = number[host[b]];
        continue;
      }
      int up = parent[b] < 0 ? -1 : host[parent[b]];
      if (up < 0) {
        number[b] = unnumbered - 1;
        unnumbered -= size[b];
      } else if (largest[up] == b) {
        number[b] = number[up] - size[up] + size[b];
      } else {
        number[b] = free[up] - 1;
        free[up] -= size[b];
      }
      free[b] = number[b];
    }
    return number;
  }
}
