package dev.riesz.internal.factor;

import dev.riesz.internal.Deadline;
import dev.riesz.internal.Parallel;
import dev.riesz.internal.Sparse;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * The numerical phase of the multifrontal Cholesky factorisation of AᵀA + S, for {@link
 * SparseCholesky}.
 *
 * <p>A front is an upper triangle stored by columns, so column j has j + 1 entries. Its pivots have
 * the last indices, and are eliminated from the last down. Its contribution block is added to the
 * parent's front at once, so a front is held in memory from the end of its first child until its
 * own elimination.
 */
final class CholeskyFronts {
  private static final double[][] NONE = new double[0][];

  /**
   * A leaf with at most this many pivots updates its parent's front directly, which saves clearing
   * and copying a contribution block. In bundle adjustment most fronts are such leaves, each for
   * the three coordinates of a point. {@code updateParent} is written for no more than three.
   */
  private static final int MAX_DIRECT_PIVOTS = 3;

  /**
   * Fewer columns are updated in a plain loop, as they are too little work for threads or for a
   * look at the time limit.
   */
  private static final int MIN_PARALLEL_SIZE = 128;

  private final FrontTree tree;
  private final Sparse a;
  private final Sparse s;
  private final Sparse rowsByFront;

  /**
   * The result: for each front, the columns of L = Rᵀ for its pivots, one after another in the
   * order of elimination. The pivot at index k has k entries for the front's first k unknowns, and
   * then the reciprocal of its diagonal entry.
   */
  final double[][] columns;

  /**
   * The matrix of each front that has received contributions but is not yet eliminated, and null
   * for the others.
   */
  private final double[] @Nullable [][] pending;

  /** Workspaces that tasks have finished with, for others to reuse. */
  private final Queue<Workspace> idle = new ConcurrentLinkedQueue<>();

  private volatile boolean failed;

  CholeskyFronts(FrontTree tree, Sparse a, Sparse s) {
    this.tree = tree;
    this.a = a;
    this.s = s;
    this.rowsByFront = tree.rowsByFront(a);
    this.columns = new double[tree.parent.length][];
    this.pending = new double[tree.parent.length][][];
  }

  /** Factors all fronts, and returns whether all pivots were positive and finite. */
  boolean run() {
    List<int[]> tasks = tree.tasks;
    // Tasks may share a parent, so each sums its contributions to it in a matrix of its own. These
    // are added below in a fixed order, so that the rounding does not depend on timing.
    double[] @Nullable [][] parts = new double[tasks.size()][][];
    Parallel.each(
        tasks.size(),
        Parallel.ALWAYS,
        t -> {
          Workspace work = Objects.requireNonNullElseGet(idle.poll(), Workspace::new);
          int last = tasks.get(t)[1];
          for (int f = tasks.get(t)[0]; f <= last && !failed; f++) {
            if (tree.parent[f] > last) {
              parts[t] = work.eliminate(f, parts[t]);
            } else {
              work.eliminate(f);
            }
          }
          idle.add(work);
        });
    Workspace work = Objects.requireNonNullElseGet(idle.poll(), Workspace::new);
    for (int f = 0, t = 0; f < pending.length && !failed; f++) {
      if (t < tasks.size() && f == tasks.get(t)[0]) {
        f = tasks.get(t)[1];
        work.merge(tree.parent[f], parts[t]);
        parts[t++] = null;
      } else {
        work.eliminate(f);
      }
    }
    return !failed;
  }

  /** One thread's scratch space. */
  private final class Workspace {
    /** The index in the current front of each of its unknowns. */
    private final int[] local = new int[s.rows];

    /**
     * The indices in the front of the entries of a row of A, in ascending order. {@link #first}
     * holds its values, and {@link #second} those of a row with the same pattern.
     */
    private final int[] places = new int[tree.maxFrontSize()];

    private final double[] first = new double[tree.maxFrontSize()];
    private final double[] second = new double[tree.maxFrontSize()];

    /** Triangles of finished fronts, for reuse. */
    private final List<double[][]> spare = new ArrayList<>();

    /** The matrix of the current front's parent. */
    private double[][] parentMatrix = NONE;

    /** The index in the parent's front of each unknown of the contribution block. */
    private final int[] inParent = new int[tree.maxFrontSize()];

