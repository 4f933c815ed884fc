package dev.riesz.space;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Envelope;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseCholesky;
import dev.riesz.internal.Vectors;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * ℝⁿ with the inner product xᵀGy, for a symmetric positive definite G such as a finite-element mass
 * matrix. The inner product is linear in the entries of G. So is G⁻¹, which adjoints need, if G is
 * banded in some order or well conditioned; otherwise it costs a Cholesky factor's envelope.
 */
public final class GramSpace extends ArraySpace {
  /** A factor with more than this multiple of the matrix's entries is put off while possible. */
  private static final double TOLERABLE_FILL = 16;

  private final Sparse gram;
  private final double[] diagonal;
  private final Envelope envelope;
  private final boolean iterates;
  private final double @Nullable [] quadrature;

  /** R, if it is as cheap as G. (Rx)·(Ry) loses half as many digits as x·Gy to cancellation. */
  private final @Nullable Sparse root;

  private volatile @Nullable SparseCholesky factor;

  /** Takes the quadrature weights, or null to derive them. */
  GramSpace(Sparse given, double @Nullable [] quadrature) {
    this(given, quadrature, null);
  }

  GramSpace(Sparse given, double @Nullable [] quadrature, @Nullable SparseCholesky known) {
    super(given.rows);
    this.quadrature = quadrature;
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
              <= 1e-12 * Math.sqrt(diagonal[i]) * Math.sqrt(diagonal[j]))) {
            throw new IllegalArgumentException(
                format(
                    "the Gram matrix must be finite and symmetric, but entry (%d, %d) is %s and"
                        + " (%d, %d) is %s",
                    i, j, v, j, i, given.get(j, i)));
          }
        });
    gram =
        Sparse.of(
            n,
            n,
            sink ->
                given.forEach(
                    (i, j, v) -> {
                      sink.add(i, j, v / 2);
                      sink.add(j, i, v / 2);
                    }));
    envelope = Envelope.of(gram);
    // Convergence from a random vector also shows that G is positive definite.
    SplittableRandom random = new SplittableRandom(n);
    iterates =
        envelope.fill() > TOLERABLE_FILL
            && MassSolver.solve(
                    gram,
                    diagonal,
                    Vectors.map(diagonal, d -> Math.sqrt(d) * random.nextDouble(-1, 1)))
                != null;
    factor = known != null ? known : iterates ? null : envelope.factor();
    root = envelope.fill() <= 2 ? factor().r : null;
    if (quadrature == null && !iterates) {
      requireRegular(random);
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
            }),
        null);
  }

  /**
   * Returns the space whose n×n Gram matrix has {@code values[k]} at {@code (rows[k], columns[k])},
   * counted from 0. Give both triangles. Repeated positions add up, as in finite-element assembly.
   */
  public static GramSpace ofEntries(int n, int[] rows, int[] columns, double[] values) {
    return new GramSpace(
        Sparse.ofTriplets(Checks.atLeast(n, 1, "the dimension"), n, rows, columns, values), null);
  }

  private SparseCholesky factor() {
    SparseCholesky known = factor;
    if (known == null) {
      known = envelope.factor();
      factor = known;
    }
    return known;
  }

  /**
   * Rounding can leave every pivot of a singular matrix positive, so inverse iteration looks for a
   * null vector.
   */
  private void requireRegular(SplittableRandom random) {
    double[] roots = Vectors.map(diagonal, Math::sqrt),
        v = random.doubles(roots.length, -1, 1).toArray();
    for (int pass = 0; pass < 3; pass++) {
      v =
          Vectors.product(
              roots, gramInverse(Vectors.product(roots, Vectors.times(1 / Vectors.norm(v), v))));
    }
    require(
        Vectors.norm(v) * EPS < 0.25,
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
    for (int i = 0; i < x.length; i++) {
      sum += root == null ? x[i] * gram.rowTimes(i, y) : root.rowTimes(i, x) * root.rowTimes(i, y);
    }
    return sum;
  }

  @Override
  public double[] toCoordinates(double[] x) {
    return factor().r.times(member(x));
  }

  @Override
  public double[] fromCoordinates(double[] coordinates) {
    return factor().solve(member(coordinates));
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
    return IntStream.range(0, sums.length).allMatch(i -> sums[i] > 1e-12 * diagonal[i])
        ? sums
        : diagonal.clone();
  }

  @Override
  public double[] gram(double[] x) {
    return root == null ? gram.times(member(x)) : root.transposeTimes(root.times(member(x)));
  }

  @Override
  public double[] gramInverse(double[] x) {
    double[] iterated = iterates ? MassSolver.solve(gram, diagonal, member(x)) : null;
    return iterated != null ? iterated : factor().solve(factor().solveTransposed(member(x)));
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
