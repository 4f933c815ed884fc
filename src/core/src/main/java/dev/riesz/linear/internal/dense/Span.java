package dev.riesz.linear.internal.dense;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Deadline;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.internal.NonFiniteOperator;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.Coordinates;
import dev.riesz.space.HilbertSpace;
import java.util.ArrayList;
import java.util.List;

/**
 * An orthonormal basis Q for the range of an operator, with A = QR, by modified Gram–Schmidt with
 * reorthogonalisation. It needs only the codomain's inner product, and so serves the small-side
 * route. The {@link Coordinates} that it gives for a vector are those of the vector's projection on
 * the range.
 */
final class Span<V> implements Coordinates<V> {
  /**
   * A pass that keeps more than this fraction of a vector's norm has met little cancellation, and
   * leaves it orthogonal to working precision. This is the test of Daniel, Gragg, Kaufman and
   * Stewart, with its usual value of about 1/√2.
   */
  private static final double KEPT_FRACTION = 0.7;

  /**
   * Two passes normally suffice. A vector that is still shrinking after this many is rounding
   * error, and adds no direction.
   */
  private static final int MOST_PASSES = 4;

  private final HilbertSpace<V> space;

  /** A unit vector for each image that adds a direction. The coordinates beyond them are 0. */
  private final List<V> basis = new ArrayList<>();

  /** The columns of R. */
  private final double[][] columns;

  private Span(HilbertSpace<V> space, int size) {
    this.space = space;
    this.columns = new double[size][size];
  }

  static <U, V> Span<V> ofImages(LinearOperator<U, V> a, Coordinates<U> in) {
    Span<V> span = new Span<>(a.codomain(), in.dimension());
    for (int j = 0; j < in.dimension(); j++) {
      Deadline.checkInSolve();
      span.extend(a.apply(in.fromCoordinates(Vectors.unit(in.dimension(), j))), j);
    }
    return span;
  }

  /** Returns R, whose column j holds the coordinates of the image of basis vector j. */
  Matrix coefficients() {
    return Matrix.ofColumns(columns);
  }

  /** Fills a column of R, and extends the basis unless the image lies in its span to rounding. */
  private void extend(V image, int index) {
    double[] coefficients = columns[index];
    V remainder = space.scale(1, image);
    double imageNorm = space.norm(remainder);
    if (!Double.isFinite(imageNorm)) {
      throw new NonFiniteOperator("the image of basis vector " + index + " has norm " + imageNorm);
    }
    double norm = imageNorm;
    for (int pass = 0;
        pass < MOST_PASSES && norm > EPS * imageNorm && norm >= Double.MIN_NORMAL;
        pass++) {
      double before = norm;
      remainder = orthogonalise(remainder, coefficients);
      norm = space.norm(remainder);
      if (norm > KEPT_FRACTION * before) {
        coefficients[basis.size()] = norm;
        basis.add(space.scale(1 / norm, remainder));
        return;
      }
    }
  }

  /**
   * Subtracts from a vector its part along each basis vector, and adds those parts to the
   * coefficients. The vector may be overwritten.
   */
  private V orthogonalise(V vector, double[] coefficients) {
    V remainder = vector;
    for (int i = 0; i < basis.size(); i++) {
      double c = space.inner(basis.get(i), remainder);
      coefficients[i] += c;
      remainder = space.combineInto(1, remainder, -c, basis.get(i), remainder);
    }
    return remainder;
  }

  @Override
  public int dimension() {
    return columns.length;
  }

  @Override
  public double[] toCoordinates(V x) {
    return Vectors.tabulate(dimension(), i -> i < basis.size() ? space.inner(basis.get(i), x) : 0);
  }

  @Override
  public V fromCoordinates(double[] coordinates) {
    V sum = space.zero();
    for (int i = 0; i < basis.size(); i++) {
      sum = space.combineInto(1, sum, coordinates[i], basis.get(i), sum);
    }
    return sum;
  }
}
