package dev.riesz.autodiff;

import dev.riesz.internal.Sparse;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.operator.internal.SparseOperator;
import dev.riesz.space.HilbertSpace;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The sparsity pattern of a Jacobian, with its columns in groups that share no row. One evaluation
 * of F can move all the unknowns of a group at once, and still give a finite difference for each
 * (Curtis, Powell and Reid).
 *
 * @param rows for each column, the rows in which it may be nonzero
 * @param groups the columns of each group
 * @param transpose the transposed pattern, or null if the Jacobian is dense
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record ColumnGroups(int[][] rows, int[][] groups, @Nullable Sparse transpose) {
  static ColumnGroups dense(int m, int n) {
    int[][] rows = new int[n][], groups = new int[n][];
    Arrays.fill(rows, IntStream.range(0, m).toArray());
    Arrays.setAll(groups, j -> new int[] {j});
    return new ColumnGroups(rows, groups, null);
  }

  /**
   * Colours the columns greedily: each joins the first group in which no column shares a row with
   * it.
   */
  static ColumnGroups of(Sparse pattern) {
    Sparse t = pattern.transpose();
    int n = t.rows;
    int[][] rows = new int[n][];
    // conflictsWith[g] is j + 1 if group g shares a row with column j, so it never needs clearing.
    int[] group = new int[n], conflictsWith = new int[n + 1];
    for (int j = 0; j < n; j++) {
      rows[j] = Arrays.copyOfRange(t.indices, t.starts[j], t.starts[j + 1]);
      for (int i : rows[j]) {
        for (int k = pattern.starts[i]; pattern.indices[k] < j; k++) {
          conflictsWith[group[pattern.indices[k]]] = j + 1;
        }
      }
      while (conflictsWith[group[j]] == j + 1) {
        group[j]++;
      }
    }
    Sparse members =
        Sparse.of(
            IntStream.of(group).max().orElseThrow() + 1,
            n,
            sink -> IntStream.range(0, n).forEach(j -> sink.add(group[j], j, 1)));
    return new ColumnGroups(
        rows,
        IntStream.range(0, members.rows)
            .mapToObj(
                g -> Arrays.copyOfRange(members.indices, members.starts[g], members.starts[g + 1]))
            .toArray(int[][]::new),
        t);
  }

  /** Returns the Jacobian, given the entries of each column in the order of its {@link #rows}. */
  <X, Y> LinearOperator<X, Y> operator(
      HilbertSpace<X> domain, HilbertSpace<Y> codomain, double[][] columns) {
    return transpose == null
        ? LinearOperator.ofMatrix(domain, codomain, Matrix.ofColumns(columns))
        : new SparseOperator<>(
            domain,
            codomain,
            new Sparse(
                    transpose.columns,
                    transpose.starts,
                    transpose.indices,
                    Arrays.stream(columns).flatMapToDouble(Arrays::stream).toArray())
                .transpose());
  }
}
