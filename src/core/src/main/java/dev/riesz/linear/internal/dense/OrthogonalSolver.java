package dev.riesz.linear.internal.dense;

import dev.riesz.internal.KernelChoice;
import dev.riesz.internal.Kernels;
import dev.riesz.internal.Parallel;
import dev.riesz.internal.Qr;
import dev.riesz.internal.Triangular;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Solves least-squares problems with a tall matrix T of any rank, by a complete orthogonal
 * decomposition.
 *
 * <p>QR with column pivoting gives TP = QR and the numerical rank. If the rank is deficient, R is
 * wide, and a second QR gives Rᵀ = ZC, so that TP = QCᵀZᵀ. Either way T is a square triangular
 * matrix between two orthonormal bases, and each damping ε costs work on that triangle alone.
 */
public final class OrthogonalSolver implements TallSolver {
  /**
   * Where singular values decide the rank, pivoted QR runs with a tolerance this many times
   * smaller, so that it discards nothing that they would keep.
   */
  private static final double PIVOT_MARGIN = 8;

  private final int rows;
  private final int columns;

  /** The order of the triangle, which is the rank by the pivots. */
  private final int rank;

  /** TP = QR. */
  private final Qr left;

  /** Rᵀ = ZC, or null if T has full rank. */
  private final @Nullable Qr right;

  /** The upper triangular factor, by columns: R if T has full rank, and otherwise C. */
  private final double[][] triangle;

  /**
   * The result of {@link #stacked} for the last damping, which often serves several right sides.
   */
  private volatile @Nullable Damped latest;

  private record Damped(double damping, Qr stacked) {}

  /** The truncated SVD that replaces the triangle, if that has singular values to cut off. */
  private final @Nullable TruncatedTriangle truncated;

  /** Factors the matrix with these columns, and overwrites them. */
  public OrthogonalSolver(double[][] t, double tolerance) {
    this(t, tolerance, /* revealing= */ false);
  }

  /**
   * Factors the matrix with these columns, and overwrites them.
   *
   * @param revealing whether to compare singular values with the tolerance, rather than pivots
   */
  OrthogonalSolver(double[][] t, double tolerance, boolean revealing) {
    rows = t[0].length;
    columns = t.length;
    left =
        KernelChoice.forSize(rows, columns)
            .pivotedQr(
                t,
                revealing
                    ? Math.min(tolerance, MatrixStep.defaultTolerance(rows, columns)) / PIVOT_MARGIN
                    : tolerance);
    rank = left.rank();
    if (rank == columns) {
      right = null;
      triangle = left.r();
    } else {
      double[][] rowsOfR = new double[rank][columns];
      for (int j = 0; j < columns; j++) {
        for (int i = 0; i < Math.min(j + 1, rank); i++) {
          rowsOfR[i][j] = left.r()[j][i];
        }
      }
      right = rank == 0 ? Qr.plain(rowsOfR) : KernelChoice.forSize(columns, rank).plainQr(rowsOfR);
      triangle = right.r();
    }
    truncated = revealing ? TruncatedTriangle.ifNeeded(triangle, rank, tolerance) : null;
  }

  @Override
  public int rank() {
    return truncated == null ? rank : truncated.rank();
  }

  /** Returns TT⁺b. It needs no triangular solve, so its error does not depend on the condition. */
  double[] onRange(double[] b) {
    double[] z = left.reduce(b);
    return left.expand(truncated == null ? z : truncated.project(z, right == null), rows);
  }

  /** Returns T⁺Tx, also without a triangular solve. */
  double[] onRowSpace(double[] x) {
    double[] z = Vectors.tabulate(columns, j -> x[left.source(j)]), y = new double[columns];
    z = right == null ? z : right.reduce(z);
    z = truncated == null ? z : truncated.project(z, right != null);
    z = right == null ? z : right.expand(z, columns);
    for (int j = 0; j < columns; j++) {
      y[left.source(j)] = z[j];
    }
    return y;
  }

  @Override
  public DoubleFunction<double[]> solutions(double[] b) {
    double[] reduced = left.reduce(b);
    return damping -> {
      double[] z =
          right == null
              ? solve(reduced, damping)
              : right.expand(solveTransposed(reduced, damping), columns);
      double[] x = new double[columns];
      for (int j = 0; j < columns; j++) {
        x[left.source(j)] = z[j];
      }
      return x;
    };
  }

  @Override
  public DoubleFunction<double[]> transposedSolutions(double[] c) {
    double[] z = Vectors.tabulate(columns, j -> c[left.source(j)]);
    return damping ->
        left.expand(
            right == null ? solveTransposed(z, damping) : solve(right.reduce(z), damping), rows);
  }

  /**
   * Returns the rows of T⁺. Q and Z are each applied to a whole block of vectors, which native
   * kernels do many times faster than one vector at a time.
   */
  double[][] inverseRows() {
    if (rank == 0) {
      return new double[columns][rows];
    }
    Kernels kernels = KernelChoice.forSize(rows, columns);
    double[][] inner = new double[rank][];
    Parallel.each(
        rank,
        (long) rank * rank * rank,
        k ->
            inner[k] =
                Arrays.copyOf(
                    right == null
                        ? solve(Vectors.unit(rank, k), 0)
                        : solveTransposed(Vectors.unit(rank, k), 0),
                    columns));
    if (right != null) {
      kernels.applyQ(right, inner);
    }
    double[][] pivoted = Vectors.transpose(inner, columns), inverse = new double[columns][];
    for (int j = 0; j < columns; j++) {
      inverse[left.source(j)] = Arrays.copyOf(pivoted[j], rows);
    }
    kernels.applyQ(left, inverse);
    return inverse;
  }

  /** Returns (UᵀU + εI)⁻¹Uᵀb, where U is the triangle. */
  private double[] solve(double[] b, double damping) {
    if (truncated != null) {
      return truncated.solve(b, damping, /* transposed= */ false);
    }
    if (damping == 0) {
      double[] x = b.clone();
      Triangular.solve(triangle, rank, x);
      return x;
    }
    Qr stacked = stacked(damping);
    double[] x = stacked.reduce(Vectors.tabulate(2 * rank, i -> i % 2 == 0 ? b[i / 2] : 0));
    Triangular.solve(stacked.r(), rank, x);
    return x;
  }

  /** The transpose of {@link #solve}. */
  private double[] solveTransposed(double[] c, double damping) {
    if (truncated != null) {
      return truncated.solve(c, damping, /* transposed= */ true);
    }
    double[] x = c.clone();
    if (damping == 0) {
      Triangular.solveTransposed(triangle, rank, x);
      return x;
    }
    Qr stacked = stacked(damping);
    Triangular.solveTransposed(stacked.r(), rank, x);
    double[] interleaved = stacked.expand(x, 2 * rank);
    return Vectors.tabulate(rank, i -> interleaved[2 * i]);
  }

  /**
   * Returns the QR factorisation of the triangle stacked on √ε·I, which solves the damped problem
   * without squaring the condition number. The rows of the two are interleaved, so that column j
   * ends at row 2j + 1 and the zeros below cost nothing.
   */
  private Qr stacked(double damping) {
    Damped known = latest;
    if (known == null || known.damping() != damping) {
      double[][] stack = new double[rank][];
      for (int j = 0; j < rank; j++) {
        stack[j] = new double[2 * j + 2];
        for (int i = 0; i <= j; i++) {
          stack[j][2 * i] = triangle[j][i];
        }
        stack[j][2 * j + 1] = Math.sqrt(damping);
      }
      known = new Damped(damping, Qr.plain(stack));
      latest = known;
    }
    return known.stacked();
  }
}
