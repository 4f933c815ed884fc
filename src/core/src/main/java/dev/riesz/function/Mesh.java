package dev.riesz.function;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A finite interval, cut into pieces. Immutable. */
public final class Mesh {
  private final double[] breaks;

  private Mesh(double[] breaks) {
    this.breaks = breaks;
  }

  /** Returns the mesh with these ends of its pieces, which must rise. */
  public static Mesh of(double... breaks) {
    Checks.atLeast(breaks.length, 2, "the number of breaks");
    double[] own = Vectors.map(Checks.finite(breaks, "breaks"), x -> x + 0.0); // −0 becomes 0
    for (int k = 1; k < own.length; k++) {
      if (!(own[k] > own[k - 1])) {
        throw new IllegalArgumentException(
            Checks.format("the breaks must rise, but %s follows %s", own[k], own[k - 1]));
      }
    }
    require(Double.isFinite(own[own.length - 1] - own[0]), "the length of a mesh must be finite");
    return new Mesh(own);
  }

  /** Returns the mesh of equal pieces from a to b. */
  public static Mesh uniform(double a, double b, int pieces) {
    Checks.atLeast(pieces, 1, "the number of pieces");
    require(Double.isFinite(b - a), "a mesh must be finite, but this is from %s to %s", a, b);
    return of(Vectors.tabulate(pieces + 1, k -> k == pieces ? b : a + (b - a) * k / pieces));
  }

  /** Returns the number of pieces. */
  public int pieces() {
    return breaks.length - 1;
  }

  /** Returns the left end of piece k. For k = {@link #pieces} it is the right end of the mesh. */
  public double breakAt(int k) {
    return breaks[k];
  }

  /** Returns a copy of all breaks, with both ends. */
  public double[] breaks() {
    return breaks.clone();
  }

  /** Returns the length of piece k. */
  public double length(int k) {
    return breaks[k + 1] - breaks[k];
  }

  /**
   * Returns the piece that holds x, or else the nearest. A break belongs to the piece on its right.
   */
  public int pieceAt(double x) {
    int found = Arrays.binarySearch(breaks, x + 0.0);
    return Math.max(0, Math.min(pieces() - 1, found >= 0 ? found : -found - 2));
  }

  /** Returns the place of x in piece k, from −1 at its left end to 1 at its right. */
  public double local(int k, double x) {
    return ((x - breaks[k]) - (breaks[k + 1] - x)) / length(k);
  }

  /** Returns the point of piece k whose place is t: the inverse of {@link #local}. */
  public double point(int k, double t) {
    return t < 0 ? breaks[k] + (1 + t) / 2 * length(k) : breaks[k + 1] - (1 - t) / 2 * length(k);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Mesh mesh && Arrays.equals(breaks, mesh.breaks);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(breaks);
  }

  @Override
  public String toString() {
    return Checks.format("Mesh(%s to %s, %d pieces)", breaks[0], breaks[pieces()], pieces());
  }
}
