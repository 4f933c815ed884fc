package dev.riesz.linear.internal.sparse;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.Factorisation;
import dev.riesz.internal.factor.Factoriser;
import dev.riesz.space.internal.Metric;
import java.util.Arrays;
import java.util.function.BinaryOperator;
import java.util.function.DoubleSupplier;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Two factorisations of min ‖Jx − r‖² + εxᵀGx − 2cᵀx for ε > 0, with the codomain's metric BᵀS⁻¹B
 * and A = BJ.
 */
final class DampedFactors {
  private final Sparse a;
  private final Metric codomain;
  private final Sparse gram;
  private final Factoriser factoriser;

  /** Rows that would fill AᵀA, and the others. */
  private final int[] full;

  private final Sparse thin;

  /**
   * @param solve takes Br and c, and returns x
   */
  record Damped(double damping, BinaryOperator<double[]> solve, DoubleSupplier logDeterminant) {}

  DampedFactors(Sparse j, Metric codomain, Sparse gram, Factoriser factoriser) {
    this.codomain = codomain;
    this.gram = gram;
    this.factoriser = factoriser;
    Sparse product = SparseAlgebra.product(codomain.outer(), j);
    this.a = product;
    double limit =
        Math.max(
            32,
            Math.min(
                4 * Math.sqrt(product.columns),
                Math.max(200, 30.0 * product.size() / product.rows)));
    IntPredicate isFull = i -> product.starts[i + 1] - product.starts[i] > limit;
    this.full = IntStream.range(0, product.rows).filter(isFull).toArray();
    this.thin =
        full.length == 0
            ? product
            : SparseAlgebra.rows(
                product, IntStream.range(0, product.rows).filter(isFull.negate()).toArray());
  }

  boolean admits() {
    return codomain.core() != null
        ? factoriser.admits(saddle(codomain.coreOrIdentity(), a, gram))
        : (full.length <= 16 + Math.sqrt(a.columns)
                || factoriser.admits(saddle(Sparse.identity(a.rows), a, gram)))
            && factoriser.plan(thin, gram) != null;
  }

  double[] reduce(double[] r) {
    return codomain.outer().times(r);
  }

  /**
   * The normal equations, which square the condition. Full rows stand beside them as a border. They
   * are dense unless S = I, and the augmented system then stands in. Returns null if they cannot be
   * factored.
   */
  @Nullable Damped normal(double damping) {
    if (codomain.core() != null) {
      return augmented(damping);
    }
    if (full.length == 0) {
      Factorisation factor = factoriser.cholesky(a, gram.times(damping));
      return factor == null
          ? null
          : new Damped(
              damping,
              (r, c) -> factor.solve(plus(a.transposeTimes(r), c)),
              factor::logDeterminant);
    }
    Factorisation factor =
        factoriser.square(
            saddle(
                Sparse.identity(full.length),
                SparseAlgebra.rows(a, full),
                SparseAlgebra.sum(
                    SparseAlgebra.product(thin.transpose(), thin), gram.times(damping))));
    return factor == null
        ? null
        : new Damped(
            damping,
            (r, c) ->
                tail(
                    factor.solve(
                        Vectors.concat(new double[full.length], plus(a.transposeTimes(r), c)))),
            factor::logDeterminant);
  }

  /**
   * The augmented system, whose condition is that of the problem (Björck, "Numerical Methods for
   * Least Squares Problems").
   */
  @Nullable Damped augmented(double damping) {
    double sqrtDamping = Math.sqrt(damping);
    Sparse matrix =
        saddle(codomain.coreOrIdentity().times(sqrtDamping), a, gram.times(sqrtDamping));
    Factorisation factor = factoriser.square(matrix);
    return factor == null
        ? null
        : new Damped(
            damping,
            (r, c) -> {
              double[] b = Vectors.concat(r, Vectors.times(1 / sqrtDamping, c)),
                  z = factor.solve(b),
                  rest = matrix.times(z);
              return tail(plus(z, factor.solve(Vectors.combine(1, b, -1, rest, rest))));
            },
            () -> factor.logDeterminant() - (a.rows - a.columns) * Math.log(sqrtDamping));
  }

  /** [−S A; Aᵀ G]. */
  private static Sparse saddle(Sparse s, Sparse a, Sparse g) {
    return SparseAlgebra.stack(
        SparseAlgebra.beside(s.times(-1), a), SparseAlgebra.beside(a.transpose(), g));
  }

  private double[] tail(double[] z) {
    return Arrays.copyOfRange(z, z.length - a.columns, z.length);
  }

  private static double[] plus(double[] own, double[] other) {
    return Vectors.combine(1, own, 1, other, own);
  }
}
