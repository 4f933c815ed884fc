package dev.riesz.internal.factor;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The factorisation of a general square matrix A, with the scaling and the row permutation that it
 * needs.
 *
 * <p>A symmetric matrix whose diagonal has one sign is scaled to a unit diagonal and tried by
 * Cholesky's method, which takes half the work of LU. Any other matrix, or one for which that
 * fails, is equilibrated, permuted by {@link Transversal} to have a large diagonal, and factored by
 * {@link SparseLu}.
 */
final class SquareFactor implements Factorisation {
  /**
   * The relative difference up to which aᵢⱼ and aⱼᵢ count as equal. It allows for a few roundings;
   * any more would be an error in the factor, which reads only one of the two.
   */
  private static final double SYMMETRY_TOLERANCE = 4 * EPS;

  /**
   * If all pivots of the scaled matrix exceed this, it is taken to be regular without a test. The
   * margin over ε is for the rounding errors that gather in a pivot that should be 0.
   */
  private static final double SAFE_PIVOT = 1e-6;

  /**
   * A first estimate of ‖A⁻¹‖ below this needs no second step. It is about a thousand times below
   * the limit for singularity, since a random vector may be nearly orthogonal to the null vector.
   */
  private static final double SAFE_INVERSE_NORM = 1e11;

  /**
   * The scaled matrix is singular to rounding if ε‖A⁻¹‖ reaches this, for a solution then has fewer
   * than two reliable digits.
   */
  private static final double SINGULARITY_LIMIT = 0.02;

  /** The factored matrix has row order[i] of diag(rows)·A·diag(columns) as its row i. */
  private final double[] rows;

  private final double[] columns;
  private final int[] order;
  private final Factorisation inner;

  private SquareFactor(double[] rows, double[] columns, int[] order, Factorisation inner) {
    this.rows = rows;
    this.columns = columns;
    this.order = order;
    this.inner = inner;
  }

  /**
   * Whether the factorisation of A is predicted to be within the limits on work and memory, or A is
   * found to be structurally singular. No numerical factorisation is done.
   */
  static boolean admits(Factoriser factoriser, Sparse a) {
    int diagonal = 0;
    for (int i = 0; i < a.rows; i++) {
      for (int k = a.starts[i]; k < a.starts[i + 1]; k++) {
        diagonal += a.indices[k] == i && a.values[k] != 0 ? 1 : 0;
      }
    }
    // With a nearly complete diagonal, assume that the rows will keep their order.
    if (a.rows - diagonal <= Transversal.MAX_WEAK_DIAGONALS) {
      return factoriser.plan(noRows(a), a) != null;
    }
    int[] order = Transversal.of(a.scaled(reciprocals(a.rowMaxima()), null));
    return order == null || factoriser.plan(noRows(a), SparseAlgebra.rows(a, order)) != null;
  }

  /** A matrix B without rows, for the methods that take a sum BᵀB + S when there is only S. */
  private static Sparse noRows(Sparse a) {
    return Sparse.zero(0, a.columns);
  }

  /**
   * The factors that scale these magnitudes to 1. One that is too small to invert gets the factor
   * 1.
   */
  private static double[] reciprocals(double[] sizes) {
    return Vectors.map(sizes, size -> size >= Double.MIN_NORMAL ? 1 / size : 1);
  }

  /**
   * Factors A, or returns null if it has no nonzero pivot in some column or costs too much.
   *
   * @param units the typical magnitude of each unknown, by which LU scales the columns; or null to
   *     scale them by their entries
   */
  static @Nullable SquareFactor of(Factoriser factoriser, Sparse a, double @Nullable [] units) {
    SquareFactor definite = byCholesky(factoriser, a);
    return definite != null ? definite : byLu(factoriser, a, units, true);
  }

  /** Factors A by LU without permuting its rows beforehand. */
  static @Nullable SquareFactor inOrder(Factoriser factoriser, Sparse a) {
    return byLu(factoriser, a, null, false);
  }