    /**
     * The number of leading columns that are accumulated directly in the parent's matrix: the whole
     * contribution block of a leaf with few pivots, and otherwise none.
     */
    private int directColumns;

    /**
     * Returns a triangle of at least this size, whose columns {@code from} to {@code size} − 1 are
     * zero. It reuses the smallest spare one that is large enough, or else extends the last.
     */
    private double[][] acquire(int size, int from) {
      int best = -1;
      for (int k = 0; k < spare.size(); k++) {
        int length = spare.get(k).length;
        if (length >= size && (best < 0 || length < spare.get(best).length)) {
          best = k;
        }
      }
      double[][] old = spare.isEmpty() ? NONE : spare.remove(best < 0 ? spare.size() - 1 : best);
      double[][] front = old.length < size ? Arrays.copyOf(old, size) : old;
      for (int j = Math.min(from, old.length); j < size; j++) {
        if (j < old.length) {
          Arrays.fill(front[j], 0);
        } else {
          front[j] = new double[j + 1];
        }
      }
      return front;
    }

    /** Adds a task's summed contributions to front f. */
    void merge(int f, double @Nullable [][] part) {
      if (part == null) {
        return;
      }
      double[][] front = pending[f];
      if (front == null) {
        pending[f] = part;
        return;
      }
      for (int j = 0; j < tree.unknowns[f].length; j++) {
        Columns.subtract(front[j], j + 1, -1, part[j]);
      }
    }

    void eliminate(int f) {
      int up = tree.parent[f];
      double[][] target = eliminate(f, up < 0 ? null : pending[up]);
      if (up >= 0) {
        pending[up] = target;
      }
    }

    /**
     * Eliminates front f, adds its contribution block to {@code parent}, which is created if null,
     * and returns that matrix. Returns null if f has no parent or a pivot fails.
     */
    double @Nullable [][] eliminate(int f, double @Nullable [][] parent) {
      int[] unknowns = tree.unknowns[f];
      int size = unknowns.length, rest = size - tree.pivots[f];
      double[][] target = null;
      if (tree.parent[f] >= 0) {
        int[] above = tree.unknowns[tree.parent[f]];
        target = parent != null ? parent : acquire(above.length, 0);
        for (int k = 0, at = 0; k < rest; k++) {
          while (above[at] != unknowns[k]) {
            at++;
          }
          inParent[k] = at;
        }
      }

      directColumns = pending[f] == null && size - rest <= MAX_DIRECT_PIVOTS ? rest : 0;
      parentMatrix = target != null ? target : NONE;
      double[][] front = pending[f] != null ? pending[f] : acquire(size, directColumns);
      pending[f] = null;
      assemble(f, front);
      if (!factor(front, size, rest, directColumns)) {
        failed = true;
        return null;
      }
      double[] kept = new double[Math.toIntExact((long) (size - rest) * (size + rest + 1) / 2)];
      for (int k = size - 1, at = 0; k >= rest; at += k + 1, k--) {
        System.arraycopy(front[k], 0, kept, at, k + 1);
      }
      columns[f] = kept;
      for (int j = 0; j < rest; j++) {
        if (directColumns == 0) {
          Columns.scatterAdd(front[j], j + 1, inParent, parentMatrix[inParent[j]]);
        } else {
          updateParent(front, j, size);
        }
      }
      spare.add(front);
      return target;
    }

    /** Adds the entries of S and the terms of AᵀA that belong to this front. */
    private void assemble(int f, double[][] front) {
      int[] unknowns = tree.unknowns[f];
      for (int k = 0; k < unknowns.length; k++) {
        local[unknowns[k]] = k;
      }
      for (int k = unknowns.length - tree.pivots[f]; k < unknowns.length; k++) {
        int i = unknowns[k];
        for (int e = s.starts[i]; e < s.starts[i + 1]; e++) {
          if (tree.position[s.indices[e]] >= tree.position[i]) {
            front[k][local[s.indices[e]]] += s.values[e];
          }
        }
      }
      for (int k = rowsByFront.starts[f], end = rowsByFront.starts[f + 1]; k < end; k++) {
        int row = rowsByFront.indices[k];
        boolean paired = k + 1 < end && Graph.haveSamePattern(a, row, rowsByFront.indices[k + 1]);
        addOuterProducts(front, row, paired ? rowsByFront.indices[++k] : -1);
      }
    }

