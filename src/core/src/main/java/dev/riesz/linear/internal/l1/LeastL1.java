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
 * The least Σ costⱼ|wⱼ| with Aw = r, for one wide matrix and many r. Each row is scaled, and the
 * rows are then made orthonormal, which drops redundant ones and leaves the simplex well
 * conditioned.
 */
public final class LeastL1 {
  /** The columns that may be used, which are those of finite cost. */
  private final int[] usable;

  private final double[] costs;
  private final double[] rowUnits;
  private final Qr qr;
  private final double[][] orthonormal;

  /**
   * A vertex: at most one nonzero for each independent row.
   *
   * @param consistent false if no w gives r, so that this w gives the nearest vector that one does
   * @param certified whether a dual vector proves that it is optimal
   * @param basis for a warm start
   */
  @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
  public record Vertex(double[] w, boolean consistent, boolean certified, int[] basis) {}

  public LeastL1(double[][] rows, double[] costs) {
    int m = rows.length;
    int[] open = IntStream.range(0, costs.length).filter(j -> Double.isFinite(costs[j])).toArray();
    this.usable = open;
    this.costs = costs;
    this.rowUnits = new double[m];
    double[][] scaled = new double[m][Math.max(m, open.length)];
    for (int i = 0; i < m; i++) {
      for (int k = 0; k < open.length; k++) {
        scaled[i][k] = rows[i][open[k]] / costs[open[k]];
      }
      double norm = Vectors.norm(scaled[i]);
      if (!Double.isFinite(norm)) {
        int j = Math.max(0, Vectors.firstNonFinite(rows[i]));
        throw new NonFiniteOperator(
            format("its entry in row %d, column %d is %s", i, j, rows[i][j]));
      }
      rowUnits[i] = norm < Double.MIN_NORMAL ? 1 : norm;
      Vectors.combine(1 / rowUnits[i], scaled[i], 0, scaled[i], scaled[i]);
    }
    double[][] factored = Stream.of(scaled).map(double[]::clone).toArray(double[][]::new);
    this.qr =
        KernelChoice.forSize(scaled[0].length, m)
            .pivotedQr(factored, 16 * EPS * (m + Math.sqrt(open.length)));
    // By substitution and not from the reflectors, so that each column keeps its relative accuracy.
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
  public Vertex solve(double[] r, int[] warm) {
    int rank = rank();
    double[] scaled = Vectors.tabulate(r.length, i -> r[qr.source(i)] / rowUnits[qr.source(i)]);
    double[] b = Arrays.copyOf(scaled, rank);
    Triangular.solveTransposed(qr.r(), rank, b);
    double allowed = 1e-9 * Vectors.norm(b);
    boolean consistent =
        IntStream.range(rank, r.length)
            .allMatch(i -> Math.abs(scaled[i] - Vectors.dot(qr.r()[i], b, 0, rank)) <= allowed);
    double[] reachable = consistent || rank == 0 ? b : nearest(r);
    double[] w = new double[costs.length];
    if (Vectors.maxAbs(reachable) == 0) {
      return new Vertex(w, consistent, true, warm);
    }
    Simplex simplex =
        new Simplex(
            orthonormal,
            reachable,
            IntStream.of(warm)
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

  /** The right side, for the orthonormal rows, of r's projection on the range. */
  private double[] nearest(double[] r) {
    double[][] range = new double[rank()][r.length];
    for (int i = 0; i < r.length; i++) {
      for (int k = 0; k < Math.min(i + 1, rank()); k++) {
        range[k][qr.source(i)] = rowUnits[qr.source(i)] * qr.r()[i][k];
      }
    }
    return new OrthogonalSolver(range, 0).solutions(r).apply(0);
  }
}
