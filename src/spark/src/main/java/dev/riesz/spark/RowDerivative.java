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
 * An operator from a few unknowns to the rows of a table. Its linear steps are taken on the
 * triangle of its columns, with no further pass.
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
    return in.fromCoordinates(products(y));
  }

  private double[] products(RowVector y) {
    double[][] z = space.coordinates(Stream.concat(columns.stream(), Stream.of(y)).toList());
    return Vectors.tabulate(columns.size(), j -> Vectors.dot(z[j], z[columns.size()]));
  }

  /** Bounds, and a change of parameters, only mix the columns. */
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
  public boolean hasDearProducts() {
    return false;
  }

  @Override
  public int dimension() {
    return block.width;
  }

  /**
   * Of a vector from other blocks only the part in the range is found, from its products with the
   * columns.
   */
  @Override
  public double[] toCoordinates(RowVector y) {
    if (RowVector.blocks(List.of(y)).stream().allMatch(block::equals)) {
      return space.coordinates(List.of(block), List.of(y))[0];
    }
    double[][] z = space.coordinates(List.of(block), columns);
    double[] units = units(z);
    return inverse(z, units).applyAdjoint(Vectors.product(units, products(y)));
  }

  /** Gives the part in the range. */
  @Override
  public RowVector fromCoordinates(double[] coordinates) {
    double[][] z = space.coordinates(List.of(block), columns);
    double[] units = units(z);
    return RowVector.combine(Vectors.product(units, inverse(z, units).apply(coordinates)), columns);
  }

  private static double[] units(double[][] z) {
    return Stream.of(z)
        .mapToDouble(Vectors::norm)
        .map(norm -> norm < Double.MIN_NORMAL ? 0 : 1 / norm)
        .toArray();
  }

  private static Pseudoinverse<double[], double[]> inverse(double[][] z, double[] units) {
    Matrix scaled =
        Matrix.adoptColumns(
            IntStream.range(0, z.length)
                .mapToObj(j -> Vectors.times(units[j], z[j]))
                .toArray(double[][]::new));
    return Pseudoinverse.of(
        LinearOperator.ofMatrix(
            EuclideanSpace.of(z.length), EuclideanSpace.of(z[0].length), scaled));
  }
}
