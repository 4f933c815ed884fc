package dev.riesz.space;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.BidiagonalFactor;
import dev.riesz.internal.factor.GramFactor;
import dev.riesz.space.internal.Stencils;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Nodes in an interval [a, b] with their quadrature weights. A function is the array of its values
 * at the nodes, and {@link #l2}, {@link #h1} and {@link #h10} are three norms for such arrays.
 */
public final class Grid {
  /** How a grid integrates and interpolates. */
  public enum Rule {
    /** Piecewise linear functions, with nodes at both ends. */
    TRAPEZOID,
    /** Piecewise linear functions that are zero at both ends, which are not nodes. */
    INTERIOR,
    /** Polynomials, with nodes at the zeros of a Legendre polynomial. */
    GAUSS_LEGENDRE
  }

  /**
   * The steps of Newton's method for each zero of a Legendre polynomial. From a start that is good
   * to about three digits, they reach rounding level with steps to spare.
   */
  private static final int NEWTON_STEPS = 6;

  /**
   * The largest relative error that rounding may cause in the squared H¹ norm of a constant. A
   * smaller value would refuse more short intervals and fine meshes.
   */
  private static final double MOST_MASS_ERROR = 1e-5;

  private final Rule rule;
  private final double lower;
  private final double upper;
  private final double[] nodes;
  private final double[] weights;
  private volatile @Nullable GridSpace l2;

  private Grid(Rule rule, double lower, double upper, double[] nodes, double[] weights) {
    this.rule = rule;
    this.lower = lower;
    this.upper = upper;
    this.nodes = nodes;
    this.weights = weights;
  }

  /** Returns n ≥ 2 evenly spaced nodes from a to b, with the trapezoid rule. */
  public static Grid trapezoid(double a, double b, int n) {
    requireInterval(a, b);
    Checks.atLeast(n, 2, "the number of nodes");
    return ofNodes(Vectors.tabulate(n, i -> i == n - 1 ? b : a + (b - a) * i / (n - 1)));
  }

  /** Returns two or more rising nodes, evenly spaced or not, with the trapezoid rule. */
  public static Grid ofNodes(double... nodes) {
    double[] t = Checks.finite(nodes, "nodes").clone();
    int last = Checks.atLeast(t.length, 2, "the number of nodes") - 1;
    for (int i = 0; i < last; i++) {
      if (t[i] >= t[i + 1]) {
        throw new IllegalArgumentException(
            format("the nodes must rise, but node %d is %s and the next is %s", i, t[i], t[i + 1]));
      }
    }
    return new Grid(
        Rule.TRAPEZOID,
        t[0],
        t[last],
        t,
        Vectors.tabulate(t.length, i -> (t[Math.min(last, i + 1)] - t[Math.max(0, i - 1)]) / 2));
  }

  /** Returns the n-point Gauss–Legendre rule, exact up to degree 2n − 1. Takes O(n²) time. */
  public static Grid gaussLegendre(double a, double b, int n) {
    requireInterval(a, b);
    double[] nodes = new double[Checks.atLeast(n, 1, "the number of nodes")];
    double[] weights = new double[n];
    for (int i = 0; 2 * i < n; i++) {
      double x = Math.cos(Math.PI * (i + 0.75) / (n + 0.5));
      double slope = 1;
      for (int pass = 0; pass < NEWTON_STEPS; pass++) {
        // The three-term recurrence gives Pₙ(x) and Pₙ₋₁(x), and from them Pₙ′(x).
        double value = 1, before = 0;
        for (int k = 0; k < n; k++) {
          double next = ((2 * k + 1) * x * value - k * before) / (k + 1);
          before = value;
          value = next;
        }
        slope = n * (before - x * value) / ((1 - x) * (1 + x));
        x -= value / slope;
      }
      nodes[i] = a + (b - a) * (1 - x) / 2;
      nodes[n - 1 - i] = b - (b - a) * (1 - x) / 2;
      weights[i] = (b - a) / ((1 - x) * (1 + x) * slope * slope);
      weights[n - 1 - i] = weights[i];
    }
    return new Grid(Rule.GAUSS_LEGENDRE, a, b, nodes, weights);
  }

  private static void requireInterval(double a, double b) {
    require(
        a < b && Double.isFinite(b - a),
        "the interval must be finite with a < b, but is [%s, %s]",
        a,
        b);
  }

  /** Returns this trapezoid grid without its end nodes, for functions that are zero there. */
  public Grid interior() {
    require(
        rule == Rule.TRAPEZOID && size() > 2,
        "interior() needs a trapezoid grid of 3 nodes or more, but this is %s",
        this);
    return new Grid(
        Rule.INTERIOR,
        lower,
        upper,
        Arrays.copyOfRange(nodes, 1, size() - 1),
        Arrays.copyOfRange(weights, 1, size() - 1));
  }

  /** Returns L²(a, b), with (x, y) = ∫xy. */
  public GridSpace l2() {
    GridSpace known = l2;
    if (known == null) {
      known = new GridSpace(this, "L2", WeightedSpace.of(weights));
      l2 = known;
    }
    return known;
  }

  /** Returns H¹(a, b), with (x, y) = ∫xy + x′y′. Slopes are taken between neighbouring nodes. */
  public GridSpace h1() {
    return new GridSpace(this, "H1", sobolev(1));
  }

  /**
   * Returns H⁻¹(a, b), the dual of {@link #h10} on an {@link #interior} grid and of {@link #h1} on
   * any other: ‖f‖ is the largest ∫fv for v of norm 1 there. In it the residual of a second-order
   * equation is as large as the error in H¹, on every mesh.
   */
  public GridSpace hMinus1() {
    return new GridSpace(this, "H-1", new DualSpace(sobolev(rule == Rule.INTERIOR ? 0 : 1)));
  }

  /** Returns the space with (x, y) = ∫mass·xy + x′y′, for a mass of 0 or 1. */
  private GramSpace sobolev(double mass) {
    requireMassAboveRounding(EPS * EPS);
    double[] masses = Vectors.times(mass, weights),
        stiffnesses = Vectors.map(stencils().cells(), h -> 1 / h);
    if (rule == Rule.INTERIOR) {
      // The function is 0 at the ends, so each end cell's term involves only one node.
      masses[0] += stiffnesses[0];
      masses[size() - 1] += stiffnesses[size()];
      stiffnesses = Arrays.copyOfRange(stiffnesses, 1, size());
    }
    GramFactor factor = new BidiagonalFactor(masses, stiffnesses);
    Sparse slopes = stencils().stiffnessFactor();
    return new GramSpace(
        mass == 0
            ? slopes
            : SparseAlgebra.stack(slopes, Sparse.diagonal(Vectors.map(weights, Math::sqrt))),
        weights,
        factor);
  }

  /**
   * Refuses a grid on which rounding would spoil the H¹ norm. Unless functions are zero at the
   * ends, a constant gets its norm from ∫x² alone, which is b − a for x = 1. The terms of ∫x′² have
   * the size 1/h for cells of length h, and on a very short interval their rounding errors outweigh
   * that.
   *
   * @param rounding the relative error of those terms: EPS² if the slopes are computed and then
   *     squared, and EPS if they are summed into a Gram matrix
   */
  void requireMassAboveRounding(double rounding) {
    double relativeError =
        rounding * Arrays.stream(stencils().cells()).map(h -> 1 / h).sum() / (upper - lower);
    require(
        rule == Rule.INTERIOR || relativeError <= MOST_MASS_ERROR,
        "in H1 on the %s, rounding would lose the values beside the slopes: measure the interval in"
            + " a smaller unit, so that its length is nearer 1",
        this);
  }

  /** Returns H¹₀(a, b), with (x, y) = ∫x′y′. Needs an {@link #interior} grid. */
  public GridSpace h10() {
    requireInterior();
    return new GridSpace(this, "H1_0", sobolev(0));
  }

  void requireInterior() {
    require(
        rule == Rule.INTERIOR,
        "H1_0 holds functions that are zero at the ends, so it needs the interior() of a trapezoid"
            + " grid, not %s",
        this);
  }

  Stencils stencils() {
    return Stencils.of(nodes, lower, upper, rule == Rule.INTERIOR);
  }

  /** Returns the values of a function at the nodes. */
  public double[] sample(DoubleUnaryOperator function) {
    return Vectors.map(nodes, function);
  }

  /** Returns the number of nodes. */
  public int size() {
    return nodes.length;
  }

  /** Returns the nodes, in rising order. */
  public double[] nodes() {
    return nodes.clone();
  }

  /** Returns the quadrature weights. */
  public double[] weights() {
    return weights.clone();
  }

  /** Returns a. */
  public double lower() {
    return lower;
  }

  /** Returns b. */
  public double upper() {
    return upper;
  }

  /** Returns the rule. */
  public Rule rule() {
    return rule;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Grid that
        && rule == that.rule
        && lower == that.lower
        && upper == that.upper
        && Arrays.equals(nodes, that.nodes);
  }

  @Override
  public int hashCode() {
    return Objects.hash(rule, size());
  }

  @Override
  public String toString() {
    return format("%s grid of %d nodes on [%s, %s]", rule, size(), lower, upper);
  }
}
