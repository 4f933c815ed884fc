package dev.riesz.space;

/**
 * An isometry between a space and ℝⁿ: the inner product of two vectors is the dot product of their
 * coordinates. Both maps return new objects.
 *
 * @param <V> the type of the vectors
 */
public interface Coordinates<V> {
  /** Returns n. */
  int dimension();

  /** Returns the coordinates of x in the orthonormal basis. */
  double[] toCoordinates(V x);

  /** Returns the vector with these coordinates. */
  V fromCoordinates(double[] coordinates);
}
