package dev.riesz.internal.factor;

import dev.riesz.internal.Deadline;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An elimination order with little fill, by the method of Amestoy, Davis and Duff, "An approximate
 * minimum degree ordering algorithm". Each eliminated node becomes a clique of its neighbours, and
 * nodes with the same neighbours go as one.
 */
final class MinimumDegree {
  private final int n;
  private final int[] start;

  /**
   * For each node, its cliques and then the neighbours that no clique covers. Such a list never
   * grows.
   */
  private final int[] list;

  private final int[] cliqueCount;
  private final int[] length;

  /** The unknowns that a node stands for, or 0 once it is gone. They form a ring. */
  private final int[] weight;

  private final int[] ring;
  private final int[] degree;
  private final int[] @Nullable [] members;

  /**
   * The weight of each clique, or 0 once another has absorbed it; and the part outside the newest
   * one.
   */
  private final int[] cliqueWeight;

  private final int[] outside;

  /** Doubly linked lists of the nodes of each degree. */
  private final int[] head;

  private final int[] next;
  private final int[] previous;
  private int least;

  private final int[] mark;
  private int stamp;
  private final int[] front;
  private int frontSize;
  private final long[] keys;
  private int remaining;

  /** The unknowns in their order, cut into blocks that are eliminated together. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Blocks(int[] order, int[] starts) {}

  private MinimumDegree(Graph graph) {
    n = graph.size();
    start = graph.starts();
    list = graph.neighbours().clone();
    cliqueCount = new int[n];
    length = new int[n];
    weight = new int[n];
    ring = new int[n];
    degree = new int[n];
    members = new int[n][];
    cliqueWeight = new int[n];
    outside = new int[n];
    head = new int[n + 1];
    next = new int[n];
    previous = new int[n];
    mark = new int[n];
    front = new int[n];
    keys = new long[n];
    Arrays.fill(head, -1);
    Arrays.setAll(ring, i -> i);
    Arrays.setAll(length, graph::degree);
  }

  /** Returns null as soon as the factor is sure to take more multiplications than the limit. */
  static @Nullable Blocks of(Graph graph, double mostWork) {
    return new MinimumDegree(graph).run(mostWork);
  }

  private @Nullable Blocks run(double mostWork) {
    int[] order = new int[n], starts = new int[n + 1];
    int full = setUp(order), blocks = 0, placed = 0;
    double work = 0;
    while (remaining > 0) {
      while (head[least] < 0) {
        least++;
      }
      int pivot = head[least], from = placed;
      eliminate(pivot);
      int i = pivot;
      do {
        order[placed++] = i;
        i = ring[i];
      } while (i != pivot);
      starts[++blocks] = placed;
      double rest = cliqueWeight[pivot];
      work += FrontTree.work(placed - from, rest);
      if (work + FrontTree.work(rest, 0) > mostWork) {
        return null;
      }
      if (blocks % 4096 == 0) {
        Deadline.checkInSolve();
      }
    }
    if (full > 0) {
      starts[++blocks] = n;
    }
    return new Blocks(order, Arrays.copyOf(starts, blocks + 1));
  }

  /**
   * Puts the full rows at the end of the order and returns their number. Joins neighbouring twins,
   * as the coordinates of a point are.
   */
  private int setUp(int[] order) {
    int full = 0;

    for (int i = 0, principal = -1; i < n; i++) {
      if (isFull(length[i], n)) {
        order[n - ++full] = i;
        continue;
      }
      remaining++;
      weight[i] = 1;
      if (principal >= 0 && areTwins(principal, i)) {
        join(principal, i);
      } else {
        principal = i;
      }
    }
    for (int i = n - 1; i >= 0; i--) {
      if (weight[i] > 0) {
        for (int k = start[i]; k < start[i + 1]; k++) {
          degree[i] += weight[list[k]];
        }
        link(i);
      }
    }
    return full;
  }

  static boolean isFull(int neighbours, int n) {
    return neighbours > 16 && (long) neighbours * neighbours > 100L * n;
  }

  private boolean areTwins(int i, int j) {
    if (length[i] != length[j]) {
      return false;
    }
    markList(i);
    mark[i] = stamp;
    return mark[j] == stamp && isMarked(j);
  }

  private void markList(int i) {
    stamp++;
    for (int k = start[i]; k < start[i] + length[i]; k++) {
      mark[list[k]] = stamp;
    }
  }

  private boolean isMarked(int i) {
    for (int k = start[i]; k < start[i] + length[i]; k++) {
      if (mark[list[k]] != stamp) {
        return false;
      }
    }
    return true;
  }

