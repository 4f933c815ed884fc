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
 * An orthonormal basis for the range of an operator, by Gram–Schmidt with reorthogonalisation. Its
 * coordinates of a vector are those of the vector's projection on the range.
 */
final class Span<V> implements Coordinates<V> {
  private final HilbertSpace<V> space;

  /** A unit vector for each image that adds a direction. The coordinates beyond them are 0. */
  private final List<V> basis = new ArrayList<>();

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

  /** The images, as columns of coefficients in the basis. */
  Matrix coefficients() {
    return Matrix.ofColumns(columns);
  }

  private void extend(V image, int index) {
    double[] coefficients = columns[index];
    V rest = space.scale(1, image);
    double first = space.norm(rest);
    if (!Double.isFinite(first)) {
      throw new NonFiniteOperator("the image of basis vector " + index + " has norm " + first);
    }
    double norm = first;
    // A pass that keeps most of the norm leaves the rest orthogonal to working precision.
    for (int pass = 0; pass < 4 && norm > EPS * first && norm >= Double.MIN_NORMAL; pass++) {
      double before = norm;
      rest = sweep(rest, coefficients);
      norm = space.norm(rest);
      if (norm > 0.7 * before) {
        coefficients[basis.size()] = norm;
        basis.add(space.scale(1 / norm, rest));
        return;
      }
    }
  }

  /** Takes the basis out of a vector that may be overwritten, and adds up what it took. */
  private V sweep(V vector, double[] coefficients) {
    V rest = vector;
    for (int i = 0; i < basis.size(); i++) {
      double c = space.inner(basis.get(i), rest);
      coefficients[i] += c;
      rest = space.combineInto(1, rest, -c, basis.get(i), rest);
    }
    return rest;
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
