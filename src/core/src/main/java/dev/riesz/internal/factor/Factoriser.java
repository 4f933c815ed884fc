package dev.riesz.internal.factor;

import dev.riesz.internal.Sparse;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The entry to the sparse factorisations. It refuses those that would exceed a limit on work or the
 * memory, so that the caller can iterate instead. It also keeps the assembly trees of the last few
 * patterns, since a solver factors many matrices of one pattern and the ordering need not be
 * repeated.
 */
public final class Factoriser {
  /**
   * The number of patterns remembered. One solve can alternate between those of a Jacobian, its
   * normal equations and its augmented system, and each one kept holds on to its matrices.
   */
  private static final int MAX_PLANS = 3;

  /**
   * A guess at how many products fall on one entry of AᵀA, used to estimate the size of its graph
   * before building it. A lower value would refuse more matrices whose rows overlap heavily, and a
   * higher one would risk running out of memory.
   */
  private static final double PRODUCTS_PER_ENTRY = 16;

  /** The memory for one entry of the graph: an int, and its copy in the ordering. */
  private static final double BYTES_PER_EDGE = 8;

  /** The estimated memory for each unknown in the work arrays of the ordering and the tree. */
  private static final double BYTES_PER_UNKNOWN = 150;

  private final List<Plan> plans = new ArrayList<>();
  private double workLimit = Double.POSITIVE_INFINITY;

  /**
   * The outcome of analysing the pattern of A and S under a limit on work. The tree is null if the
   * pattern was refused, and that refusal holds until the limit is raised.
   */
  private record Plan(Sparse a, Sparse s, @Nullable FrontTree tree, double limit) {}

  /**
   * Sets the limit on the multiplications of a Cholesky factorisation for patterns analysed from
   * here on. Trees that are already kept remain in use.
   */
  public synchronized void limitWork(double work) {
    workLimit = work;
  }

  /** The tree for AᵀA + S + Sᵀ, or null if its factor takes too much work or memory. */
  public synchronized @Nullable FrontTree plan(Sparse a, Sparse s) {
    for (Plan plan : plans) {
      if (plan.a().hasPatternOf(a)
          && plan.s().hasPatternOf(s)
          && (plan.tree() != null || workLimit <= plan.limit())) {
        return plan.tree();
      }
    }
    // A pattern that has only lost entries can keep its tree. The rows of A must agree in number,
    // or the tree of JᵀJ, which may cover J but has far more fill, would be used for J itself.
    FrontTree tree =
        plans.stream()
            .filter(plan -> plan.a().rows == a.rows)
            .map(Plan::tree)
            .filter(old -> old != null && old.covers(a, s))
            .findFirst()
            .orElse(null);
    if (tree == null) {
      tree = analyse(a, s);
    }
    plans.add(0, new Plan(a, s, tree != null && tree.fitsInMemory(1) ? tree : null, workLimit));
    plans.subList(Math.min(MAX_PLANS, plans.size()), plans.size()).clear();
    return plans.get(0).tree();
  }

  /**
   * Builds a new tree, or returns null if the work or the memory for the analysis would be too
   * much.
   */
  private @Nullable FrontTree analyse(Sparse a, Sparse s) {
    double heap = (double) Runtime.getRuntime().maxMemory();
    double products = 0; // the multiplications that form AᵀA
    for (int i = 0; i < a.rows; i++) {
      products += Math.pow(a.starts[i + 1] - a.starts[i], 2);
    }
    double edges = Math.min(products / PRODUCTS_PER_ENTRY, (double) s.rows * s.rows);
    boolean affordable =
        products <= workLimit && BYTES_PER_EDGE * edges + BYTES_PER_UNKNOWN * s.rows < heap / 2;
    // A factor with N entries takes fewer than N^1.5 multiplications, so one that takes more than
    // this cannot fit in the heap, and its ordering can stop early.
    double workThatFillsHeap = Math.pow(heap / Double.BYTES, 1.5);
    return affordable ? FrontTree.of(a, s, Math.min(workLimit, workThatFillsHeap)) : null;
  }

  /** Factors AᵀA + S, or returns null if that is too large or not positive definite. */
  public @Nullable SparseCholesky cholesky(Sparse a, Sparse s) {
    FrontTree tree = plan(a, s);
    return tree == null ? null : SparseCholesky.of(tree, a, s);
  }

  /**
   * Whether a square matrix is predicted to be within the limits on work and memory. One that is
   * found to be structurally singular is admitted too, although {@link #square} returns null for
   * it.
   */
  public boolean admits(Sparse a) {
    return SquareFactor.admits(this, a);
  }

  /** Factors a square matrix, or returns null if that is too large or has a pivot of 0. */
  public @Nullable Factorisation square(Sparse a) {
    return SquareFactor.of(this, a, null);
  }

  /** As {@link #square}, with pivots chosen for unknowns of these typical magnitudes. */
  public @Nullable Factorisation square(Sparse a, double[] units) {
    return SquareFactor.of(this, a, units);
  }

  /**
   * As {@link #square}, but also returns null if A is singular to working precision.
   *
   * @param units the typical magnitude of each unknown, or null to infer it from the entries
   */
  public @Nullable Factorisation regular(Sparse a, double @Nullable [] units) {
    SquareFactor factor = SquareFactor.of(this, a, units);
    return factor != null && factor.isRegular() ? factor : null;
  }

  /**
   * As {@link #square}, for the real form of a complex matrix, with a block [x −y; y x] for each
   * entry x + iy. A diagonal block holds a good pivot whenever x + iy is one, even if x is 0. So
   * the rows are not permuted beforehand, and all such matrices of one pattern share a tree.
   */
  public @Nullable Factorisation paired(Sparse a) {
    return SquareFactor.inOrder(this, a);
  }
}
