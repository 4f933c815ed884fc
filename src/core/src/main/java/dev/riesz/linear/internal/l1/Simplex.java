package dev.riesz.linear.internal.l1;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Qr;
import dev.riesz.internal.Triangular;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The revised simplex method for min ‖z‖₁ subject to Qz = b, where Q has m orthonormal rows.
 *
 * <p>Any m independent columns are a feasible basis, since z may have either sign, so no first
 * phase is needed. The dual vector y solves Bᵀy = sign(z) for the basic columns B. The price of
 * column j is (Qᵀy)ⱼ, and bringing that column in lowers the norm if its price exceeds 1 in
 * magnitude. As in Barrodale and Roberts's method for ℓ1 fitting, a pivot goes on past sign changes
 * of z while the norm still falls. Each costs one pass over Q and an m × m factorisation.
 */
final class Simplex {
  /**
   * The relative size of a random perturbation of b, which removes the degenerate vertices at which
   * pivots could cycle. It must exceed rounding error to break ties, and be small enough to keep
   * the optimal basis. The final values are computed from b itself.
   */
  private static final double PERTURBATION = 1e-12;

  /** The relative gap between the primal and the dual objective that certifies an optimum. */
  private static final double DUALITY_GAP = 1e-8;

  /**
   * A warm basis counts as singular unless the diagonal of its triangular factor exceeds this. The
   * columns of Q have norms of at most 1, so the test can be absolute.
   */
  private static final double LEAST_DIAGONAL = 1e-10;

  /**
   * A price must exceed 1 by this, and by its rounding error, for its column to enter. Otherwise
   * columns that tie could be exchanged without end.
   */
  private static final double PRICE_TOLERANCE = 1e-13;

  /**
   * The rounding error of any price is taken as this multiple of the largest among the basic
   * columns, whose exact prices are ±1.
   */
  private static final double PRICE_ERROR_MARGIN = 4;

  /**
   * An entry of the search direction below this fraction of the largest may be rounding error. A
   * pivot on it would make the basis singular.
   */
  private static final double PIVOT_TOLERANCE = 1e-13;

  /** A basic value below this fraction of ‖z‖₁ is rounding error, and is returned as 0. */
  private static final double NEGLIGIBLE_VALUE = 8 * EPS;

  /**
   * With {@link #PIVOTS_PER_ROW}, a generous limit that ends cycling which the perturbation has
   * failed to prevent.
   */
  private static final int BASE_PIVOTS = 1000;

  /** The growth of the limit on pivots with m, to which their usual number is proportional. */
  private static final int PIVOTS_PER_ROW = 100;

  /** The indices of the basic columns. */
  final int[] basis;

  /** The entries of z in the basic columns, which {@link #run} sets. */
  final double[] values;

  private final double[][] q;
  private final double[] b;
  private final int m;
  private final double[] prices;

  Simplex(double[][] q, double[] b, int[] warmBasis) {
    this.q = q;
    this.b = b;
    this.m = q.length;
    this.values = new double[m];
    this.prices = new double[q[0].length];
    this.basis = warmBasis.length == m && isNonsingular(warmBasis) ? warmBasis : firstBasis();
  }

  private double[] column(int j) {
    return Vectors.tabulate(m, i -> q[i][j]);
  }

  private Qr factor(int[] columns) {
    return Qr.plain(IntStream.of(columns).mapToObj(this::column).toArray(double[][]::new));
  }

  private boolean isNonsingular(int[] columns) {
    double[][] r = factor(columns).r();
    return IntStream.range(0, m).allMatch(k -> Math.abs(r[k][k]) > LEAST_DIAGONAL);
  }

  /**
   * Chooses independent columns greedily. Each is the one with the largest component along a
   * direction that is orthogonal to those already chosen.
   */
  private int[] firstBasis() {
    int[] chosen = new int[m];
    for (int k = 0; k < m; k++) {
      chosen[k] = priceColumns(factor(Arrays.copyOf(chosen, k)).expand(Vectors.unit(m, k), m));
    }
    return chosen;
  }

  /** Sets the prices to Qᵀy, and returns the column whose price is largest in magnitude. */
  private int priceColumns(double[] y) {
    Arrays.fill(prices, 0);
    for (int i = 0; i < m; i++) {
      Vectors.axpy(y[i], q[i], prices, 0, prices.length);
    }
    int best = 0;
    double largest = 0;
    for (int j = 0; j < prices.length; j++) {
      if (Math.abs(prices[j]) > largest) {
        largest = Math.abs(prices[j]);
        best = j;
      }
    }
    return best;
  }

  private double[] solve(Qr factors, double[] v) {
    double[] z = factors.reduce(v);
    Triangular.solve(factors.r(), m, z);
    return z;
  }

  /** Pivots to the optimum. Returns whether y, with ‖Qᵀy‖∞ ≤ 1 and bᵀy = ‖z‖₁, certifies it. */
  boolean run() {
    SplittableRandom random = new SplittableRandom(m);
    double size = Vectors.norm(b);
    double[] perturbed = Vectors.map(b, v -> v / size + PERTURBATION * random.nextDouble(-1, 1));
    for (int pivots = 0; ; pivots++) {
      Qr factors = factor(basis);
      double[] z = solve(factors, perturbed), y = Vectors.map(z, v -> Math.copySign(1, v));
      Triangular.solveTransposed(factors.r(), m, y);
      y = factors.expand(y, m);
      int entering = priceColumns(y);
      double price = Math.abs(prices[entering]);
      double rounding =
          IntStream.of(basis)
              .mapToDouble(j -> Math.abs(Math.abs(prices[j]) - 1))
              .max()
              .orElseThrow();
      boolean optimal = price <= 1 + PRICE_TOLERANCE + PRICE_ERROR_MARGIN * rounding;
      int leaving = -1;
      if (!optimal && pivots <= BASE_PIVOTS + PIVOTS_PER_ROW * m) {
        double[] signedColumn = Vectors.times(Math.signum(prices[entering]), column(entering));
        leaving = leaving(z, solve(factors, signedColumn), 1 - price);
      }
      if (leaving < 0) {
        double[] exact = solve(factors, b);
        double norm = Arrays.stream(exact).map(Math::abs).sum();
        Arrays.setAll(values, i -> Math.abs(exact[i]) <= NEGLIGIBLE_VALUE * norm ? 0 : exact[i]);
        // Dividing y by the largest price makes it dual feasible, and bᵀy then bounds the optimum.
        return norm - Vectors.dot(y, b) / Math.max(1, price) <= DUALITY_GAP * norm;
      }
      basis[leaving] = entering;
    }
  }

  /**
   * Returns the position in the basis that leaves it, or −1 if there is none. As the entering
   * variable grows to t, the basic ones become z − t·d, and the norm is convex and piecewise linear
   * in t. Its slope rises by 2|dᵢ| where entry i crosses 0, and the entry at which it stops being
   * negative leaves.
   */
  private int leaving(double[] z, double[] d, double firstSlope) {
    double slope = firstSlope, leastPivot = PIVOT_TOLERANCE * Vectors.maxAbs(d);
    List<Integer> crossings =
        IntStream.range(0, m)
            .filter(i -> Math.copySign(1, z[i]) * d[i] > leastPivot)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> z[i] / d[i]))
            .toList();
    for (int i : crossings) {
      slope += 2 * Math.abs(d[i]);
      if (slope >= 0) {
        return i;
      }
    }
    return -1;
  }
}
