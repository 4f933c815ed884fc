package dev.riesz.function.internal.collocation;

import dev.riesz.function.Mesh;
import dev.riesz.function.internal.basis.GaussRule;
import dev.riesz.function.internal.basis.Legendre;
import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.DoubleStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Chooses the rule for one integral. Panels end at the mesh's breaks and at the diagonal, and are
 * split until their sums agree with their parts'. Where the integrand behaves as δ^−α or log δ at a
 * distance δ from a limit or from the diagonal, α is measured and the panel there gets a rule that
 * is exact for such terms. Splitting alone could not serve, since the integrand sees its variable
 * and not δ, which is lost in the rounding long before the rest of the integral is negligible.
 */
final class Quadrature {
  /** A panel is good when splitting it changes less than this share of the integral of |f|. */
  private static final double TOLERANCE = 1e-13;

  /** The most splits in one integral. Where that is too few, two meshes disagree. */
  private static final int MOST_SPLITS = 300;

  /** No panel is split whose nodes would then be closer than a few ulp. */
  private static final double SHORTEST_IN_ULPS = 4096;

  /** The exponent is measured at about this share of a panel from its end. */
  private static final double PROBE = 1e-6;

  /** It is checked at this share, or as near as the rounding of a term such as x² − s² allows. */
  private static final double CLOSE_PROBE = 1e-30, CLOSEST_IN_ULPS = 1 << 16;

  /** Two measures of an exponent must agree to this, or the integrand follows no power law. */
  private static final double SAME_EXPONENT = 0.01;

  /** The powers of δ, from 0 on, that multiply the singular term and 1 in a singular rule. */
  private static final int POWERS = 3;

  /** The share of a singular panel that stays singular when it is split. */
  private static final double GRADING = 0.25;

  private static final GaussRule GAUSS = GaussRule.of(Layout.NODES);

  /** The integrand is also taken this share of a panel from its ends. */
  private static final double NEAR_END = 1e-12;

  /** There a smooth integrand departs from its interpolant by less than this many tails. */
  private static final double EXPLAINED_BY_TAIL = 100;

  /**
   * Gauss's rule is far more accurate than interpolation at its nodes. So a panel needs no test if
   * its series ends below this multiple of the error allowed.
   */
  private static final double TAIL_MARGIN = 100;

  /**
   * A part of a rule.
   *
   * @param piece the piece whose Gauss nodes these are, or −1 if they are not
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Panel(double[] nodes, double[] weights, int piece) {}

  /** Gives the integrand at a node of a panel. */
  @FunctionalInterface
  interface Integrand {
    double at(Panel panel, int node);
  }

  /**
   * A stretch from one point to another, in either direction, with its rule and that rule's sums.
   *
   * @param exponent that of a singularity at the first point, or NaN
   * @param tail about the error of interpolating the integrand, times the length
   * @param hidden what a feature between an end and the nearest node could add
   * @param noise what the rounding of the nodes can change in the sum
   */
  private record Stretch(
      double from,
      double to,
      double exponent,
      Panel panel,
      double sum,
      double size,
      double tail,
      double hidden,
      double noise) {}

  private final Mesh mesh;
  private final Integrand integrand;

  private Quadrature(Mesh mesh, Integrand integrand) {
    this.mesh = mesh;
    this.integrand = integrand;
  }

  /** Returns the rule from a to b, where a &lt; b. The diagonal is NaN if there is none. */
  static List<Panel> rule(Mesh mesh, double a, double b, double diagonal, Integrand integrand) {
    return new Quadrature(mesh, integrand).adapted(a, b, diagonal);
  }

