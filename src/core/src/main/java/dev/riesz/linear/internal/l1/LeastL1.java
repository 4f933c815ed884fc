package dev.riesz.linear.internal.l1;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.KernelChoice;
import dev.riesz.internal.Qr;
import dev.riesz.internal.Triangular;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.internal.NonFiniteOperator;
import dev.riesz.linear.internal.dense.OrthogonalSolver;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Minimises Σ costⱼ|wⱼ| subject to Aw = r (weighted basis pursuit), for one wide matrix A and many
 * right sides r. Sparse Newton takes its steps from it.
 *
 * <p>The substitution zⱼ = costⱼwⱼ makes the objective ‖z‖₁. The rows are then scaled to unit norm
 * and made orthonormal by a pivoted QR of the transpose, which drops redundant equations and gives
 * {@link Simplex} a well-conditioned problem.
 */
public final class LeastL1 {
  /**
   * The rank tolerance, in multiples of the rounding error of QR. A redundant row that was kept
   * would be rounding error after orthogonalisation, and act as an arbitrary constraint.
   */
  private static final double RANK_TOLERANCE_FACTOR = 16;

  /**
   * How far a redundant equation may disagree with the others, relative to the right side, for the
   * system to count as consistent. It leaves room for rounding errors that the condition of A has
   * amplified.
   */
  private static final double CONSISTENCY_TOLERANCE = 1e-9;

  /** The columns that may be used, which are those of finite cost. */
  private final int[] usable;

  private final double[] costs;
  private final double[] rowNorms;

  /** The pivoted QR factorisation whose columns are the scaled rows of A. */
  private final Qr qr;

  /** An orthonormal basis of the scaled rows, over the usable columns. */
  private final double[][] orthonormal;

  /**
   * A basic solution of the linear programme: w has at most one nonzero for each independent row.
   *
   * @param consistent false if Aw = r has no solution, in which case r was replaced by its
   *     projection on the range of A
   * @param certified whether a dual vector proves that it is optimal
   * @param basis the basic columns, from which a later solve can start
   */
  @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
  public record Vertex(double[] w, boolean consistent, boolean certified, int[] basis) {}

  public LeastL1(double[][] rows, double[] costs) {
    int m = rows.length;
    int[] finite =
        IntStream.range(0, costs.length).filter(j -> Double.isFinite(costs[j])).toArray();
    this.usable = finite;
    this.costs = costs;
    this.rowNorms = new double[m];
    double[][] scaled = new double[m][Math.max(m, finite.length)];
    for (int i = 0; i < m; i++) {
      for (int k = 0; k < finite.length; k++) {
        scaled[i][k] = rows[i][finite[k]] / costs[finite[k]];
      }
      double norm = Vectors.norm(scaled[i]);
      if (!Double.isFinite(norm)) {
        int j = Math.max(0, Vectors.firstNonFinite(rows[i]));
        throw new NonFiniteOperator(
            format("its entry in row %d, column %d is %s", i, j, rows[i][j]));
      }
      rowNorms[i] = norm < Double.MIN_NORMAL ? 1 : norm;
      Vectors.combine(1 / rowNorms[i], scaled[i], 0, scaled[i], scaled[i]);
    }
    double[][] factored = Stream.of(scaled).map(double[]::clone).toArray(double[][]::new);
    this.qr =
        KernelChoice.forSize(scaled[0].length, m)
            .pivotedQr(factored, RANK_TOLERANCE_FACTOR * EPS * (m + Math.sqrt(finite.length)));
    // Q comes from substitution with R. Forming it from the Householder reflectors would give every
    // entry the same absolute error, and so spoil the columns of A that are small.
    this.orthonormal = new double[qr.rank()][];
    for (int i = 0; i < qr.rank(); i++) {
      double[] row = scaled[qr.source(i)];
      for (int k = 0; k < i; k++) {
        Vectors.axpy(-qr.r()[i][k], orthonormal[k], row, 0, row.length);
      }
      orthonormal[i] = Vectors.combine(1 / qr.r()[i][i], row, 0, row, row);
    }
  }

  public int rank() {
    return qr.rank();
  }

  /** Solves for r, from the basis of an earlier vertex or from an empty array. */
  public Vertex solve(double[] r, int[] warmBasis) {
    int rank = rank();
    double[] scaled = Vectors.tabulate(r.length, i -> r[qr.source(i)] / rowNorms[qr.source(i)]);
    double[] b = Arrays.copyOf(scaled, rank);
    Triangular.solveTransposed(qr.r(), rank, b);
    double allowed = CONSISTENCY_TOLERANCE * Vectors.norm(b);
    boolean consistent =
        IntStream.range(rank, r.length)
            .allMatch(i -> Math.abs(scaled[i] - Vectors.dot(qr.r()[i], b, 0, rank)) <= allowed);
    double[] reachable = consistent || rank == 0 ? b : nearest(r);
    double[] w = new double[costs.length];
    if (Vectors.maxAbs(reachable) == 0) {
      return new Vertex(w, consistent, /* certified= */ true, warmBasis);
    }
    Simplex simplex =
        new Simplex(
            orthonormal,
            reachable,
            IntStream.of(warmBasis)
                .map(j -> Arrays.binarySearch(usable, j))
                .filter(k -> k >= 0)
                .toArray());
    boolean certified = simplex.run();
    int[] basis = IntStream.of(simplex.basis).map(k -> usable[k]).toArray();
    for (int i = 0; i < rank; i++) {
      w[basis[i]] = simplex.values[i] / costs[basis[i]];
    }
    return new Vertex(w, consistent, certified, basis);
  }

  /**
   * Projects r on the range of A, and returns the right side that this gives for the orthonormal
   * rows.
   */
  private double[] nearest(double[] r) {
    double[][] range = new double[rank()][r.length];
    for (int i = 0; i < r.length; i++) {
      for (int k = 0; k < Math.min(i + 1, rank()); k++) {
        range[k][qr.source(i)] = rowNorms[qr.source(i)] * qr.r()[i][k];
      }
    }
    return new OrthogonalSolver(range, 0).solutions(r).apply(0);
  }
}
