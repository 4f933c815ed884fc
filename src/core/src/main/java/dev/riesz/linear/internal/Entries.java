package dev.riesz.linear.internal;

import dev.riesz.internal.Deadline;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.OrthonormalSpace;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The entries of an operator on components. */
public final class Entries {
  private Entries() {}

  /** Whether the operator has them without a product. */
  public static boolean areAtHand(LinearOperator<?, ?> a) {
    return a.matrix().isPresent();
  }

  /**
   * |A|·v, or null if the entries are not at hand. A zero in v leaves out its column, finite or
   * not.
   */
  public static double @Nullable [] absoluteTimes(LinearOperator<?, ?> a, double[] v) {
    if (a.matrix().isEmpty()) {
      return null;
    }
    Matrix matrix = a.matrix().get();
    double[] sums = new double[matrix.rowCount()];
    for (int j = 0; j < v.length; j++) {
      for (int i = 0; v[j] != 0 && i < sums.length; i++) {
        sums[i] += Math.abs(matrix.get(i, j)) * v[j];
      }
    }
    return sums;
  }

  /** The entries, by a product for each column if they are not at hand. */
  public static <X, Y> Sparse of(LinearOperator<X, Y> a) {
    Components<X> in = a.domain().components().orElseThrow();
    Components<Y> out = a.codomain().components().orElseThrow();
    int m = out.dimension(), n = in.dimension();
    double[][] columns =
        a.matrix()
            .map(Matrix::toColumns)
            .orElseGet(
                () ->
                    IntStream.range(0, n)
                        .mapToObj(
                            j -> {
                              Deadline.checkInSolve();
                              return out.toComponents(
                                  a.apply(in.fromComponents(Vectors.unit(n, j))));
                            })
                        .toArray(double[][]::new));
    return Sparse.of(
        m,
        n,
        sink -> {
          for (int j = 0; j < n; j++) {
            for (int i = 0; i < m; i++) {
              sink.add(i, j, columns[j][i]);
            }
          }
        });
  }

  /**
   * For each column of A, the multiple of it that is nearest to that column of B; NaN for a zero
   * column.
   */
  public static <X, Y> double[] columnProjections(LinearOperator<X, Y> a, LinearOperator<X, Y> b) {
    Components<X> in = a.domain().components().orElseThrow();
    HilbertSpace<Y> out = a.codomain();
    if (out instanceof OrthonormalSpace && a.matrix().isPresent() && b.matrix().isPresent()) {
      Matrix from = a.matrix().get(), to = b.matrix().get();
      double[] norms = from.columnNorms();
      return Vectors.tabulate(
          norms.length,
          j -> {
            double unit = 1 / norms[j], sum = 0;
            for (int i = 0; i < from.rowCount(); i++) {
              sum += unit * from.get(i, j) * to.get(i, j);
            }
            return unit * sum;
          });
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