  private List<Panel> adapted(double a, double b, double diagonal) {
    double[] cuts =
        DoubleStream.concat(DoubleStream.of(a, b, diagonal), Arrays.stream(mesh.breaks()))
            .filter(x -> x >= a && x <= b)
            .map(x -> x + 0.0)
            .sorted()
            .distinct()
            .toArray();
    Deque<Stretch> pending = new ArrayDeque<>();
    for (int k = 0; k + 1 < cuts.length; k++) {
      double left = cuts[k], right = cuts[k + 1], middle = left + (right - left) / 2;
      double atLeft = left == a || left == diagonal ? exponent(left, right) : Double.NaN;
      double atRight = right == b || right == diagonal ? exponent(right, left) : Double.NaN;
      if (Double.isNaN(atRight)) {
        pending.add(stretch(left, right, atLeft));
      } else if (Double.isNaN(atLeft)) {
        pending.add(stretch(right, left, atRight));
      } else {
        pending.addAll(List.of(stretch(left, middle, atLeft), stretch(right, middle, atRight)));
      }
    }
    double allowed = TOLERANCE * pending.stream().mapToDouble(Stretch::size).sum();
    List<Panel> rule = new ArrayList<>();
    for (int splits = 0; !pending.isEmpty(); ) {
      Stretch whole = pending.remove();
      List<Stretch> parts = splits < MOST_SPLITS ? partsIfBetter(whole, allowed) : List.of();
      if (parts.isEmpty()) {
        rule.add(whole.panel);
      } else {
        pending.addAll(parts);
        splits++;
      }
    }
    return rule;
  }

  private List<Stretch> partsIfBetter(Stretch whole, double allowed) {
    double length = whole.to - whole.from;
    boolean hides = whole.hidden > allowed + whole.noise;
    if ((!hides && whole.tail <= TAIL_MARGIN * allowed)
        || Math.abs(length) < SHORTEST_IN_ULPS * Math.ulp(whole.from)) {
      return List.of();
    }
    double cut = whole.from + (Double.isNaN(whole.exponent) ? 0.5 : GRADING) * length;
    Stretch near = stretch(whole.from, cut, whole.exponent),
        far = stretch(cut, whole.to, Double.NaN);
    return hides
            || Math.abs(near.sum + far.sum - whole.sum) + near.hidden + far.hidden
                > allowed + near.noise + far.noise
        ? List.of(near, far)
        : List.of();
  }

  /**
   * Returns α, or NaN for an integrand that is smooth. It must still follow its power law far
   * closer to the point, as 1/√(δ + 10⁻¹²) does not.
   */
  private double exponent(double point, double towards) {
    double length = Math.abs(towards - point), ulp = Math.ulp(point);
    double delta = Math.max(PROBE * length, ulp);
    double exponent = 8 * delta < length ? exponentAt(point, towards, delta) : Double.NaN;
    double closer = Math.min(delta, Math.max(CLOSE_PROBE * length, CLOSEST_IN_ULPS * ulp));
    if (!(exponent > SAME_EXPONENT - 1)
        || (exponent > -SAME_EXPONENT
            && !(exponentAt(point, towards, closer) > exponent - SAME_EXPONENT))) {
      return Double.NaN;
    } else if (exponent > 1 - Math.sqrt(PROBE)) {
      throw new IllegalArgumentException(
          Checks.format(
              "an integral diverges at %s, where its integrand grows as the distance to the power"
                  + " -%.2f; principal values are not supported",
              point, exponent));
    }
    return exponent;
  }

  /**
   * Measures α from the differences of the integrand at δ, 2δ, 4δ and 8δ, in which a constant
   * cancels. A logarithm gives 0, and a smooth integrand −1 or less.
   */
  private double exponentAt(double point, double towards, double delta) {
    double step = Math.copySign(Vectors.powerOfTwoNear(delta), towards - point);
    Panel probes = new Panel(Vectors.tabulate(4, k -> point + (1 << k) * step), new double[0], -1);
    double[] f = Vectors.tabulate(4, k -> integrand.at(probes, k));
    double near = Math.log((f[0] - f[1]) / (f[1] - f[2])) / Math.log(2);
    double far = Math.log((f[1] - f[2]) / (f[2] - f[3])) / Math.log(2);
    // The error of each is proportional to its δ.
    return Math.abs(near - far) < SAME_EXPONENT ? 2 * near - far : Double.NaN;
  }

