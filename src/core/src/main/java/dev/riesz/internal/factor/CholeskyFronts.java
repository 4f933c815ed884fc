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
 * Carries out a multifrontal Cholesky factorisation. A front is an upper triangle by columns with
 * its pivots last, and is added to its parent as soon as it is done.
 */
final class CholeskyFronts {
  private static final double[][] NONE = new double[0][];

  private final FrontTree tree;
  private final Sparse a;
  private final Sparse s;
  private final Sparse rowsByFront;

  /**
   * For each front, the columns of its pivots in their order of elimination, each down to the
   * reciprocal of its diagonal.
   */
  final double[][] columns;

  private final double[] @Nullable [][] open;
  private final Queue<Workspace> idle = new ConcurrentLinkedQueue<>();
  private volatile boolean failed;

  CholeskyFronts(FrontTree tree, Sparse a, Sparse s) {
    this.tree = tree;
    this.a = a;
    this.s = s;
    this.rowsByFront = tree.rowsByFront(a);
    this.columns = new double[tree.parent.length][];
    this.open = new double[tree.parent.length][][];
  }

  /** Returns whether all pivots were positive. */
  boolean run() {
    List<int[]> tasks = tree.tasks;
    double[] @Nullable [][] parts = new double[tasks.size()][][];
    Parallel.each(
        tasks.size(),
        Long.MAX_VALUE,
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
    for (int f = 0, t = 0; f < open.length && !failed; f++) {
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
    private final int[] local = new int[s.rows];
    private final int[] places = new int[tree.widest()];
    private final double[] first = new double[tree.widest()];
    private final double[] second = new double[tree.widest()];
    private final List<double[][]> spare = new ArrayList<>();

    /**
     * The parent's matrix, the places of this front's unknowns in it, and how many columns go there
     * directly.
     */
    private double[][] outer = NONE;

    private final int[] lifted = new int[tree.widest()];
    private int direct;

    /** A triangle whose columns from {@code from} on are zero. */
    private double[][] acquire(int size, int from) {
      int best = -1;
      for (int k = 0; k < spare.size(); k++) {
        best =
            spare.get(k).length >= size
                    && (best < 0 || spare.get(k).length < spare.get(best).length)
                ? k
                : best;
      }
      double[][]
          old =
              spare.isEmpty() ? new double[0][] : spare.remove(best < 0 ? spare.size() - 1 : best),
          front = old.length < size ? Arrays.copyOf(old, size) : old;
      for (int j = Math.min(from, old.length); j < size; j++) {
        if (j < old.length) {
          Arrays.fill(front[j], 0);
        } else {
          front[j] = new double[j + 1];
        }
      }
      return front;
    }

    void merge(int f, double @Nullable [][] part) {
      if (part == null) {
        return;
      }
      double[][] front = open[f];
      if (front == null) {
        open[f] = part;
        return;
      }
      for (int j = 0; j < tree.unknowns[f].length; j++) {
        Columns.subtract(front[j], j + 1, -1, part[j]);
      }
    }

    void eliminate(int f) {
      int up = tree.parent[f];
      double[][] target = eliminate(f, up < 0 ? null : open[up]);
      if (up >= 0) {
        open[up] = target;
      }
    }

    /** Eliminates a front, adds what is left to its parent's matrix, and returns that matrix. */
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
          lifted[k] = at;
        }
      }
      // A leaf with few pivots, such as a point that cameras see, works straight on its parent.
      direct = open[f] == null && size - rest <= 3 ? rest : 0;
      outer = target != null ? target : NONE;
      double[][] front = open[f] != null ? open[f] : acquire(size, direct);
      open[f] = null;
      assemble(f, front);
      if (!factor(front, size, rest, direct)) {
        failed = true;
        return null;
      }
      double[] kept = new double[Math.toIntExact((long) (size - rest) * (size + rest + 1) / 2)];
      for (int k = size - 1, at = 0; k >= rest; at += k + 1, k--) {
        System.arraycopy(front[k], 0, kept, at, k + 1);
      }
      columns[f] = kept;
      for (int j = 0; j < rest; j++) {
        if (direct == 0) {
          Columns.scatter(front[j], j + 1, lifted, outer[lifted[j]]);
        } else {
          updateParent(front, j, size);
        }
      }
      spare.add(front);
      return target;
    }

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
        addSquares(
            front,
            row,
            k + 1 < end && Graph.areAlike(a, row, rowsByFront.indices[k + 1])
                ? rowsByFront.indices[++k]
                : -1);
      }
    }

    /** Adds the outer product of a row, and that of a twin with its pattern unless that is −1. */
    private void addSquares(double[][] front, int row, int twin) {
      int count = a.starts[row + 1] - a.starts[row], passed = 0;
      for (int k = 0; k < count; k++) {
        int e = count - 1 - k, place = local[a.indices[a.starts[row] + e]], at = k;
        for (; at > 0 && places[at - 1] > place; at--) {
          places[at] = places[at - 1];
          first[at] = first[at - 1];
          second[at] = second[at - 1];
        }
        places[at] = place;
        first[at] = a.values[a.starts[row] + e];
        second[at] = twin < 0 ? 0 : a.values[a.starts[twin] + e];
      }
      for (int j = count - 1; j >= 0; j--) {
        double u = first[j], v = second[j];
        if (places[j] < direct && passed == 0) {
          passed = j + 1;
          for (int i = 0; i <= j; i++) {
            places[i] = lifted[places[i]];
          }
        }
        double[] column = (j < passed ? outer : front)[places[j]];
        for (int i = 0; i <= j; i++) {
          column[places[i]] += u * first[i] + v * second[i];
        }
      }
    }

    private void updateParent(double[][] front, int j, int size) {
      double[] target = outer[lifted[j]],
          u = front[direct],
          v = front[Math.min(direct + 1, size - 1)],
          w = front[size - 1];
      int[] to = lifted;
      double a = u[j], b = size - direct > 1 ? v[j] : 0, c = size - direct > 2 ? w[j] : 0;
      for (int i = 0; i <= j; i++) {
        target[to[i]] -= a * u[i] + b * v[i] + c * w[i];
      }
    }
  }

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
      if (low - skipped < 128) {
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
