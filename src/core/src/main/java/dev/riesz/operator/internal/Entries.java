package dev.riesz.operator.internal;

import dev.riesz.internal.Deadline;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.OrthonormalSpace;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The entries of an operator on components. */
public final class Entries {
  /** A dense block with a side this short counts as a few full rows or columns. */
  private static final int THIN = 32;

  /** So many products are spent on the rows or columns of a block that shows no entries. */
  private static final int FEW_PRODUCTS = 4;

  private Entries() {}

  /** The entries if they are known as a sparse matrix, or null. */
  public static @Nullable Sparse sparse(LinearOperator<?, ?> a) {
    return a instanceof Assembled assembled ? assembled.entries() : null;
  }

  /**
   * The entries of one part of a sum, a product or a block matrix, or null if they would cost too
   * much.
   */
  public static @Nullable Sparse ofPart(LinearOperator<?, ?> a) {
    Sparse known = sparse(a);
    if (known != null || a.domain().components().isEmpty() || a.codomain().components().isEmpty()) {
      return known;
    }
    int side =
        Math.min(
            a.domain().components().get().dimension(), a.codomain().components().get().dimension());
    return side <= (a.matrix().isPresent() ? THIN : FEW_PRODUCTS)
        ? of(a)
        : a.matrix().isPresent() ? ifMostlyZero(a, 0.03) : null;
  }

  /** Whether so many entries leave room in the heap for their copies. */
  public static boolean fit(double count) {
    return count < Math.min(1 << 30, Runtime.getRuntime().maxMemory() / 100.0);
  }

  /** Whether the operator has them without a product. */
  public static boolean areAtHand(LinearOperator<?, ?> a) {
    return a.matrix().isPresent() || sparse(a) != null;
  }

  /** The entries, by a product for each column or row if they are not at hand. */
  public static <X, Y> Sparse of(LinearOperator<X, Y> a) {
    Sparse known = sparse(a);
    if (known != null) {
      return known;
    }
    Components<X> in = a.domain().components().orElseThrow();
    Components<Y> out = a.codomain().components().orElseThrow();
    int m = out.dimension(), n = in.dimension();
    Matrix matrix = a.matrix().orElse(null);
    if (matrix == null && 4L * m <= n) {
      return byRows(
          m,
          n,
          i ->
              in.gram(
                  in.toComponents(
                      a.applyAdjoint(out.fromComponents(out.gramInverse(Vectors.unit(m, i)))))));
    }
    return byRows(
            n,
            m,
            j ->
                matrix != null
                    ? Vectors.tabulate(m, i -> matrix.get(i, j))
                    : out.toComponents(a.apply(in.fromComponents(Vectors.unit(n, j)))))
        .transpose();
  }

  private static Sparse byRows(int m, int n, IntFunction<double[]> source) {
    SparseAlgebra.Rows rows = new SparseAlgebra.Rows(m, n, Math.max(m, n));
    for (int i = 0; i < m; i++) {
      Deadline.checkInSolve();
      double[] row = source.apply(i);
      for (int j = 0; j < n; j++) {
        if (row[j] != 0) {
          rows.add(j, row[j]);
        }
      }
      rows.endRow();
    }
    return rows.build();
  }

  /** The entries of a dense matrix of which at most a share are not 0, or else null. */
  public static @Nullable Sparse ifMostlyZero(LinearOperator<?, ?> a, double share) {
    Matrix matrix = a.matrix().orElseThrow();
    double left = share * matrix.rowCount() * matrix.columnCount();
    for (int j = 0; j < matrix.columnCount() && left >= 0; j++) {
      for (int i = 0; i < matrix.rowCount(); i++) {
        left -= matrix.get(i, j) == 0 ? 0 : 1;
      }
    }
    return left >= 0 ? of(a) : null;
  }

  /**
   * For each column of A, the multiple of it that is nearest to that column of B; NaN for a zero
   * column.
   */
  public static <X, Y> double[] columnProjections(LinearOperator<X, Y> a, LinearOperator<X, Y> b) {
    Components<X> in = a.domain().components().orElseThrow();
    HilbertSpace<Y> out = a.codomain();
    if (out instanceof OrthonormalSpace && a.matrix().isPresent() && b.matrix().isPresent()) {
      double[] norms = a.matrix().get().columnNorms(),
          squares = Vectors.product(norms, norms),
          products = a.matrix().get().columnProducts(b.matrix().get());
      if (Arrays.stream(squares).allMatch(Vectors::isSafeSquare)) {
        return Vectors.quotient(products, squares);
      }
    }
    return Vectors.tabulate(
        in.dimension(),
        j -> {
          X e = in.fromComponents(Vectors.unit(in.dimension(), j));
          Y column = a.apply(e);
          double unit = 1 / out.norm(column);
          return unit * out.inner(out.scale(unit, column), b.apply(e));
        });
  }
}
