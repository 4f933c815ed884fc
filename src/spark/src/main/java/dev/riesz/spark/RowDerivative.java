package dev.riesz.spark;

import dev.riesz.internal.Vectors;
import dev.riesz.linear.Pseudoinverse;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.Matrix;
import dev.riesz.operator.internal.QrFactored;
import dev.riesz.space.Coordinates;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The derivative of a fit to a table: an operator from a few unknowns to the table's rows. Its
 * columns are combinations of those of one {@link Block}, whose QR factorisation {@link RowSpace}
 * has from a single pass. It presents itself as Q times a small matrix, so that a solver takes its
 * linear steps on the driver with no further pass.
 *
 * <p>As {@link Coordinates}, it refers to the columns of that Q, which is never formed.
 */
final class RowDerivative<X>
    implements LinearOperator<X, RowVector>, QrFactored<RowVector>, Coordinates<RowVector> {
  private final RowSpace space;
  private final HilbertSpace<X> domain;
  private final Coordinates<X> in;

  /** The images of the domain's orthonormal basis. */
  private final List<RowVector> columns;

  /** The block that the columns combine. */
  private final Block block;

  private RowDerivative(
      RowSpace space, HilbertSpace<X> domain, List<RowVector> columns, Block block) {
    this.space = space;
    this.domain = domain;
    this.in = Spaces.coordinates(domain, "a fit to a table");
    this.columns = columns;
    this.block = block;
  }

  /** Takes a block's first column for the value, and the others for the derivative. */
  static <X> Linearization<X, RowVector> linearization(
      RowSpace space, HilbertSpace<X> domain, Block block) {
    return new Linearization<>(
        RowVector.column(block, 0),
        () ->
            new RowDerivative<>(
                space,
                domain,
                IntStream.range(1, block.width).mapToObj(j -> RowVector.column(block, j)).toList(),
                block));
  }

  /** Returns the images under an operator of its domain's orthonormal basis. */
  static <X> List<RowVector> columns(LinearOperator<X, RowVector> a) {
    Coordinates<X> in = Spaces.coordinates(a.domain(), "a fit to a table");
    return IntStream.range(0, in.dimension())
        .mapToObj(j -> a.apply(in.fromCoordinates(Vectors.unit(in.dimension(), j))))
        .toList();
  }

  @Override
  public HilbertSpace<X> domain() {
    return domain;
  }

  @Override
  public RowSpace codomain() {
    return space;
  }

  @Override
  public RowVector apply(X x) {
    return RowVector.combine(in.toCoordinates(domain.requireMember(x, "the argument")), columns);
  }

  @Override
  public X applyAdjoint(RowVector y) {
    return in.fromCoordinates(innerProducts(y));
  }

  /** Returns the inner product of y with each column. */
  private double[] innerProducts(RowVector y) {
    double[][] z = space.coordinates(Stream.concat(columns.stream(), Stream.of(y)).toList());
    return Vectors.tabulate(columns.size(), j -> Vectors.dot(z[j], z[columns.size()]));
  }

  /**
   * Returns the product, in the same factored form if its domain is small. Bounds or a change of
   * parameters only recombine the columns, so the block's factorisation still serves.
   */
  @Override
  public <W> LinearOperator<W, RowVector> compose(LinearOperator<W, X> b) {
    LinearOperator<W, RowVector> product = LinearOperator.super.compose(b);
    return b.domain().coordinates().filter(c -> c.dimension() <= RowFit.MAX_PARAMETERS).isPresent()
        ? new RowDerivative<>(space, b.domain(), columns(product), block)
        : product;
  }

  @Override
  public Matrix coefficients() {
    space.linearisedAt(block);
    return Matrix.adoptColumns(space.coordinates(List.of(block), columns));
  }

  @Override
  public Coordinates<RowVector> basis() {
    return this;
  }

  @Override
  public boolean hasCostlyColumnProducts() {
    return false;
  }

  @Override
  public int dimension() {
    return block.width;
  }

  /**
   * Returns Qᵀy if y comes from this operator's block. For any other y it returns the coordinates
   * of the projection on the operator's range, which follow from the inner products of y with the
   * columns.
   */
  @Override
  public double[] toCoordinates(RowVector y) {
    if (RowVector.blocks(List.of(y)).stream().allMatch(block::equals)) {
      return space.coordinates(List.of(block), List.of(y))[0];
    }
    double[][] z = space.coordinates(List.of(block), columns);
    double[] scales = inverseNorms(z);
    return scaledPseudoinverse(z, scales).applyAdjoint(Vectors.product(scales, innerProducts(y)));
  }

  /** Returns the projection on this operator's range of the vector with these coordinates. */
  @Override
  public RowVector fromCoordinates(double[] coordinates) {
    double[][] z = space.coordinates(List.of(block), columns);
    double[] scales = inverseNorms(z);
    return RowVector.combine(
        Vectors.product(scales, scaledPseudoinverse(z, scales).apply(coordinates)), columns);
  }

  private static double[] inverseNorms(double[][] z) {
    return Stream.of(z)
        .mapToDouble(Vectors::norm)
        .map(norm -> norm < Double.MIN_NORMAL ? 0 : 1 / norm)
        .toArray();
  }

  /**
   * Returns the pseudoinverse of the columns z after scaling, so that their units do not affect the
   * rank.
   */
  private static Pseudoinverse<double[], double[]> scaledPseudoinverse(
      double[][] z, double[] scales) {
    Matrix scaled =
        Matrix.adoptColumns(
            IntStream.range(0, z.length)
                .mapToObj(j -> Vectors.times(scales[j], z[j]))
                .toArray(double[][]::new));
    return Pseudoinverse.of(
        LinearOperator.ofMatrix(
            EuclideanSpace.of(z.length), EuclideanSpace.of(z[0].length), scaled));
  }
}
