package dev.riesz.linear.internal.dense;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Deadline;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.operator.internal.Entries;
import dev.riesz.operator.internal.Entrywise;
import dev.riesz.operator.internal.QrFactored;
import dev.riesz.space.Components;
import dev.riesz.space.Coordinates;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.OrthonormalSpace;
import dev.riesz.space.internal.Spaces;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;

/**
 * Makes the steps of the dense and the small-side route. Both write the operator as a matrix
 * between orthonormal bases, where the adjoint is the transpose and the norms are Euclidean, and
 * leave its factorisation to {@link MatrixStep}. The dense route takes both bases from the spaces'
 * {@link Coordinates}. The small-side route takes one from the smaller space, and builds the other
 * from the images of that basis.
 */
public final class DenseSteps {
  private DenseSteps() {}

  /** Returns the step for an operator between two spaces with coordinates. */
  public static <X, Y> MatrixStep<X, Y> dense(LinearOperator<X, Y> a, OptionalDouble tolerance) {
    Coordinates<X> in = Spaces.coordinates(a.domain(), "the dense route");
    Coordinates<Y> out = Spaces.coordinates(a.codomain(), "the dense route");
    return MatrixStep.of(in, out, coordinateMatrix(a, in, out), tolerance, /* spansDomain= */ true);
  }

  /** Returns the step for an operator that is {@link QrFactored}, from its small factor R. */
  @SuppressWarnings("unchecked") // the basis of a QrFactored operator lies in its codomain
  public static <X, Y> MatrixStep<X, Y> ofQrFactored(
      LinearOperator<X, Y> a, OptionalDouble tolerance) {
    QrFactored<Y> parts = (QrFactored<Y>) a;
    Coordinates<X> in = Spaces.coordinates(a.domain(), "the small-side route");
    // R carries the rounding errors of factoring the long columns of A, so the default tolerance
    // is that for the size of A and not of R.
    OptionalDouble effectiveTolerance =
        tolerance.isEmpty() && a.codomain() instanceof Entrywise<?> entries
            ? OptionalDouble.of(
                MatrixStep.defaultTolerance(
                    (int) Math.min(entries.size(), Integer.MAX_VALUE), in.dimension()))
            : tolerance;
    return MatrixStep.of(
        in, parts.basis(), parts.coefficients(), effectiveTolerance, /* spansDomain= */ true);
  }

  /**
   * Returns orthonormal coordinates that cover the range of an operator: those of the codomain if
   * it has any, and otherwise those of a subspace that contains the range.
   */
  @SuppressWarnings("unchecked") // the basis of a QrFactored operator lies in its codomain
  public static <X, Y> Coordinates<Y> rangeBasis(LinearOperator<X, Y> a, String purpose) {
    HilbertSpace<Y> out = a.codomain();
    return out.coordinates()
        .orElseGet(
            () ->
                a instanceof QrFactored<?> parts
                    ? ((QrFactored<Y>) parts).basis()
                    : Span.ofImages(a, Spaces.coordinates(a.domain(), purpose)));
  }

  /** Returns the step from A = QR, by Gram–Schmidt on the images of the domain's basis. */
  public static <X, Y> MatrixStep<X, Y> smallDomain(
      LinearOperator<X, Y> a, OptionalDouble tolerance) {
    Coordinates<X> in = Spaces.coordinates(a.domain(), "the small-side route");
    Span<Y> range = Span.ofImages(a, in);
    return MatrixStep.of(in, range, range.coefficients(), tolerance, /* spansDomain= */ true);
  }

  /** Returns the step from A* = QR, by Gram–Schmidt on the images of the codomain's basis. */
  public static <X, Y> MatrixStep<X, Y> smallCodomain(
      LinearOperator<X, Y> a, OptionalDouble tolerance) {
    Coordinates<Y> out = Spaces.coordinates(a.codomain(), "the small-side route");
    Span<X> range = Span.ofImages(a.adjoint(), out);
    return MatrixStep.of(
        range, out, range.coefficients().transpose(), tolerance, /* spansDomain= */ false);
  }

  /** Singular values above the rank tolerance, with their vectors on demand. */
  @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
  public record Triplets<X, Y>(double[] values, IntFunction<Y> left, IntFunction<X> right) {}

  /** Returns the singular value decomposition, cut off at the default rank tolerance. */
  public static <X, Y> Triplets<X, Y> singularTriplets(LinearOperator<X, Y> a) {
    boolean in = a.domain().coordinates().isPresent(), out = a.codomain().coordinates().isPresent();
    require(
        in || out,
        "a singular system needs coordinates() on one side, but %s and %s have none",
        a.domain(),
        a.codomain());
    OptionalDouble byDefault = OptionalDouble.empty();
    if (in && out) {
      return dense(a, byDefault).triplets();
    }
    return (in ? smallDomain(a, byDefault) : smallCodomain(a, byDefault)).triplets();
  }

  /** The matrix of A in orthonormal coordinates, where the adjoint is the transpose. */
  private static <X, Y> Matrix coordinateMatrix(
      LinearOperator<X, Y> a, Coordinates<X> in, Coordinates<Y> out) {
    Optional<Matrix> given =
        a.matrix()
            .or(
                () ->
                    Optional.ofNullable(Entries.sparse(a))
                        .map(entries -> Matrix.ofColumns(entries.toColumns())));
    if (given.isEmpty()) {
      return in.dimension() <= out.dimension()
          ? byProducts(a, in, out)
          : byProducts(a.adjoint(), out, in).transpose();
    }
    Matrix matrix = given.get();
    if (!(a.codomain() instanceof OrthonormalSpace)) {
      Components<Y> entries = Spaces.components(a.codomain(), "an operator with a matrix");
      matrix = mapColumns(matrix, column -> out.toCoordinates(entries.fromComponents(column)));
    }
    if (!(a.domain() instanceof OrthonormalSpace)) {
      // A row is a functional, so it takes the coordinates of its Riesz representative.
      Components<X> entries = Spaces.components(a.domain(), "an operator with a matrix");
      matrix =
          mapColumns(
                  matrix.transpose(),
                  row -> in.toCoordinates(entries.fromComponents(entries.gramInverse(row))))
              .transpose();
    }
    return matrix;
  }

  /** Builds the matrix column by column, by applying A to each basis vector. */
  private static <X, Y> Matrix byProducts(
      LinearOperator<X, Y> a, Coordinates<X> in, Coordinates<Y> out) {
    double[][] columns = new double[in.dimension()][];
    Arrays.setAll(
        columns,
        j -> {
          Deadline.checkInSolve();
          return out.toCoordinates(a.apply(in.fromCoordinates(Vectors.unit(columns.length, j))));
        });
    return Matrix.ofColumns(columns);
  }

  private static Matrix mapColumns(Matrix matrix, UnaryOperator<double[]> map) {
    double[][] columns = matrix.toColumns();
    Arrays.setAll(columns, j -> map.apply(columns[j]));
    return Matrix.ofColumns(columns);
  }
}
