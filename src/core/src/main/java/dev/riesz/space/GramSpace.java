package dev.riesz.space;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.Factoriser;
import dev.riesz.internal.factor.FrontTree;
import dev.riesz.internal.factor.GramFactor;
import dev.riesz.internal.factor.SparseCholesky;
import dev.riesz.space.internal.Metric;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * ℝⁿ with the inner product xᵀGy, for a symmetric positive definite G such as a finite-element mass
 * matrix. An inner product takes time in proportion to the number of nonzeros in G. So does a
 * product with G⁻¹, which adjoints need, if G is well conditioned or can be reordered to a narrow
 * band; otherwise that needs a sparse Cholesky factorisation.
 */
public final class GramSpace extends ArraySpace {
  /**
   * If Cholesky's factorisation takes more multiplications than this for each entry of G, conjugate
   * gradients are tried in its place. It is of the order of what one such solve costs.
   */
  private static final double TOLERABLE_WORK = 100;

  /**
   * How far gᵢⱼ and gⱼᵢ may differ, relative to √(gᵢᵢgⱼⱼ). It admits the rounding errors of
   * assembly, and catches a missing triangle.
   */
  private static final double SYMMETRY_TOLERANCE = 1e-12;

  /**
   * Inner products use the Cholesky factor if it has at most this many times the entries of G, so
   * that its better accuracy costs little time.
   */
  private static final long MOST_FILL = 2;

  /**
   * The steps of inverse iteration in the test for singularity. An eigenvalue at rounding level
   * dominates almost at once.
   */
  private static final int INVERSE_ITERATIONS = 3;

  /**
   * G, scaled to a unit diagonal, counts as singular once EPS·‖G⁻¹‖ reaches this, since its least
   * eigenvalue is then within a few rounding errors of 0.
   */
  private static final double SINGULAR_CONDITION = 0.25;

  /**
   * A row sum below this fraction of the diagonal entry counts as 0. The rows of a stiffness matrix
   * sum to 0, but rounding may leave them slightly positive.
   */
  private static final double LEAST_ROW_SUM = 1e-12;

  private final Sparse gram;
  private final double[] diagonal;

  /** Whether {@link #gramInverse} tries conjugate gradients before it resorts to the factor. */
  private final boolean invertsByIteration;

  /** The quadrature weights, if this is the space of a grid. */
  private final double @Nullable [] quadrature;

  /**
   * A matrix B with BᵀB = G, if one is about as sparse as G. The inner product (Bx)·(By) loses half
   * as many digits to cancellation as x·Gy does.
   */
  private final @Nullable Sparse sparseFactor;

  /** The square factor R with RᵀR = G, once it is known. The coordinates of x are Rx. */
  private volatile @Nullable GramFactor factor;

  /**
   * Makes a Sobolev space of a grid, with G = BᵀB.
   *
   * @param sparseFactor B, which may have more rows than columns
   * @param known the square factor R, or null to compute it when it is first needed
   */
  GramSpace(Sparse sparseFactor, double[] quadrature, @Nullable GramFactor known) {
    super(sparseFactor.columns);
    this.sparseFactor = sparseFactor;
    this.quadrature = quadrature;
    this.factor = known;
    this.invertsByIteration = false;
    this.gram = SparseAlgebra.product(sparseFactor.transpose(), sparseFactor);
    this.diagonal = Vectors.tabulate(gram.rows, i -> gram.get(i, i));
  }

  private GramSpace(Sparse given) {
    super(given.rows);
    this.quadrature = null;
    int n = given.rows;
    diagonal = Vectors.tabulate(n, i -> given.get(i, i));
    for (int i = 0; i < n; i++) {
      if (!(diagonal[i] > 0)) {
        throw new IllegalArgumentException(
            format(
                "the Gram matrix must be positive definite, but its diagonal entry %d is %s",
                i, diagonal[i]));
      }
    }
    given.forEach(
        (i, j, v) -> {
          if (!(Math.abs(v - given.get(j, i))
              <= SYMMETRY_TOLERANCE * Math.sqrt(diagonal[i]) * Math.sqrt(diagonal[j]))) {
            throw new IllegalArgumentException(
                format(
                    "the Gram matrix must be finite and symmetric, but entry (%d, %d) is %s and"
                        + " (%d, %d) is %s",
                    i, j, v, j, i, given.get(j, i)));
          }
        });
    gram = SparseAlgebra.sum(given.times(0.5), given.transpose().times(0.5));
    FrontTree cheapPlan = FrontTree.of(Sparse.zero(0, n), gram, TOLERABLE_WORK * gram.size());
    // Convergence from a random vector also shows that G is positive definite.
    SplittableRandom random = new SplittableRandom(n);
    invertsByIteration =
        cheapPlan == null
            && MassSolver.solve(
                    gram,
                    diagonal,
                    Vectors.map(diagonal, d -> Math.sqrt(d) * random.nextDouble(-1, 1)))
                != null;
    sparseFactor =
        cheapPlan != null && cheapPlan.entries() <= MOST_FILL * gram.size()
            ? factor().toSparse()
            : null;
    if (!invertsByIteration) {
      requireNonsingular(random);
    }
  }