  private void join(int principal, int other) {
    weight[principal] += weight[other];
    weight[other] = 0;
    int after = ring[principal];
    ring[principal] = ring[other];
    ring[other] = after;
  }

  private void link(int i) {
    int first = head[degree[i]];
    next[i] = first;
    previous[i] = -1;
    if (first >= 0) {
      previous[first] = i;
    }
    head[degree[i]] = i;
    least = Math.min(least, degree[i]);
  }

  private void unlink(int i) {
    if (next[i] >= 0) {
      previous[next[i]] = previous[i];
    }
    if (previous[i] >= 0) {
      next[previous[i]] = next[i];
    } else {
      head[degree[i]] = next[i];
    }
  }

  private void eliminate(int pivot) {
    unlink(pivot);
    gather(pivot);
    measureCliques();
    int count = 0;
    for (int f = 0; f < frontSize; f++) {
      int i = front[f], hash = prune(i, pivot);
      if (length[i] == 1) {
        join(pivot, i);
      } else {
        keys[count++] = (long) hash << 32 | i;
      }
    }
    remaining -= weight[pivot];
    weight[pivot] = 0;
    joinTwins(count);
    int kept = 0, total = 0;
    for (int f = 0; f < frontSize; f++) {
      if (weight[front[f]] > 0) {
        total += weight[front[f]];
        front[kept++] = front[f];
      }
    }
    for (int f = 0; f < kept; f++) {
      int i = front[f];
      degree[i] = Math.min(degree[i] + total, remaining) - weight[i];
      link(i);
    }
    members[pivot] = Arrays.copyOf(front, kept);
    cliqueWeight[pivot] = total;
  }

  /** Collects the pivot's neighbours as the front, which absorbs its cliques. */
  private void gather(int pivot) {
    mark[pivot] = ++stamp;
    frontSize = 0;
    for (int k = 0; k < length[pivot]; k++) {
      int node = list[start[pivot] + k];
      if (k >= cliqueCount[pivot]) {
        enter(node);
        continue;
      }
      int[] clique = members[node];
      if (clique != null) {
        for (int i : clique) {
          enter(i);
        }
        absorb(node);
      }
    }
  }

  private void enter(int i) {
    if (weight[i] > 0 && mark[i] != stamp) {
      mark[i] = stamp;
      front[frontSize++] = i;
      unlink(i);
    }
  }

  private void absorb(int clique) {
    members[clique] = null;
    cliqueWeight[clique] = 0;
  }

  private void measureCliques() {
    for (int f = 0; f < frontSize; f++) {
      int i = front[f];
      for (int k = start[i]; k < start[i] + cliqueCount[i]; k++) {
        int clique = list[k];
        if (mark[clique] != stamp) {
          mark[clique] = stamp;
          outside[clique] = cliqueWeight[clique];
        }
        outside[clique] -= weight[i];
      }
    }
  }

  /**
   * Replaces what the front covers in a node's list by the pivot, bounds its degree outside the
   * front, and returns a hash of the list.
   */
  private int prune(int i, int pivot) {
    int from = start[i], to = from, hash = 0;
    long sum = 0;
    for (int k = from; k < from + cliqueCount[i]; k++) {
      int clique = list[k];
      if (outside[clique] > 0) {
        sum += outside[clique];
        hash += clique;
        list[to++] = clique;
      } else {
        absorb(clique);
      }
    }
    int cliques = to - from;
    for (int k = from + cliqueCount[i]; k < from + length[i]; k++) {
      int j = list[k];
      if (weight[j] > 0 && mark[j] != stamp) {
        sum += weight[j];
        hash += j;
        list[to++] = j;
      }
    }
    list[to] = list[from + cliques];
    list[from + cliques] = pivot;
    cliqueCount[i] = cliques + 1;
    length[i] = to + 1 - from;
    degree[i] = (int) Math.min(degree[i], sum);
    return hash;
  }

  private void joinTwins(int count) {
    Arrays.sort(keys, 0, count);
    for (int a = 0; a + 1 < count; a++) {
      int i = (int) keys[a];
      if (weight[i] > 0 && keys[a] >> 32 == keys[a + 1] >> 32) {
        markList(i);
        for (int b = a + 1; b < count && keys[b] >> 32 == keys[a] >> 32; b++) {
          int j = (int) keys[b];
          if (weight[j] > 0 && length[j] == length[i] && isMarked(j)) {
            join(i, j);
          }
        }
      }
    }
  }
}