  private static @Nullable SquareFactor byLu(
      Factoriser factoriser, Sparse a, double @Nullable [] units, boolean reorder) {
    double[] rows = reciprocals((units == null ? a : a.scaled(null, units)).rowMaxima());
    double[] columns =
        units != null ? units : reciprocals(a.scaled(rows, null).transpose().rowMaxima());
    Sparse balanced = a.scaled(rows, columns);
    int[] order = reorder ? Transversal.of(balanced) : IntStream.range(0, a.rows).toArray();
    if (order == null) {
      return null;
    }
    // The matching needs rows whose largest entry is near 1. The pivoting gets rows of 1-norm 1.
    double[] sums = reciprocals(balanced.absoluteTimes(Vectors.filled(a.rows, 1)));
    Vectors.product(rows, sums, rows);
    Sparse ordered = SparseAlgebra.rows(balanced.scaled(sums, null), order);
    FrontTree tree = factoriser.plan(noRows(a), ordered);
    Factorisation lu = tree != null && tree.fitsInMemory(2) ? SparseLu.of(tree, ordered) : null;
    return lu == null ? null : new SquareFactor(rows, columns, order, lu);
  }

  /**
   * Factors A or −A by Cholesky's method. Returns null if A is not symmetric and definite, or costs
   * too much.
   */
  private static @Nullable SquareFactor byCholesky(Factoriser factoriser, Sparse a) {
    double sign = Math.signum(a.get(0, 0));
    double[] columns = new double[a.rows];
    // If the pattern is symmetric, a sweep by rows meets the entries of column j in the order in
    // which row j stores them. So nextInRow[j] is where the transpose of the next one must be.
    int[] nextInRow = a.starts.clone(), order = new int[a.rows];
    for (int i = 0; i < a.rows; i++) {
      order[i] = i;
      for (int k = a.starts[i]; k < a.starts[i + 1]; k++) {
        int j = a.indices[k], transposed = nextInRow[j]++;
        if (transposed >= a.starts[j + 1]
            || a.indices[transposed] != i
            || !(Math.abs(a.values[k] - a.values[transposed])
                <= SYMMETRY_TOLERANCE * Math.abs(a.values[k]))) {
          return null;
        }
        if (j == i) {
          columns[i] = 1 / Math.sqrt(sign * a.values[k]);
        }
      }
      if (!(columns[i] > 0 && Double.isFinite(columns[i]))) {
        return null;
      }
    }
    double[] rows = Vectors.times(sign, columns);
    Factorisation cholesky = factoriser.cholesky(noRows(a), a.scaled(rows, columns));
    return cholesky == null ? null : new SquareFactor(rows, columns, order, cholesky);
  }

  /**
   * Whether A is nonsingular to working precision. Rounding seldom leaves a pivot of a singular
   * matrix at exactly 0, so after a small pivot one or two steps of inverse iteration estimate
   * ‖A⁻¹‖ for the scaled matrix, whose own norm is about 1.
   */
  boolean isRegular() {
    if (leastPivot() > SAFE_PIVOT) {
      return true;
    }
    SplittableRandom random = new SplittableRandom(1);
    double[] b = Vectors.tabulate(order.length, i -> random.nextDouble(-1, 1));
    double[] x = inner.solve(b);
    double growth = Vectors.norm(x) / Vectors.norm(b);
    // About 1/√n of a random vector lies along the direction that A⁻¹ amplifies most.
    if (growth * Math.sqrt(b.length) < SAFE_INVERSE_NORM) {
      return true;
    }
    double inverseNorm = Vectors.norm(inner.solveTransposed(Vectors.times(1 / Vectors.norm(x), x)));
    return inverseNorm * EPS < SINGULARITY_LIMIT;
  }

  @Override
  public double[] solve(double[] b) {
    double[] ordered = new double[b.length];
    for (int i = 0; i < b.length; i++) {
      ordered[i] = b[order[i]] * rows[order[i]];
    }
    double[] x = inner.solve(ordered);
    return Vectors.product(x, columns, x);
  }

  @Override
  public double[] solveTransposed(double[] c) {
    double[] z = inner.solveTransposed(Vectors.product(c, columns)), y = new double[z.length];
    for (int i = 0; i < z.length; i++) {
      y[order[i]] = z[i] * rows[order[i]];
    }
    return y;
  }

  @Override
  public double logDeterminant() {
    return inner.logDeterminant()
        - IntStream.range(0, rows.length)
            .mapToDouble(i -> Math.log(Math.abs(rows[i])) + Math.log(columns[i]))
            .sum();
  }

  @Override
  public int determinantSign() {
    // The units of the columns are positive, but the rows of a negative definite matrix are
    // negated.
    long negated = Arrays.stream(rows).filter(factor -> factor < 0).count();
    return (negated % 2 == 0 ? 1 : -1) * SparseLu.signOf(order) * inner.determinantSign();
  }

  @Override
  public double leastPivot() {
    return inner.leastPivot();
  }
}
