package dev.riesz.internal.factor;

import dev.riesz.internal.Sparse;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The plan of a multifrontal factorisation (Duff and Reid), which serves all matrices of one
 * pattern. A front is a dense matrix that eliminates a few unknowns, and hands what is left to its
 * parent. Each subtree is a run of fronts that ends at its root.
 */
public final class FrontTree {
  /** A front of at most this size costs more in handling than in arithmetic. */
  private static final int TINY = 8;

  private static final int SHARES = 16;

  /** Where each unknown stands in the elimination, and the front that eliminates it. */
  final int[] position;

  final int[] owner;

  /**
   * The unknowns of each front, the last to be eliminated first. Its pivots are thus at the end.
   */
  final int[][] unknowns;

  final int[] pivots;

  /** −1 for a root. */
  final int[] parent;

  /**
   * Runs of sibling subtrees, as first and last front, which threads can take apart from the rest.
   */
  final List<int[]> tasks = new ArrayList<>();

  private double work;
  private long entries;
  private int widest;

  /**
   * Plans for the pattern of AᵀA + S + Sᵀ. Returns null if LDLᵀ would take more multiplications
   * than the limit.
   */
  public static @Nullable FrontTree of(Sparse a, Sparse s, double mostWork) {
    Graph graph = Graph.of(a, s);
    MinimumDegree.Blocks blocks = MinimumDegree.of(graph, mostWork);
    Supernodes nodes = blocks == null ? null : Supernodes.of(graph, blocks, mostWork);
    return nodes == null ? null : new FrontTree(nodes);
  }

  private FrontTree(Supernodes nodes) {
    int n = nodes.order.length;
    int[] rank = nodes.postorder();
    int count = nodes.count();
    position = new int[n];
    owner = new int[n];
    unknowns = new int[count][];
    pivots = new int[count];
    parent = new int[count];
    int[] first = new int[count + 1], order = new int[n];
    for (int b = 0; b < rank.length; b++) {
      pivots[rank[b]] += nodes.starts[b + 1] - nodes.starts[b];
    }
    for (int s = 0; s < count; s++) {
      first[s + 1] = first[s] + pivots[s];
    }
    int[] next = first.clone();
    for (int b = 0; b < rank.length; b++) {
      for (int k = nodes.starts[b]; k < nodes.starts[b + 1]; k++) {
        int i = nodes.order[k];
        owner[i] = rank[b];
        position[i] = next[rank[b]]++;
        order[position[i]] = i;
      }
    }
    for (int b = 0; b < rank.length; b++) {
      if (!nodes.merged[b]) {
        int s = rank[b];
        int[] rest = nodes.updates[b], all = new int[rest.length + pivots[s]];
        for (int k = 0; k < rest.length; k++) {
          all[k] = -position[rest[k]];
        }
        Arrays.sort(all, 0, rest.length);
        for (int k = 0; k < all.length; k++) {
          all[k] = order[k < rest.length ? -all[k] : first[s] + all.length - 1 - k];
        }
        unknowns[s] = all;
        parent[s] = nodes.parent[b] < 0 ? -1 : rank[nodes.parent[b]];
        work += work(pivots[s], rest.length);
        entries += (long) pivots[s] * (2L * rest.length + pivots[s] + 1) / 2;
        widest = Math.max(widest, all.length);
      }
    }
    share();
  }

  /** The multiplications that eliminate some pivots from a symmetric front. */
  static double work(double pivots, double rest) {
    return pivots * (pivots * pivots / 3 + rest * (pivots + rest)) / 2;
  }

  /** Whether a child is better eliminated within its parent, where that stores so many zeros. */
  static boolean isWorthMerging(long pivots, long rest, long zeros) {
    return pivots + rest <= TINY || 10 * zeros <= pivots * (rest + pivots / 2);
  }

  private void share() {
    int count = parent.length;
    double[] load = new double[count];
    int[] first = IntStream.range(0, count).toArray();
    double total = 0;
    for (int s = 0; s < count; s++) {
      double size = unknowns[s].length;
      load[s] += work(pivots[s], size - pivots[s]) + 4 * size * size + 200;
      if (parent[s] < 0) {
        total += load[s];
      } else {
        load[parent[s]] += load[s];
        first[parent[s]] = Math.min(first[parent[s]], first[s]);
      }
    }
    double most = total / SHARES;
    for (int s = count - 1; s >= 0 && total > 1e6; s--) {
      if (load[s] <= most) {
        int last = s;
        double sum = load[s];
        for (s = first[s];
            s > 0 && parent[s - 1] == parent[last] && sum + load[s - 1] <= most;
            s = first[s - 1]) {
          sum += load[s - 1];
        }
        if (sum > most / 16) {
          tasks.add(new int[] {s, last});
        }
      }
    }
    Collections.reverse(tasks);
  }

  /** The multiplications of LDLᵀ. LU takes twice as many. */
  public double work() {
    return work;
  }

  /** The entries of L. */
  public long entries() {
    return entries;
  }

  /** Whether so many triangles, with their fronts, fit in half of the heap. */
  public boolean fitsInMemory(int triangles) {
    return triangles * (8.0 * entries + 16.0 * widest * widest)
        <= Runtime.getRuntime().maxMemory() / 2.0;
  }

  /** The rows of A that each front takes in: those whose first unknown it eliminates. */
  Sparse rowsByFront(Sparse a) {
    int[] starts = new int[a.rows + 1], fronts = new int[a.rows];
    int size = 0;
    for (int i = 0; i < a.rows; i++) {
      int first = Integer.MAX_VALUE;
      for (int k = a.starts[i]; k < a.starts[i + 1]; k++) {
        first = Math.min(first, owner[a.indices[k]]);
      }
      if (first < Integer.MAX_VALUE) {
        fronts[size++] = first;
      }
      starts[i + 1] = size;
    }
    return new Sparse(parent.length, starts, Arrays.copyOf(fronts, size), new double[size])
        .transpose();
  }

  /** Whether the plan has room for the pattern of AᵀA + S + Sᵀ. */
  public boolean covers(Sparse a, Sparse s) {
    if (s.rows != position.length) {
      return false;
    }
    Sparse rows = rowsByFront(a), mirror = s.transpose();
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
        if (!isWithin(s, all[k], f, seen) || !isWithin(mirror, all[k], f, seen)) {
          return false;
        }
      }
    }
    return true;
  }

  private boolean isWithin(Sparse a, int row, int front, int[] seen) {
    for (int k = a.starts[row]; k < a.starts[row + 1]; k++) {
      if (seen[a.indices[k]] != front && owner[a.indices[k]] > front) {
        return false;
      }
    }
    return true;
  }

  int widest() {
    return widest;
  }
}