  /** Returns the space whose Gram matrix has these rows. */
  public static GramSpace of(double[]... rows) {
    int n = rows.length;
    for (int i = 0; i < n; i++) {
      Checks.length(
          Checks.finite(rows[i], "rows[" + i + "]"), n, "row " + i + " of the Gram matrix");
    }
    return new GramSpace(
        Sparse.of(
            n,
            n,
            sink -> {
              for (int i = 0; i < n; i++) {
                for (int j = 0; j < n; j++) {
                  sink.add(i, j, rows[i][j]);
                }
              }
            }));
  }

  /**
   * Returns the space whose n×n Gram matrix has {@code values[k]} at {@code (rows[k], columns[k])},
   * counted from 0. Give both triangles. Repeated positions add up, as in finite-element assembly.
   */
  public static GramSpace ofEntries(int n, int[] rows, int[] columns, double[] values) {
    return new GramSpace(
        Sparse.ofTriplets(Checks.atLeast(n, 1, "the dimension"), n, rows, columns, values));
  }

  private GramFactor factor() {
    GramFactor known = factor;
    if (known == null) {
      Sparse none = Sparse.zero(0, gram.rows);
      FrontTree tree = new Factoriser().plan(none, gram);
      if (tree == null) {
        throw new IllegalArgumentException(
            "the factor of the Gram matrix of "
                + this
                + " does not fit in half of the heap: raise -Xmx");
      }
      known = SparseCholesky.of(tree, none, gram);
      if (known == null) {
        throw new IllegalArgumentException(
            "the Gram matrix must be positive definite, but has a pivot that is not positive. A"
                + " stiffness matrix needs a fixed end or a mass term");
      }
      factor = known;
    }
    return known;
  }

  /** Returns R⁻ᵀg, the coordinates of the Riesz representative G⁻¹g of the functional v ↦ gᵀv. */
  double[] dualCoordinates(double[] functional) {
    return factor().divideTransposed(functional);
  }

  @Override
  Metric metric() {
    return sparseFactor == null
        ? Metric.ofGram(gram)
        : new Metric(sparseFactor, /* core= */ null, () -> gram);
  }

  Sparse matrix() {
    return gram;
  }

  /**
   * Rounding can leave every pivot of a singular matrix positive, so inverse iteration looks for a
   * null vector.
   */
  private void requireNonsingular(SplittableRandom random) {
    double[] sqrtDiagonal = Vectors.map(diagonal, Math::sqrt),
        v = random.doubles(sqrtDiagonal.length, -1, 1).toArray();
    for (int pass = 0; pass < INVERSE_ITERATIONS; pass++) {
      v =
          Vectors.product(
              sqrtDiagonal,
              gramInverse(Vectors.product(sqrtDiagonal, Vectors.times(1 / Vectors.norm(v), v))));
    }
    require(
        Vectors.norm(v) * EPS < SINGULAR_CONDITION,
        "the Gram matrix must be positive definite, but is singular to rounding: scaled to a unit"
            + " diagonal, it has an eigenvalue of %.1e. A stiffness matrix needs a fixed end or a"
            + " mass term",
        1 / Vectors.norm(v));
  }

  @Override
  public double inner(double[] x, double[] y) {
    member(x);
    member(y);
    double sum = 0;
    for (int i = 0; i < (sparseFactor == null ? x.length : sparseFactor.rows); i++) {
      sum +=
          sparseFactor == null
              ? x[i] * gram.rowTimes(i, y)
              : sparseFactor.rowTimes(i, x) * sparseFactor.rowTimes(i, y);
    }
    return sum;
  }

  @Override
  public double[] toCoordinates(double[] x) {
    return factor().times(member(x));
  }

  @Override
  public double[] fromCoordinates(double[] coordinates) {
    return factor().divide(member(coordinates));
  }

  /**
   * Returns the row sums of G, which are the lumped masses; or, unless all are positive, its
   * diagonal.
   */
  @Override
  public double[] weights() {
    if (quadrature != null) {
      return quadrature.clone();
    }
    double[] sums = gram.times(Vectors.filled(dimension(), 1));
    return IntStream.range(0, sums.length).allMatch(i -> sums[i] > LEAST_ROW_SUM * diagonal[i])
        ? sums
        : diagonal.clone();
  }

  @Override
  public double[] gram(double[] x) {
    return sparseFactor == null
        ? gram.times(member(x))
        : sparseFactor.transposeTimes(sparseFactor.times(member(x)));
  }

  @Override
  public double[] gramInverse(double[] x) {
    double[] iterated = invertsByIteration ? MassSolver.solve(gram, diagonal, member(x)) : null;
    return iterated != null ? iterated : factor().divide(factor().divideTransposed(member(x)));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof GramSpace that && gram.equals(that.gram);
  }

  @Override
  public int hashCode() {
    return gram.hashCode();
  }

  @Override
  public String toString() {
    return format("GramSpace(%d, diagonal %s...)", dimension(), diagonal[0]);
  }
}
