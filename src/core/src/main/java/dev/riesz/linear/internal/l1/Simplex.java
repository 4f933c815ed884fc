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
 * A revised simplex for min ‖z‖₁ subject to Qz = b, where Q has orthonormal rows. Any m independent
 * columns are a feasible basis once their signs follow z, so there is no first phase. A pivot costs
 * one pass over Q and an m×m factorisation, and goes past sign changes while the norm still falls.
 */
final class Simplex {
  /**
   * Moves b off the degenerate vertices, where pivots could cycle. It is left out of the result.
   */
  private static final double NUDGE = 1e-12;

  private static final double CERTAIN = 1e-8;

  final int[] basis;
  final double[] values;
  private final double[][] q;
  private final double[] b;
  private final int m;
  private final double[] prices;

  Simplex(double[][] q, double[] b, int[] warm) {
    this.q = q;
    this.b = b;
    this.m = q.length;
    this.values = new double[m];
    this.prices = new double[q[0].length];
    this.basis = warm.length == m && isSound(warm) ? warm : firstBasis();
  }

  private double[] column(int j) {
    return Vectors.tabulate(m, i -> q[i][j]);
  }

  private Qr factor(int[] columns) {
    return Qr.plain(IntStream.of(columns).mapToObj(this::column).toArray(double[][]::new));
  }

  private boolean isSound(int[] columns) {
    double[][] r = factor(columns).r();
    return IntStream.range(0, m).allMatch(k -> Math.abs(r[k][k]) > 1e-10);
  }

  /** Takes in turn the column that leans most on a direction orthogonal to those already taken. */
  private int[] firstBasis() {
    int[] chosen = new int[m];
    for (int k = 0; k < m; k++) {
      chosen[k] = dearest(factor(Arrays.copyOf(chosen, k)).expand(Vectors.unit(m, k), m));
    }
    return chosen;
  }

  /** Sets the prices Qᵀy, and returns where they are largest. */
  private int dearest(double[] y) {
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

  private double[] divide(Qr factors, double[] v) {
    double[] z = factors.reduce(v);
    Triangular.solve(factors.r(), m, z);
    return z;
  }

  /** Pivots to the optimum. Returns whether y, with ‖Qᵀy‖∞ ≤ 1 and bᵀy = ‖z‖₁, certifies it. */
  boolean run() {
    SplittableRandom random = new SplittableRandom(m);
    double size = Vectors.norm(b);
    double[] nudged = Vectors.map(b, v -> v / size + NUDGE * random.nextDouble(-1, 1));
    for (int pivots = 0; ; pivots++) {
      Qr factors = factor(basis);
      double[] z = divide(factors, nudged), y = Vectors.map(z, v -> Math.copySign(1, v));
      Triangular.solveTransposed(factors.r(), m, y);
      y = factors.expand(y, m);
      int entering = dearest(y);
      double price = Math.abs(prices[entering]);
      double rounding =
          IntStream.of(basis)
              .mapToDouble(j -> Math.abs(Math.abs(prices[j]) - 1))
              .max()
              .orElseThrow();
      int leaving =
          price <= 1 + 1e-13 + 4 * rounding || pivots > 1000 + 100 * m
              ? -1
              : leaving(
                  z,
                  divide(factors, Vectors.times(Math.signum(prices[entering]), column(entering))),
                  1 - price);
      if (leaving < 0) {
        double[] exact = divide(factors, b);
        double norm = Arrays.stream(exact).map(Math::abs).sum();
        Arrays.setAll(values, i -> Math.abs(exact[i]) <= 8 * EPS * norm ? 0 : exact[i]);
        return norm - Vectors.dot(y, b) / Math.max(1, price) <= CERTAIN * norm;
      }
      basis[leaving] = entering;
    }
  }

  /**
   * Along z − t·d the norm is convex and piecewise linear. Returns the entry that is 0 at its
   * minimum.
   */
  private int leaving(double[] z, double[] d, double firstSlope) {
    double slope = firstSlope, least = 1e-13 * Vectors.maxAbs(d);
    List<Integer> crossings =
        IntStream.range(0, m)
            .filter(i -> Math.copySign(1, z[i]) * d[i] > least)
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
