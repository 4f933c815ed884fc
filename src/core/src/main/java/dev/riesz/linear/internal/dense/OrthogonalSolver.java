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
 * A complete orthogonal decomposition. Pivoted QR gives TP = QR and the rank; if that is deficient,
 * a second QR gives Rᵀ = ZC. Either way T is a square triangle between two orthonormal bases, and
 * damping touches only the triangle.
 */
public final class OrthogonalSolver implements TallSolver {
  private final int rows;
  private final int columns;
  private final int rank;
  private final Qr left;
  private final @Nullable Qr right;
  private final double[][] triangle;
  private volatile @Nullable Damped latest;

  private record Damped(double damping, Qr stacked) {}

  /** The singular values that count, where the triangle hides small ones. */
  private final @Nullable TruncatedTriangle truncated;

  /** Takes over the columns of T. */
  public OrthogonalSolver(double[][] t, double tolerance) {
    this(t, tolerance, false);
  }

  /**
   * @param revealing whether to cut off singular values exactly at the tolerance, and not pivots
   */
  OrthogonalSolver(double[][] t, double tolerance, boolean revealing) {
    rows = t[0].length;
    columns = t.length;
    left =
        KernelChoice.forSize(rows, columns)
            .pivotedQr(
                t,
                revealing
                    ? Math.min(tolerance, MatrixStep.defaultTolerance(rows, columns)) / 8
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

  /** TT⁺b, from the orthonormal basis alone. */
  double[] onRange(double[] b) {
    double[] z = left.reduce(b);
    return left.expand(truncated == null ? z : truncated.project(z, right == null), rows);
  }

  /** T⁺Tx, likewise. */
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
   * The rows of T⁺. Each basis is applied to a whole block, which native kernels do many times
   * faster.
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

  /** (CᵀC + εI)⁻¹Cᵀb for the triangle C. */
  private double[] solve(double[] b, double damping) {
    if (truncated != null) {
      return truncated.solve(b, damping, false);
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
      return truncated.solve(c, damping, true);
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

  /** Factors C and √ε·I with their rows interleaved, so that column j ends at row 2j + 1. */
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