    /**
     * Adds the outer product of a row of A with itself. A second row with the same pattern, unless
     * it is −1, is added in the same pass, which halves the indirect addressing.
     */
    private void addOuterProducts(double[][] front, int row, int secondRow) {
      int count = a.starts[row + 1] - a.starts[row], redirected = 0;
      // An insertion sort of the entries by their index in the front.
      for (int k = 0; k < count; k++) {
        int e = count - 1 - k, place = local[a.indices[a.starts[row] + e]], at = k;
        for (; at > 0 && places[at - 1] > place; at--) {
          places[at] = places[at - 1];
          first[at] = first[at - 1];
          second[at] = second[at - 1];
        }
        places[at] = place;
        first[at] = a.values[a.starts[row] + e];
        second[at] = secondRow < 0 ? 0 : a.values[a.starts[secondRow] + e];
      }
      for (int j = count - 1; j >= 0; j--) {
        double u = first[j], v = second[j];
        if (places[j] < directColumns && redirected == 0) {
          // This column and those before it go to the parent's matrix, so they take its indices.
          redirected = j + 1;
          for (int i = 0; i <= j; i++) {
            places[i] = inParent[places[i]];
          }
        }
        double[] column = (j < redirected ? parentMatrix : front)[places[j]];
        for (int i = 0; i <= j; i++) {
          column[places[i]] += u * first[i] + v * second[i];
        }
      }
    }

    /** Subtracts the terms of a leaf's one to three pivots from the parent's copy of column j. */
    private void updateParent(double[][] front, int j, int size) {
      double[] target = parentMatrix[inParent[j]],
          u = front[directColumns],
          v = front[Math.min(directColumns + 1, size - 1)],
          w = front[size - 1];
      int[] to = inParent;
      double a = u[j],
          b = size - directColumns > 1 ? v[j] : 0,
          c = size - directColumns > 2 ? w[j] : 0;
      for (int i = 0; i <= j; i++) {
        target[to[i]] -= a * u[i] + b * v[i] + c * w[i];
      }
    }
  }

  /**
   * Eliminates the pivots at indices {@code size} − 1 down to {@code rest} by blocked Cholesky, and
   * returns false if one is not positive and finite. The first {@code skipped} columns, either none
   * or all {@code rest}, are not updated.
   */
  private static boolean factor(double[][] front, int size, int rest, int skipped) {
    for (int high = size; high > rest; high -= Columns.PANEL) {
      int low = Math.max(rest, high - Columns.PANEL), top = high;
      for (int k = high - 1; k >= low; k--) {
        update(front, k, k + 1, high);
        double[] column = front[k];
        if (!(column[k] > 0 && column[k] < Double.POSITIVE_INFINITY)) {
          return false;
        }
        double inverse = 1 / Math.sqrt(column[k]);
        for (int i = 0; i < k; i++) {
          column[i] *= inverse;
        }
        column[k] = inverse;
      }
      if (low - skipped < MIN_PARALLEL_SIZE) {
        for (int j = skipped; j < low; j++) {
          update(front, j, low, high);
        }
      } else {
        Deadline.checkInSolve();
        Columns.each(low, (long) low * low * (high - low) / 2, j -> update(front, j, low, top));
      }
    }
    return true;
  }

  /** Applies pivots {@code from} to {@code to} − 1 to column j. */
  private static void update(double[][] f, int j, int from, int to) {
    int k = from;
    for (; k + 3 < to; k += 4) {
      Columns.subtract(
          f[j],
          j + 1,
          f[k][j],
          f[k],
          f[k + 1][j],
          f[k + 1],
          f[k + 2][j],
          f[k + 2],
          f[k + 3][j],
          f[k + 3]);
    }
    switch (to - k) {
      case 3 ->
          Columns.subtract(
              f[j], j + 1, f[k][j], f[k], f[k + 1][j], f[k + 1], f[k + 2][j], f[k + 2]);
      case 2 -> Columns.subtract(f[j], j + 1, f[k][j], f[k], f[k + 1][j], f[k + 1]);
      case 1 -> Columns.subtract(f[j], j + 1, f[k][j], f[k]);
      default -> {}
    }
  }
}
