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
 * A multifrontal LU factorisation with threshold pivoting, on the assembly tree of A + Aᵀ (Duff and
 * Reid).
 *
 * <p>Each {@link LuFront} is assembled from entries of A and the contribution blocks of its
 * children. A pivot that fails the threshold test is delayed to the parent, whose front grows by a
 * row and a column. The test compares entries of different rows, and the tree assumes diagonal
 * pivots, so {@link SquareFactor} first scales the rows and puts large entries on the diagonal.
 */
final class SparseLu implements Factorisation {
  /** Replaces a front's matrix once it is no longer needed, to free the memory. */
  private static final double[][] RELEASED = new double[0][];

  /**
   * The factorisation is given up if delayed pivots make a front larger than this multiple of its
   * planned size, plus {@link #MAX_GROWTH_OFFSET}. In a nearly singular matrix, pivots can be
   * delayed again and again until the factor is dense.
   */
  private static final int MAX_GROWTH_FACTOR = 8;

  /** The growth that any front is allowed, since a dense matrix of this size is cheap to factor. */
  private static final int MAX_GROWTH_OFFSET = 200;

  /**
   * The memory allowed for a front, in multiples of its matrix: for itself, its factors and its
   * children's contribution blocks.
   */
  private static final double WORKING_COPIES = 3;

  private final FrontTree tree;
  private final LuFront[] fronts;

  /** The entries of L and U stored so far. */
  private final AtomicLong entries = new AtomicLong();

  private volatile boolean failed;
  private int maxFrontSize;

  private SparseLu(FrontTree tree) {
    this.tree = tree;
    this.fronts = new LuFront[tree.parent.length];
  }

  /**
   * Factors A, whose pattern the tree must cover. Returns null if some column has no nonzero pivot,
   * or if delayed pivots make a front too large. A matrix that is singular only to rounding is
   * factored.
   */
  static @Nullable SparseLu of(FrontTree tree, Sparse a) {
    SparseLu lu = new SparseLu(tree);
    lu.run(a, a.transpose());
    return lu.failed ? null : lu;
  }

  private void run(Sparse a, Sparse transpose) {
    int count = fronts.length;
    // The children of f are child[f], sibling[child[f]], …, until −1.
    int[] child = new int[count], sibling = new int[count];
    Arrays.fill(child, -1);
    for (int f = 0; f < count; f++) {
      if (tree.parent[f] >= 0) {
        sibling[f] = child[tree.parent[f]];
        child[tree.parent[f]] = f;
      }
    }
    Consumer<int[]> factorRange =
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
    // First the independent subtrees in parallel, then all the fronts that remain.
    Parallel.each(tree.tasks.size(), Parallel.ALWAYS, t -> factorRange.accept(tree.tasks.get(t)));
    factorRange.accept(new int[] {0, count - 1});
    for (int f = 0; f < count && !failed; f++) {
      maxFrontSize = Math.max(maxFrontSize, fronts[f].rows.length);
    }
  }

  /**
   * Assembles and factors front f. The last two arguments are scratch space, for the index in the
   * front of each row and column of A.
   */
  private void eliminate(
      int f, List<LuFront> children, Sparse a, Sparse transpose, int[] row, int[] column) {
    int[] unknowns = tree.unknowns[f];
    int size = unknowns.length;
    for (LuFront c : children) {
      size += c.delayed();
    }
    if (isTooLarge(size, unknowns.length)) {
      failed = true;
      return;
    }
    // Dense rows are eliminated last, so they lead the front.
    int firstSummed = unknowns.length - tree.pivots[f], dense = 0;
    while (dense < firstSummed
        && MinimumDegree.isDense(
            Math.max(length(a, unknowns[dense]), length(transpose, unknowns[dense])), a.rows)) {
      dense++;
    }
    LuFront front =
        new LuFront(
            Arrays.copyOf(unknowns, size), Arrays.copyOf(unknowns, size), firstSummed, dense);
    // The children's delayed rows and columns follow the planned ones.
    int at = unknowns.length;
    for (LuFront c : children) {
      System.arraycopy(c.rows, c.firstSummed, front.rows, at, c.delayed());
      System.arraycopy(c.columns, c.firstSummed, front.columns, at, c.delayed());
      at += c.delayed();
    }
    for (int k = 0; k < size; k++) {
      row[front.rows[k]] = k;
      column[front.columns[k]] = k;
    }
    // An entry of A is assembled where the earlier of its row and column is a planned pivot.
    for (int k = firstSummed; k < unknowns.length; k++) {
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
      addContribution(c, front, row, column);
    }
    front.eliminate();
    entries.addAndGet(front.entries());
    fronts[f] = front;
    if (tree.parent[f] < 0) {
      front.matrix = RELEASED;
      // With no parent to take it, a delayed column has no pivot at all.
      if (front.rest > 0) {
        failed = true;
      }
    }
  }

  /**
   * Whether delayed pivots have grown a front too far beyond its plan, or beyond half of the heap.
   */
  private boolean isTooLarge(int size, int planned) {
    return size > MAX_GROWTH_OFFSET + MAX_GROWTH_FACTOR * planned
        || (size > planned
            && Double.BYTES * (entries.get() + WORKING_COPIES * size * size)
                > Runtime.getRuntime().maxMemory() / 2.0);
  }

  /** Adds a child's contribution block to its parent's front, and releases it. */
  private static void addContribution(LuFront child, LuFront front, int[] row, int[] column) {
    int[] places = new int[child.rest];
    for (int i = 0; i < places.length; i++) {
      places[i] = row[child.rows[i]];
    }
    for (int j = 0; j < places.length; j++) {
      Columns.scatterAdd(
          child.matrix[j], places.length, places, front.matrix[column[child.columns[j]]]);
    }
    child.matrix = RELEASED;
  }

  private static int length(Sparse a, int row) {
    return a.starts[row + 1] - a.starts[row];
  }

  @Override
  public double[] solve(double[] given) {
    double[] b = given.clone(), x = new double[b.length], local = new double[maxFrontSize];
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
    double[] c = given.clone(), y = new double[c.length], local = new double[maxFrontSize];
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
  public int determinantSign() {
    int[] columnOfRow = new int[tree.position.length];
    int sign = 1;
    for (LuFront front : fronts) {
      sign *= front.pivotSign();
      for (int k = front.rest; k < front.rows.length; k++) {
        columnOfRow[front.rows[k]] = front.columns[k];
      }
    }
    return sign * signOf(columnOfRow);
  }

  /** The sign of a permutation, in which a cycle of k indices is k − 1 exchanges. */
  static int signOf(int[] permutation) {
    boolean[] seen = new boolean[permutation.length];
    int sign = 1;
    for (int first = 0; first < seen.length; first++) {
      for (int i = first; !seen[i]; i = permutation[i]) {
        seen[i] = true;
        sign = i == first ? sign : -sign;
      }
    }
    return sign;
  }

  @Override
  public double leastPivot() {
    return Arrays.stream(fronts).mapToDouble(LuFront::leastPivot).min().orElseThrow();
  }
}
