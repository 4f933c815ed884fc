package dev.riesz.space;

import dev.riesz.internal.Vectors;
import java.util.Optional;

/**
 * A real Hilbert space whose vectors have type {@code V}.
 *
 * <p>Three methods make a space, and {@code V} may be immutable. The others are derived or
 * optional. Spaces are values: two spaces with the same vectors and inner product should be equal.
 *
 * @param <V> the type of the vectors
 */
public interface HilbertSpace<V> {
  /** Returns the zero vector: a new one, if vectors are mutable. */
  V zero();

  /** Returns a·x + b·y: a new vector, if vectors are mutable. Leaves x and y unchanged. */
  V combine(double a, V x, double b, V y);

  /** Returns the inner product (x, y). */
  double inner(V x, V y);

  /**
   * Returns a·x + b·y, and may overwrite {@code target} to hold it. The target may be x or y; the
   * result aliases no argument but the target.
   */
  default V combineInto(double a, V x, double b, V y, V target) {
    return combine(a, x, b, y);
  }

  /** Returns x + y. */
  default V add(V x, V y) {
    return combine(1, x, 1, y);
  }

  /** Returns x − y. */
  default V subtract(V x, V y) {
    return combine(1, x, -1, y);
  }

  /** Returns a·x. With a = 1 this is a copy. */
  default V scale(double a, V x) {
    return combine(a, x, 0, zero());
  }

  /** Returns ‖x‖, also where (x, x) would overflow or underflow. */
  default double norm(V x) {
    double square = inner(x, x);

    if (Vectors.isSafeSquare(square)) {
      return Math.sqrt(square);
    }
    // Scale x by a power of two, which is exact, to bring its square back into range. An overflow
    // may also show as NaN or as a negative sum, where the terms have both signs.
    double factor = Math.abs(square) < 1 ? 0x1p500 : 0x1p-600;
    V scaled = scale(factor, x);
    return Math.sqrt(inner(scaled, scaled)) / factor;
  }

  /**
   * Returns x if it has the shape of a vector of this space.
   *
   * @throws IllegalArgumentException if it has not; the message calls it {@code name}
   */
  default V requireMember(V x, String name) {
    return x;
  }

  /** Returns orthonormal coordinates, if the space has them. Dense factorisations need them. */
  default Optional<Coordinates<V>> coordinates() {
    return Optional.empty();
  }

  /** Returns the entries as the user knows them, if vectors have such entries. */
  default Optional<Components<V>> components() {
    return Optional.empty();
  }
}
