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

/** Writes an operator as a matrix between orthonormal bases: the dense and the small-side route. */
public final class DenseSteps {
  private DenseSteps() {}

  public static <X, Y> MatrixStep<X, Y> dense(LinearOperator<X, Y> a, OptionalDouble tolerance) {
    Coordinates<X> in = Spaces.coordinates(a.domain(), "the dense route");
    Coordinates<Y> out = Spaces.coordinates(a.codomain(), "the dense route");
    return MatrixStep.of(in, out, coordinateMatrix(a, in, out), tolerance, true);
  }

  @SuppressWarnings("unchecked") // an operator is reduced in its own codomain
  public static <X, Y> MatrixStep<X, Y> given(LinearOperator<X, Y> a, OptionalDouble tolerance) {
    QrFactored<Y> parts = (QrFactored<Y>) a;
    Coordinates<X> in = Spaces.coordinates(a.domain(), "the small-side route");
    // Rounding grows with the length of the columns that were reduced.
    OptionalDouble stated =
        tolerance.isEmpty() && a.codomain() instanceof Entrywise<?> entries
            ? OptionalDouble.of(
                MatrixStep.defaultTolerance(
                    (int) Math.min(entries.size(), Integer.MAX_VALUE), in.dimension()))
            : tolerance;
    return MatrixStep.of(in, parts.basis(), parts.coefficients(), stated, true);
  }

  /**
   * Orthonormal coordinates for the range of an operator: the codomain's, or else of a basis that
   * holds the range.
   */
  @SuppressWarnings("unchecked") // an operator is reduced in its own codomain
  public static <X, Y> Coordinates<Y> rangeBasis(LinearOperator<X, Y> a, String purpose) {
    HilbertSpace<Y> out = a.codomain();
    return out.coordinates()
        .orElseGet(
            () ->
                a instanceof QrFactored<?> parts
                    ? ((QrFactored<Y>) parts).basis()
                    : Span.ofImages(a, Spaces.coordinates(a.domain(), purpose)));
  }

  public static <X, Y> MatrixStep<X, Y> smallDomain(
      LinearOperator<X, Y> a, OptionalDouble tolerance) {
    Coordinates<X> in = Spaces.coordinates(a.domain(), "the small-side route");
    Span<Y> range = Span.ofImages(a, in);
    return MatrixStep.of(in, range, range.coefficients(), tolerance, true);
  }

  public static <X, Y> MatrixStep<X, Y> smallCodomain(
      LinearOperator<X, Y> a, OptionalDouble tolerance) {
    Coordinates<Y> out = Spaces.coordinates(a.codomain(), "the small-side route");
    Span<X> range = Span.ofImages(a.adjoint(), out);
    return MatrixStep.of(range, out, range.coefficients().transpose(), tolerance, false);
  }

  /** Singular values above the rank tolerance, with their vectors on demand. */
  @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
  public record Triplets<X, Y>(double[] values, IntFunction<Y> left, IntFunction<X> right) {}

  public static <X, Y> Triplets<X, Y> singularTriplets(LinearOperator<X, Y> a) {
    boolean in = a.domain().coordinates().isPresent(), out = a.codomain().coordinates().isPresent();
    require(
        in || out,
        "a singular system needs coordinates() on one side, but %s and %s have none",
        a.domain(),
        a.codomain());
    return (in && out
            ? dense(a, OptionalDouble.empty())
            : in
                ? smallDomain(a, OptionalDouble.empty())
                : smallCodomain(a, OptionalDouble.empty()))
        .triplets();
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
