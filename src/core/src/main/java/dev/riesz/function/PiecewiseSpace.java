package dev.riesz.function;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import dev.riesz.function.internal.basis.BandedFactor;
import dev.riesz.function.internal.basis.GaussRule;
import dev.riesz.function.internal.basis.Legendre;
import dev.riesz.function.internal.basis.SobolevNorm;
import dev.riesz.internal.Checks;
import dev.riesz.internal.Lazy;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.internal.Metric;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The functions that are polynomials of some degree on each piece of a {@link Mesh}, with an exact
 * L² or Sobolev inner product. Time and memory grow in proportion to the number of pieces.
 *
 * <p>The components are the Legendre coefficients, piece after piece. All that speaks of components
 * acts on those and not on values: formulas, pointwise maps, bounds, losses and ℓ1 norms.
 */
public final class PiecewiseSpace extends ArraySpace {
  static {
    Metric.register(space -> space instanceof PiecewiseSpace own ? own.metric : null);
  }

  /** Equations have derivatives up to this order, and each order costs digits. */
  private static final int MOST_ORDER = 4;

  /** The Gauss nodes beyond the number of terms, so that a projection has little aliasing. */
  private static final int EXTRA_NODES = 16;

  private final Mesh mesh;
  private final int terms;
  private final int order;
  private final double scale;
  private final double[] masses;

  /** The matrix B of the inner product (Bx)·(By). */
  private final Sparse outer;

  private final Metric metric;
  private final Lazy<BandedFactor> factor;

  private PiecewiseSpace(Mesh mesh, int degree, int order, double scale) {
    super(dimension(mesh, degree));
    this.mesh = mesh;
    this.terms = degree + 1;
    this.order = order;
    this.scale = scale;
    SobolevNorm norm =
        new SobolevNorm(Vectors.tabulate(mesh.pieces(), mesh::length), terms, order, scale);
    Sparse b = norm.matrix();
    Lazy<Sparse> gram = new Lazy<>(() -> SparseAlgebra.product(b.transpose(), b));
    this.masses = norm.masses();
    this.outer = b;
    this.metric = new Metric(b, /* core= */ null, gram::get);
    this.factor = new Lazy<>(() -> new BandedFactor(b));
  }

  private static int dimension(Mesh mesh, int degree) {
    long dimension = mesh.pieces() * (Checks.atLeast(degree, 0, "the degree") + 1L);
    require(dimension <= Integer.MAX_VALUE, "an array cannot hold the %d coefficients", dimension);
    return (int) dimension;
  }

  /** Returns the space with (u, v) = ∫uv. */
  public static PiecewiseSpace l2(Mesh mesh, int degree) {
    return new PiecewiseSpace(mesh, degree, 0, 1);
  }

  /**
   * Returns Hᵏ for an order k from 1 to 4, with ‖u‖² = Σⱼ ℓ²ʲ·∫(u⁽ʲ⁾)² over j = 0, …, k. The length
   * scale ℓ is in the unit of x; with ℓ = 1 this is the usual norm. The degree must be at least k.
   *
   * <p>Members may jump, since only then is every array of coefficients a member, and the same
   * function in each of these spaces. So the norm is the broken one: the integrals are taken piece
   * by piece, and a jump d of u⁽ʲ⁾, for j &lt; k, adds 100·d²·Σₘ ℓ²ᵐ/h²⁽ᵐ⁻ʲ⁾⁻¹ over m = j + 1, …,
   * k, where h is the mean length of the two pieces. That is exactly the Hᵏ norm for members of Hᵏ.
   * On any mesh a jump costs far more than a smooth rise, so the norm regularises as Hᵏ does, to
   * about k %.
   *
   * <p>A damped solve by the sparse route assembles the Gram matrix, and so needs (ℓ/h)ᵏ below
   * about 10⁷. Beyond that it reports that it did not converge.
   *
   * @throws IllegalArgumentException if pieces are so much shorter than ℓ that the rounding of the
   *     coefficients would show in the norm
   */
  public static PiecewiseSpace sobolev(Mesh mesh, int degree, int order, double lengthScale) {
    require(
        order >= 1 && order <= MOST_ORDER,
        "the order must be from 1 to %d, but is %d",
        MOST_ORDER,
        order);
    require(degree >= order, "H%d needs a degree of %d or more, not %d", order, order, degree);
    return new PiecewiseSpace(
        mesh, degree, order, Checks.positive(lengthScale, "the length scale"));
  }

