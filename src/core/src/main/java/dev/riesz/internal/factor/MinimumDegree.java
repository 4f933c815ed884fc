package dev.riesz.internal.factor;

import dev.riesz.internal.Deadline;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds an elimination order with little fill, by the method of Amestoy, Davis and Duff, "An
 * approximate minimum degree ordering algorithm" (AMD), whose terms are used here.
 *
 * <p>Each step eliminates a node of least degree, which makes its neighbours a clique. The clique's
 * edges are never stored. Instead the eliminated node becomes an <em>element</em>, which lists them
 * as its members; the nodes not yet eliminated are <em>variables</em>. Variables with the same
 * neighbours are <em>indistinguishable</em>, and are merged into one supervariable. The degree of a
 * variable is an upper bound on the number of unknowns adjacent to it outside its supervariable,
 * which is much cheaper to update than the exact number.
 */
final class MinimumDegree {
  /**
   * A node is dense if its degree exceeds both this and {@link #DENSE_FACTOR}·√n. These are the
   * defaults of AMD.
   */
  private static final int DENSE_MIN_DEGREE = 16;

  /** See {@link #DENSE_MIN_DEGREE}. */
  private static final long DENSE_FACTOR = 10;

  /**
   * The pivots between two looks at the time limit, since most pivots are too cheap to be worth
   * reading the clock.
   */
  private static final int DEADLINE_INTERVAL = 4096;

  private final int n;

  /** Where the adjacency list of each variable begins in {@link #list}. */
  private final int[] start;

  /**
   * The adjacency list of each variable: first its elements, then the neighbouring variables that
   * share no element with it. A list never grows, so it is updated in place.
   */
  private final int[] list;

  /** The number of elements in the list of each variable. */
  private final int[] elementCount;

  /** The length of the list of each variable, with its elements. */
  private final int[] length;

  /**
   * The number of unknowns in each supervariable. It is 0 for a node that is eliminated, merged
   * into another, or dense.
   */
  private final int[] weight;

  /** Links the unknowns of each supervariable in a circular list. */
  private final int[] ring;

  private final int[] degree;

  /** The variables of each element, or null once it is absorbed into a later one. */
  private final int[] @Nullable [] members;

  /** The number of unknowns in each element, or 0 once it is absorbed. */
  private final int[] elementWeight;

  /** The number of unknowns of each element that lie outside the current front. */
  private final int[] outside;

  /**
   * The first variable of each degree, or −1. {@link #next} and {@link #previous} link the others.
   */
  private final int[] head;

  private final int[] next;
  private final int[] previous;

  /** No variable has a lower degree than this. */
  private int minDegree;

  /** A node is marked while its entry equals {@link #stamp}, so a new stamp clears all marks. */
  private final int[] mark;

  private int stamp;

  /** The variables adjacent to the current pivot, which will be the members of its element. */
  private final int[] front;

  private int frontSize;

  /**
   * For variables of the front: the hash of the list in the upper 32 bits, and the variable's index
   * in the lower.
   */
  private final long[] keys;

  /** The number of unknowns still to be eliminated, without the dense ones. */
  private int remaining;

  /**
   * The unknowns in their order of elimination, cut into blocks that are eliminated together. Block
   * b runs from {@code order[starts[b]]} up to but excluding {@code order[starts[b + 1]]}.
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Blocks(int[] order, int[] starts) {}

  private MinimumDegree(Graph graph) {
    n = graph.size();
    start = graph.starts();
    list = graph.neighbours().clone();
    elementCount = new int[n];
    length = new int[n];
    weight = new int[n];
    ring = new int[n];
    degree = new int[n];
    members = new int[n][];
    elementWeight = new int[n];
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

  /**
   * Orders a graph. Returns null as soon as the factorisation is sure to take more multiplications
   * than the limit.
   */
  static @Nullable Blocks of(Graph graph, double workLimit) {
    return new MinimumDegree(graph).run(workLimit);
  }

