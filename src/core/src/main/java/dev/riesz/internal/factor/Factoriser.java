package dev.riesz.internal.factor;

import dev.riesz.internal.Sparse;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Factors sparse matrices within a limit on the work, and keeps its last few plans, since a solver
 * meets one pattern again and again.
 */
public final class Factoriser {
  private static final int KEPT = 3;

  private final List<Plan> plans = new ArrayList<>();
  private double mostWork = Double.POSITIVE_INFINITY;

  /** The tree for a pattern, or null if it needs more work than the limit of its time. */
  private record Plan(Sparse a, Sparse s, @Nullable FrontTree tree, double limit) {}

  /** Limits the multiplications of each later factorisation. */
  public synchronized void allow(double work) {
    mostWork = work;
  }

  /** The tree for AᵀA + S + Sᵀ, or null if its factor takes too much work or memory. */
  public synchronized @Nullable FrontTree plan(Sparse a, Sparse s) {
    for (Plan plan : plans) {
      if (plan.a().hasPatternOf(a)
          && plan.s().hasPatternOf(s)
          && (plan.tree() != null || mostWork <= plan.limit())) {
        return plan.tree();
      }
    }
    // A pattern that has only lost entries keeps its tree, unless that is a tree of JᵀJ for J
    // itself.
    FrontTree tree =
        plans.stream()
            .filter(plan -> plan.a().rows == a.rows)
            .map(Plan::tree)
            .filter(old -> old != null && old.covers(a, s))
            .findFirst()
            .orElse(null);
    double heap = (double) Runtime.getRuntime().maxMemory(), products = 0;
    for (int i = 0; i < a.rows; i++) {
      products += Math.pow(a.starts[i + 1] - a.starts[i], 2);
    }
    if (tree == null
        && products <= mostWork
        && 8 * Math.min(products / 16, (double) s.rows * s.rows) + 150.0 * s.rows < heap / 2) {
      tree = FrontTree.of(a, s, Math.min(mostWork, Math.pow(heap / 8, 1.5)));
    }
    plans.add(0, new Plan(a, s, tree != null && tree.fitsInMemory(1) ? tree : null, mostWork));
    plans.subList(Math.min(KEPT, plans.size()), plans.size()).clear();
    return plans.get(0).tree();
  }

  /** Factors AᵀA + S, or returns null if that is too large or not positive definite. */
  public @Nullable SparseCholesky cholesky(Sparse a, Sparse s) {
    FrontTree tree = plan(a, s);
    return tree == null ? null : SparseCholesky.of(tree, a, s);
  }

  /** Whether a square matrix can be factored, or is singular by its pattern. */
  public boolean admits(Sparse a) {
    return SquareFactor.admits(this, a);
  }

  /** Factors a square matrix, or returns null if that is too large or has a pivot of 0. */
  public @Nullable Factorisation square(Sparse a) {
    return SquareFactor.of(this, a, null);
  }

  /**
   * As {@link #square}, and null too if A is singular to rounding.
   *
   * @param units the size of each unknown, if the caller knows better than the entries
   */
  public @Nullable Factorisation regular(Sparse a, double @Nullable [] units) {
    SquareFactor factor = SquareFactor.of(this, a, units);
    return factor != null && factor.isRegular() ? factor : null;
  }

  /**
   * As {@link #square}, for a complex matrix in blocks of 2×2. Each block has a sound pivot if any
   * entry has, so the rows keep their order and all such matrices share one plan.
   */
  public @Nullable Factorisation paired(Sparse a) {
    return SquareFactor.inOrder(this, a);
  }
}
