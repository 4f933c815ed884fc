package dev.riesz.internal.factor;

import dev.riesz.internal.Parallel;
import dev.riesz.internal.Sparse;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A multifrontal LU factorisation on the tree of A + Aᵀ, for a matrix with balanced rows and a good
 * diagonal.
 */
final class SparseLu implements Factorisation {
  private static final double[][] TAKEN = new double[0][];

  private final FrontTree tree;
  private final LuFront[] fronts;
  private final AtomicLong entries = new AtomicLong();
  private volatile boolean failed;
  private int widest;

  private SparseLu(FrontTree tree) {
    this.tree = tree;
    this.fronts = new LuFront[tree.parent.length];
  }

  /** Returns null if A is singular, or if the pivots that had to wait have filled the memory. */
  static @Nullable SparseLu of(FrontTree tree, Sparse a) {
    SparseLu lu = new SparseLu(tree);
    lu.run(a, a.transpose());
    return lu.failed ? null : lu;
  }

  private void run(Sparse a, Sparse transpose) {
    int count = fronts.length;
    int[] child = new int[count], sibling = new int[count];
    Arrays.fill(child, -1);
    for (int f = 0; f < count; f++) {
      if (tree.parent[f] >= 0) {
        sibling[f] = child[tree.parent[f]];
        child[tree.parent[f]] = f;
      }
    }
    Consumer<int[]> range =
        ends -> {
          int[] row = new int[a.rows], column = new int[a.rows];
          List<LuFront> children = new ArrayList<>();
          for (int f = ends[0]; f <= ends[1] && !failed; f++) {
            if (fronts[f] == null) {
              children.clear();
              for (int c = child[f]; c >= 0; c = sibling[c]) {
                children.add(fronts[c]);
              }
              eliminate(f, children, a, transpose, row, column);
            }
          }
        };
    Parallel.each(tree.tasks.size(), Long.MAX_VALUE, t -> range.accept(tree.tasks.get(t)));
    range.accept(new int[] {0, count - 1});
    for (int f = 0; f < count && !failed; f++) {
      widest = Math.max(widest, fronts[f].rows.length);
    }
  }

  private void eliminate(
      int f, List<LuFront> children, Sparse a, Sparse transpose, int[] row, int[] column) {
    int[] unknowns = tree.unknowns[f];
    int size = unknowns.length;
    for (LuFront c : children) {
      size += c.rest - c.passed;
    }
    // Pivots that are put off again and again turn a nearly singular matrix dense.
    if (size > 200 + 8 * unknowns.length
        || (size > unknowns.length
            && 8 * (entries.get() + 3.0 * size * size) > Runtime.getRuntime().maxMemory() / 2.0)) {
      failed = true;
      return;
    }
    int passed = unknowns.length - tree.pivots[f], full = 0;
    while (full < passed
        && MinimumDegree.isFull(
            Math.max(length(a, unknowns[full]), length(transpose, unknowns[full])), a.rows)) {
      full++;
    }
    LuFront front =
        new LuFront(Arrays.copyOf(unknowns, size), Arrays.copyOf(unknowns, size), passed, full);
    int at = unknowns.length;
    for (LuFront c : children) {
      System.arraycopy(c.rows, c.passed, front.rows, at, c.rest - c.passed);
      System.arraycopy(c.columns, c.passed, front.columns, at, c.rest - c.passed);
      at += c.rest - c.passed;
    }
    for (int k = 0; k < size; k++) {
      row[front.rows[k]] = k;
      column[front.columns[k]] = k;
    }
    for (int k = front.passed; k < unknowns.length; k++) {
      int i = unknowns[k];
      for (int e = a.starts[i]; e < a.starts[i + 1]; e++) {
        if (tree.position[a.indices[e]] >= tree.position[i]) {
          front.matrix[column[a.indices[e]]][k] = a.values[e];
        }
      }
      for (int e = transpose.starts[i]; e < transpose.starts[i + 1]; e++) {
        if (tree.position[transpose.indices[e]] > tree.position[i]) {
          front.matrix[k][row[transpose.indices[e]]] = transpose.values[e];
        }
      }
    }
    for (LuFront c : children) {
      int[] places = new int[c.rest];
      for (int i = 0; i < places.length; i++) {
        places[i] = row[c.rows[i]];
      }
      for (int j = 0; j < places.length; j++) {
        Columns.scatter(c.matrix[j], places.length, places, front.matrix[column[c.columns[j]]]);
      }
      c.matrix = TAKEN;
    }
    front.eliminate();
    entries.addAndGet(front.entries());
    fronts[f] = front;
    if (tree.parent[f] < 0) {
      front.matrix = TAKEN;
      if (front.rest > 0) {
        failed = true;
      }
    }
  }

  private static int length(Sparse a, int row) {
    return a.starts[row + 1] - a.starts[row];
  }

  @Override
  public double[] solve(double[] given) {
    double[] b = given.clone(), x = new double[b.length], local = new double[widest];
    for (LuFront front : fronts) {
      front.forward(b, local);
    }
    for (int f = fronts.length - 1; f >= 0; f--) {
      fronts[f].backward(b, x, local);
    }
    return x;
  }

  @Override
  public double[] solveTransposed(double[] given) {
    double[] c = given.clone(), y = new double[c.length], local = new double[widest];
    for (LuFront front : fronts) {
      front.forwardTransposed(c, y, local);
    }
    for (int f = fronts.length - 1; f >= 0; f--) {
      fronts[f].backwardTransposed(y, local);
    }
    return y;
  }

  @Override
  public double logDeterminant() {
    return Arrays.stream(fronts).flatMapToDouble(LuFront::pivots).map(Math::log).sum();
  }

  @Override
  public double leastPivot() {
    return Arrays.stream(fronts).mapToDouble(LuFront::leastPivot).min().orElseThrow();
  }
}