  private @Nullable Blocks run(double workLimit) {
    int[] order = new int[n], starts = new int[n + 1];
    int dense = setUp(order), blocks = 0, placed = 0;
    double work = 0;
    while (remaining > 0) {
      while (head[minDegree] < 0) {
        minDegree++;
      }
      int pivot = head[minDegree], from = placed;
      eliminate(pivot);
      int i = pivot;
      do {
        order[placed++] = i;
        i = ring[i];
      } while (i != pivot);
      starts[++blocks] = placed;
      double rest = elementWeight[pivot];
      work += FrontTree.work(placed - from, rest);
      // The new element is a dense block, which will have to be factored too.
      if (work + FrontTree.work(rest, 0) > workLimit) {
        return null;
      }
      if (blocks % DEADLINE_INTERVAL == 0) {
        Deadline.checkInSolve();
      }
    }
    if (dense > 0) {
      starts[++blocks] = n;
    }
    return new Blocks(order, Arrays.copyOf(starts, blocks + 1));
  }

  /**
   * Sets the initial degrees, puts the dense nodes at the end of the order, and returns their
   * number. Also merges consecutive nodes that are indistinguishable, as the coordinates of one
   * point often are.
   */
  private int setUp(int[] order) {
    int dense = 0;

    for (int i = 0, principal = -1; i < n; i++) {
      if (isDense(length[i], n)) {
        order[n - ++dense] = i;
        continue;
      }
      remaining++;
      weight[i] = 1;
      if (principal >= 0 && areIndistinguishable(principal, i)) {
        merge(principal, i);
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
    return dense;
  }

  /**
   * Whether a node of a graph with n nodes has so many neighbours that it is left out and ordered
   * last. It would be in most fronts, and scanning its list at each step would take quadratic time.
   */
  static boolean isDense(int neighbours, int n) {
    return neighbours > DENSE_MIN_DEGREE
        && (long) neighbours * neighbours > DENSE_FACTOR * DENSE_FACTOR * n;
  }

  /** Whether two nodes of the original graph are adjacent and have the same other neighbours. */
  private boolean areIndistinguishable(int i, int j) {
    if (length[i] != length[j]) {
      return false;
    }
    markList(i);
    mark[i] = stamp;
    return mark[j] == stamp && isListMarked(j);
  }

  private void markList(int i) {
    stamp++;
    for (int k = start[i]; k < start[i] + length[i]; k++) {
      mark[list[k]] = stamp;
    }
  }

  /** Whether every node in the list of i is marked. */
  private boolean isListMarked(int i) {
    for (int k = start[i]; k < start[i] + length[i]; k++) {
      if (mark[list[k]] != stamp) {
        return false;
      }
    }
    return true;
  }

  /** Merges one supervariable into another. */
  private void merge(int principal, int other) {
    weight[principal] += weight[other];
    weight[other] = 0;
    int after = ring[principal];
    ring[principal] = ring[other];
    ring[other] = after;
  }

  /** Inserts a variable into the list of those with its degree. */
  private void link(int i) {
    int first = head[degree[i]];
    next[i] = first;
    previous[i] = -1;
    if (first >= 0) {
      previous[first] = i;
    }
    head[degree[i]] = i;
    minDegree = Math.min(minDegree, degree[i]);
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

  /** Turns the pivot into an element, and updates the lists and degrees of its neighbours. */
  private void eliminate(int pivot) {
    unlink(pivot);
    gatherFront(pivot);
    countOutsideFront();
    int count = 0;
    for (int f = 0; f < frontSize; f++) {
      int i = front[f], hash = prune(i, pivot);
      if (length[i] == 1) {
        // Mass elimination: i is adjacent to the new element alone, so it causes no more fill.
        merge(pivot, i);
      } else {
        keys[count++] = (long) hash << 32 | i;
      }
    }
    remaining -= weight[pivot];
    weight[pivot] = 0;
    mergeIndistinguishable(count);
    int kept = 0, frontWeight = 0;
    for (int f = 0; f < frontSize; f++) {
      if (weight[front[f]] > 0) {
        frontWeight += weight[front[f]];
        front[kept++] = front[f];
      }
    }
    for (int f = 0; f < kept; f++) {
      int i = front[f];
      // The bound outside the front, plus the front, less the supervariable itself.
      degree[i] = Math.min(degree[i] + frontWeight, remaining) - weight[i];
      link(i);
    }
    members[pivot] = Arrays.copyOf(front, kept);
    elementWeight[pivot] = frontWeight;
  }

  /**
   * Collects and marks the pivot's neighbours as the front. The pivot's elements lie within the new
   * one, so they are absorbed.
   */
  private void gatherFront(int pivot) {
    mark[pivot] = ++stamp;
    frontSize = 0;
    for (int k = 0; k < length[pivot]; k++) {
      int node = list[start[pivot] + k];
      if (k >= elementCount[pivot]) {
        addToFront(node);
        continue;
      }
      int[] element = members[node];
      if (element != null) {
        for (int i : element) {
          addToFront(i);
        }
        absorb(node);
      }
    }
  }

  /** Adds a variable to the front, unless it is there already or is gone. */
  private void addToFront(int i) {
    if (weight[i] > 0 && mark[i] != stamp) {
      mark[i] = stamp;
      front[frontSize++] = i;
      unlink(i);
    }
  }

  private void absorb(int element) {
    members[element] = null;
    elementWeight[element] = 0;
  }

  /** Computes {@link #outside} for each element that meets the front. */
  private void countOutsideFront() {
    for (int f = 0; f < frontSize; f++) {
      int i = front[f];
      for (int k = start[i]; k < start[i] + elementCount[i]; k++) {
        int element = list[k];
        if (mark[element] != stamp) {
          mark[element] = stamp;
          outside[element] = elementWeight[element];
        }
        outside[element] -= weight[i];
      }
    }
  }

  /**
   * Updates the list of a variable i of the front: drops the elements and variables that lie within
   * the front, and adds the pivot's element. Leaves in {@code degree[i]} a bound on its neighbours
   * outside the front, and returns a hash of the list.
   */
  private int prune(int i, int pivot) {
    int from = start[i], to = from, hash = 0;
    long sum = 0;
    for (int k = from; k < from + elementCount[i]; k++) {
      int element = list[k];
      if (outside[element] > 0) {
        sum += outside[element];
        hash += element;
        list[to++] = element;
      } else {
        // Aggressive absorption: this element lies wholly within the new one.
        absorb(element);
      }
    }
    int elements = to - from;
    for (int k = from + elementCount[i]; k < from + length[i]; k++) {
      int j = list[k];
      if (weight[j] > 0 && mark[j] != stamp) {
        sum += weight[j];
        hash += j;
        list[to++] = j;
      }
    }
    // There is room for the new element, since the pivot or one of its elements has been dropped.
    list[to] = list[from + elements];
    list[from + elements] = pivot;
    elementCount[i] = elements + 1;
    length[i] = to + 1 - from;
    degree[i] = (int) Math.min(degree[i], sum);
    return hash;
  }

  /**
   * Merges the variables of the front that have become indistinguishable. Only lists with equal
   * hashes are compared.
   */
  private void mergeIndistinguishable(int count) {
    Arrays.sort(keys, 0, count);
    for (int a = 0; a + 1 < count; a++) {
      int i = (int) keys[a];
      if (weight[i] > 0 && keys[a] >> 32 == keys[a + 1] >> 32) {
        markList(i);
        for (int b = a + 1; b < count && keys[b] >> 32 == keys[a] >> 32; b++) {
          int j = (int) keys[b];
          if (weight[j] > 0 && length[j] == length[i] && isListMarked(j)) {
            merge(i, j);
          }
        }
      }
    }
  }
}
