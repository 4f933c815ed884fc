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
 * Factors the sparse problem min ‖Jx − r‖² + εxᵀGx − 2cᵀx for a damping ε > 0, on behalf of {@link
 * SparseLeastSquares}.
 *
 * <p>G is the Gram matrix of the domain, and the norm is that of the codomain, whose Gram matrix is
 * BᵀS⁻¹B, with the outer factor B and the core S of its {@link Metric}. With A = BJ the solution
 * satisfies (AᵀS⁻¹A + εG)x = AᵀS⁻¹Br + c. These normal equations are the cheaper to factor, and the
 * augmented system is the more accurate.
 */
final class DampedFactors {
  /**
   * A row with at most this many entries never counts as dense, since its block in AᵀA is small.
   */
  private static final int SHORT_ROW = 32;

  /**
   * A longer row is dense if its length exceeds this multiple of √n, for n columns. Its block in
   * AᵀA then outweighs all of a typical sparse matrix.
   */
  private static final double DENSE_ROW_FACTOR = 4;

  /**
   * For large n that bound is too lax, so a row is also dense if it is longer than this and far
   * longer than the mean.
   */
  private static final int LONG_ROW = 200;

  /** How many times the mean length counts as far longer. */
  private static final double TIMES_MEAN_LENGTH = 30;

  /**
   * Up to this many dense rows, plus √n, are assumed to add little to the cost of a factorisation.
   * With more, the cost of the augmented system is checked.
   */
  private static final int FEW_DENSE_ROWS = 16;

  private final Sparse a;
  private final Metric codomain;
  private final Sparse gram;
  private final Factoriser factoriser;

  /** The rows of A that are kept out of AᵀA, where a row of k entries makes a dense k × k block. */
  private final int[] denseRows;

  /** A without its dense rows. */
  private final Sparse sparsePart;

  /**
   * The factorisation for one damping.
   *
   * @param solve takes Br and c, and returns x
   * @param logDeterminant gives log det(AᵀS⁻¹A + εG), up to a term that does not depend on ε
   */
  record Damped(double damping, BinaryOperator<double[]> solve, DoubleSupplier logDeterminant) {}

  DampedFactors(Sparse j, Metric codomain, Sparse gram, Factoriser factoriser) {
    this.codomain = codomain;
    this.gram = gram;
    this.factoriser = factoriser;
    Sparse product = SparseAlgebra.product(codomain.outer(), j);
    this.a = product;
    double farAboveMean = Math.max(LONG_ROW, TIMES_MEAN_LENGTH * product.size() / product.rows);
    double limit =
        Math.max(SHORT_ROW, Math.min(DENSE_ROW_FACTOR * Math.sqrt(product.columns), farAboveMean));
    IntPredicate isDense = i -> product.starts[i + 1] - product.starts[i] > limit;
    this.denseRows = IntStream.range(0, product.rows).filter(isDense).toArray();
    this.sparsePart =
        denseRows.length == 0
            ? product
            : SparseAlgebra.rows(
                product, IntStream.range(0, product.rows).filter(isDense.negate()).toArray());
  }

  /** Returns whether {@link #normal} stays within the factoriser's limits on work and memory. */
  boolean admits() {
    if (codomain.core() != null) {
      return factoriser.admits(saddle(codomain.coreOrIdentity(), a, gram));
    }
    boolean borderIsAffordable =
        denseRows.length <= FEW_DENSE_ROWS + Math.sqrt(a.columns)
            || factoriser.admits(saddle(Sparse.identity(a.rows), a, gram));
    return borderIsAffordable && factoriser.plan(sparsePart, gram) != null;
  }

  /** Returns Br, the form in which a factorisation takes the right side r. */
  double[] rightSide(double[] r) {
    return codomain.outer().times(r);
  }

  /**
   * Factors the normal equations, or returns null if that fails. They square the condition number.
   * With dense rows D and other rows E, the bordered matrix [−I D; Dᵀ EᵀE + εG] is factored in
   * their place. Unless S = I, the normal equations are dense, and the augmented system is used.
   */
  @Nullable Damped normal(double damping) {
    if (codomain.core() != null) {
      return augmented(damping);
    }
    if (denseRows.length == 0) {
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
                Sparse.identity(denseRows.length),
                SparseAlgebra.rows(a, denseRows),
                SparseAlgebra.sum(
                    SparseAlgebra.product(sparsePart.transpose(), sparsePart),
                    gram.times(damping))));
    return factor == null
        ? null
        : new Damped(
            damping,
            (r, c) ->
                unknowns(
                    factor.solve(
                        Vectors.concat(
                            new double[denseRows.length], plus(a.transposeTimes(r), c)))),
            factor::logDeterminant);
  }

  /**
   * Factors the augmented system [−√ε·S A; Aᵀ √ε·G], or returns null if that fails. With this
   * scaling its condition number is that of the damped problem, not the square (Björck, "Numerical
   * Methods for Least Squares Problems"). Each solve includes one step of iterative refinement.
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
                  residual = matrix.times(z);
              return unknowns(plus(z, factor.solve(Vectors.combine(1, b, -1, residual, residual))));
            },
            () -> factor.logDeterminant() - (a.rows - a.columns) * Math.log(sqrtDamping));
  }

  /** Returns the saddle-point matrix [−S A; Aᵀ G]. */
  private static Sparse saddle(Sparse s, Sparse a, Sparse g) {
    return SparseAlgebra.stack(
        SparseAlgebra.beside(s.times(-1), a), SparseAlgebra.beside(a.transpose(), g));
  }

  /** Returns x, the last block of the solution of a saddle-point system. */
  private double[] unknowns(double[] z) {
    return Arrays.copyOfRange(z, z.length - a.columns, z.length);
  }

  private static double[] plus(double[] own, double[] other) {
    return Vectors.combine(1, own, 1, other, own);
  }
}
