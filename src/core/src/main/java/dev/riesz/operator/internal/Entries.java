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
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Finds the entries of an operator's matrix on {@link Components}, in sparse form, for the sparse
 * route and for operators that are made of others. They come from the operator itself if it is
 * {@link Assembled}, from its dense matrix, or as a last resort from its products with unit
 * vectors.
 */
public final class Entries {
  /**
   * A dense block with at most this many rows or columns may be part of a sparse matrix, where it
   * makes only a few full rows or columns.
   */
  private static final int THIN = 32;

  /**
   * A block that offers only products is read off if it has at most this many rows or columns. Each
   * costs a product, which is wasted if the whole is then not factored.
   */
  private static final int FEW_PRODUCTS = 4;

  /**
   * The largest fraction of nonzeros at which a dense matrix is treated as sparse. The denser it
   * is, the more its factors fill in, and the less a sparse method gains.
   */
  private static final double MOST_DENSITY = 0.03;

  /** The most entries of a sparse matrix, which leaves its arrays within the range of an int. */
  private static final int MOST_ENTRIES = 1 << 30;

  /**
   * The heap that is allowed for each entry. One takes 12 bytes, but the transpose, scaled copies
   * and products must fit as well.
   */
  private static final double HEAP_BYTES_PER_ENTRY = 100;

  /**
   * A matrix is read by rows if it has at least this many times more columns. A row costs more than
   * a column, since it needs the adjoint and both Gram matrices.
   */
  private static final long WIDE_RATIO = 4;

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
    if (a.matrix().isPresent()) {
      return side <= THIN ? of(a) : ifMostlyZero(a);
    }
    return side <= FEW_PRODUCTS ? of(a) : null;
  }

  /** Whether so many entries leave room in the heap for their copies. */
  public static boolean fitInHeap(double count) {
    return count < Math.min(MOST_ENTRIES, Runtime.getRuntime().maxMemory() / HEAP_BYTES_PER_ENTRY);
  }

  /**
   * Whether the operator's entries are known, as a dense or a sparse matrix, without any product.
   */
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
    if (matrix == null && WIDE_RATIO * m <= n) {
      return byRows(
          m,
          n,
          i ->
              // Row i is Mᵀeᵢ, and Mᵀ = G·A*·H⁻¹ for the Gram matrices G and H of the two spaces.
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

  /** The entries of an operator with a dense matrix, if few of them are nonzero, or else null. */
  public static @Nullable Sparse ifMostlyZero(LinearOperator<?, ?> a) {
    Matrix matrix = a.matrix().orElseThrow();
    double nonzerosAllowed = MOST_DENSITY * matrix.rowCount() * matrix.columnCount();
    for (int j = 0; j < matrix.columnCount() && nonzerosAllowed >= 0; j++) {
      for (int i = 0; i < matrix.rowCount(); i++) {
        nonzerosAllowed -= matrix.get(i, j) == 0 ? 0 : 1;
      }
    }
    return nonzerosAllowed >= 0 ? of(a) : null;
  }

  /**
   * Returns (aⱼ, bⱼ)/‖aⱼ‖² for the columns aⱼ of A and bⱼ of B, which is the factor that brings aⱼ
   * nearest to bⱼ.
   *
   * @param norms the ‖aⱼ‖, or 0 for a column whose factor is not wanted and may be anything
   */
  public static <X, Y> double[] columnProjections(
      LinearOperator<X, Y> a, double[] norms, LinearOperator<X, Y> b) {
    Components<X> in = a.domain().components().orElseThrow();
    HilbertSpace<Y> out = a.codomain();
    if (out instanceof OrthonormalSpace && a.matrix().isPresent() && b.matrix().isPresent()) {
      double[] products = a.matrix().get().columnProducts(b.matrix().get());
      boolean safe = true;
      for (int j = 0; j < norms.length; j++) {
        safe &= norms[j] == 0 || Vectors.isSafeSquare(norms[j] * norms[j]);
        products[j] /= norms[j] * norms[j];
      }
      if (safe) {
        return products;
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