  /** Returns the mesh. */
  public Mesh mesh() {
    return mesh;
  }

  /** Returns the degree on each piece. */
  public int degree() {
    return terms - 1;
  }

  /** Returns the function that a vector stands for. */
  public PiecewisePolynomial function(double[] x) {
    member(x);
    double[][] series = new double[mesh.pieces()][];
    Arrays.setAll(series, k -> Arrays.copyOfRange(x, k * terms, (k + 1) * terms));
    return PiecewisePolynomial.of(mesh, series);
  }

  /**
   * Returns the member nearest to f in L², whatever this space's norm. The integrals are by Gauss's
   * rule on degree + 17 nodes in each piece, so a kink or a jump of f should lie on a break.
   */
  public double[] project(DoubleUnaryOperator f) {
    GaussRule rule = GaussRule.of(terms + EXTRA_NODES);
    double[] x = zero();
    for (int k = 0; k < mesh.pieces(); k++) {
      System.arraycopy(interpolate(f, k, rule), 0, x, k * terms, terms);
    }
    return x;
  }

  private double[] interpolate(DoubleUnaryOperator f, int piece, GaussRule rule) {
    double[] series = rule.interpolate(t -> finiteValue(f, mesh.point(piece, t)));
    // Far from the origin, rounding moves the nodes. The slope takes each value back to its node,
    // provided that the move is small beside the least gap between nodes, which is about 1/n².
    double move = Math.ulp(mesh.breakAt(piece)) / mesh.length(piece);
    if (move * series.length * series.length >= 1) {
      return series;
    }
    double[] slope = Legendre.derivative(series, 1);
    double[] correction =
        rule.interpolate(
            t -> Legendre.value(slope, t) * (t - mesh.local(piece, mesh.point(piece, t))));
    return Vectors.combine(1, series, 1, correction, series);
  }

  private static double finiteValue(DoubleUnaryOperator f, double x) {
    double value = f.applyAsDouble(x);
    return Double.isFinite(value) ? value : Checks.finite(value, "the function at x = " + x);
  }

  private double[] member(double[] x) {
    return requireMember(x, "a vector");
  }

  @Override
  public double inner(double[] x, double[] y) {
    return Vectors.dot(outer.times(member(x)), outer.times(member(y)));
  }

  @Override
  public double[] toCoordinates(double[] x) {
    return factor.get().times(member(x));
  }

  @Override
  public double[] fromCoordinates(double[] coordinates) {
    return factor.get().divide(member(coordinates));
  }

  /**
   * Returns the squared L² norm of each basis function: h/(2k + 1) for Pₖ on a piece of length h.
   */
  @Override
  public double[] weights() {
    return masses.clone();
  }

  @Override
  public double[] gram(double[] x) {
    return outer.transposeTimes(outer.times(member(x)));
  }

  @Override
  public double[] gramInverse(double[] x) {
    return factor.get().divide(factor.get().divideTransposed(member(x)));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PiecewiseSpace that
        && terms == that.terms
        && order == that.order
        && scale == that.scale
        && mesh.equals(that.mesh);
  }

  @Override
  public int hashCode() {
    return Objects.hash(mesh, terms, order, scale);
  }

  @Override
  public String toString() {
    return order == 0
        ? format("L2(degree %d on %s)", degree(), mesh)
        : format("H%d(degree %d on %s, length scale %s)", order, degree(), mesh, scale);
  }
}