  private Stretch stretch(double from, double to, double exponent) {
    boolean regular = Double.isNaN(exponent);
    double a = Math.min(from, to), b = Math.max(from, to);
    Panel panel = regular ? gauss(a, b) : singular(from, to, exponent);
    double[] f = Vectors.tabulate(panel.nodes.length, k -> integrand.at(panel, k));
    double sum = 0, size = 0, variation = 0;
    for (int k = 0; k < f.length; k++) {
      sum += panel.weights[k] * f[k];
      size += Math.abs(panel.weights[k] * f[k]);
      variation += k == 0 ? 0 : Math.abs(f[k] - f[k - 1]);
    }
    double tail = Double.POSITIVE_INFINITY, hidden = 0;
    if (regular) {
      double[] series = GAUSS.series(f);
      tail = Math.abs(series[f.length - 1]) + Math.abs(series[f.length - 2]);
      double miss = missAtEnds(a, b, series);
      hidden = miss > EXPLAINED_BY_TAIL * tail ? miss * (1 + GAUSS.nodes[0]) * (b - a) : 0;
    }
    return new Stretch(
        from, to, exponent, panel, sum, size, tail * (b - a), hidden, variation * Math.ulp(from));
  }

  /**
   * How far the integrand departs from its interpolant just inside the ends. A jump or a kink
   * outside the outermost nodes is seen neither by a panel nor by its halves.
   */
  private double missAtEnds(double a, double b, double[] series) {
    double inside = Math.max(NEAR_END * (b - a), 2 * Math.ulp(Math.max(-a, b)));
    Panel ends = new Panel(new double[] {a + inside, b - inside}, new double[0], -1);
    double miss = 0;
    for (int k = 0; k < 2 && 2 * inside < b - a; k++) {
      double t = ((ends.nodes[k] - a) - (b - ends.nodes[k])) / (b - a);
      miss = Math.max(miss, Math.abs(integrand.at(ends, k) - Legendre.value(series, t)));
    }
    return miss;
  }

  private Panel gauss(double a, double b) {
    int piece = mesh.pieceAt(a);
    boolean whole = mesh.breakAt(piece) == a && mesh.breakAt(piece + 1) == b;
    Mesh own = Mesh.of(a, b);
    return new Panel(
        Vectors.map(GAUSS.nodes, t -> own.point(0, t)),
        Vectors.times((b - a) / 2, GAUSS.weights),
        whole ? piece : -1);
  }

  /**
   * The rule that is exact for tʲ and tʲ·(t^−α − 1)/α, where t is the distance from the singularity
   * over the length. The second tends to −tʲ·log t as α tends to 0. The weights are found for the
   * nodes as they are rounded.
   */
  private static Panel singular(double from, double to, double exponent) {
    int size = 2 * POWERS;
    double length = to - from;
    double[] nodes =
        Vectors.map(GaussRule.of(size).nodes, t -> from + length * Math.pow((1 + t) / 2, 2));
    DMatrixRMaj terms = new DMatrixRMaj(size, size), moments = new DMatrixRMaj(size, 1);
    for (int k = 0; k < size; k++) {
      double t = (nodes[k] - from) / length, log = -Math.log(t);
      double singular = exponent == 0 ? log : Math.expm1(exponent * log) / exponent;
      for (int j = 0; j < POWERS; j++) {
        terms.set(j, k, Math.pow(t, j));
        terms.set(POWERS + j, k, Math.pow(t, j) * singular);
        moments.set(j, 0, 1.0 / (j + 1));
        moments.set(POWERS + j, 0, 1 / ((j + 1) * (j + 1 - exponent)));
      }
    }
    DMatrixRMaj weights = new DMatrixRMaj(size, 1);
    CommonOps_DDRM.solve(terms, moments, weights);
    return new Panel(nodes, Vectors.times(Math.abs(length), weights.getData()), -1);
  }
}
