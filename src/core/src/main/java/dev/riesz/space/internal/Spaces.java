package dev.riesz.space.internal;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.space.Components;
import dev.riesz.space.Coordinates;
import dev.riesz.space.GridSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.OrthonormalSpace;
import dev.riesz.space.ProductSpace;
import dev.riesz.space.WeightedSpace;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Checks and small operations on spaces. A check takes the purpose for which something is needed,
 * so that its message can say why. {@link Components} are the entries of a vector as the user knows
 * them, and {@link Coordinates} its coefficients in an orthonormal basis.
 */
public final class Spaces {
  /** The relative difference that rounding may leave between two forms of a diagonal product. */
  private static final double ROUNDING = 8 * EPS;

  private Spaces() {}

  public static <V> Components<V> components(HilbertSpace<V> space, String purpose) {
    return space.components().orElseThrow(() -> missing(space, "components", purpose));
  }

  public static <V> Coordinates<V> coordinates(HilbertSpace<V> space, String purpose) {
    return space.coordinates().orElseThrow(() -> missing(space, "coordinates", purpose));
  }

  private static IllegalArgumentException missing(
      HilbertSpace<?> space, String what, String purpose) {
    return new IllegalArgumentException(
        format("%s needs a space with %s(), but %s has none", purpose, what, space));
  }

  /**
   * Whether the class of the space shows that vectors are arrays whose Gram matrix is the diagonal
   * of their weights. {@link #hasDiagonalGram} tests any other space.
   */
  public static boolean isDiagonal(HilbertSpace<?> space) {
    return space instanceof OrthonormalSpace
        || space instanceof WeightedSpace
        || (space instanceof GridSpace functions && functions.equals(functions.grid().l2()));
  }

  /**
   * Whether the Gram matrix G is diagonal. It is taken to be so if G times a random vector equals
   * that vector times the row sums of G, entry by entry.
   */
  public static boolean hasDiagonalGram(Components<?> entries) {
    if (entries instanceof OrthonormalSpace) {
      return true;
    }
    double[] weights = entries.gram(Vectors.filled(entries.dimension(), 1)),
        probe = new SplittableRandom(1).doubles(weights.length, 1, 2).toArray(),
        image = entries.gram(probe);
    return IntStream.range(0, probe.length)
        .allMatch(i -> Math.abs(image[i] - weights[i] * probe[i]) <= ROUNDING * image[i]);
  }

  /** The absolute values of a vector's components, or its norm alone if it has none. */
  public static <V> double[] magnitudes(HilbertSpace<V> space, V v) {
    Components<V> in = space.components().orElse(null);
    return in == null ? new double[] {space.norm(v)} : Vectors.abs(Uncopied.toComponents(in, v));
  }

  /**
   * Multiplies each component of v by a random factor of either sign and of magnitude ½ to 1½.
   * Returns v itself if the space has no components.
   */
  public static <V> V randomlyScaled(HilbertSpace<V> space, V v, SplittableRandom random) {
    return space
        .components()
        .map(c -> c.fromComponents(Vectors.randomlyScaled(c.toComponents(v), random)))
        .orElse(v);
  }

  public static void requireEqual(HilbertSpace<?> first, HilbertSpace<?> second, String purpose) {
    require(
        first.equals(second),
        "%s needs equal spaces, but %s differs from %s",
        purpose,
        first,
        second);
  }

  /** Returns x, which must be a vector of the space with a finite norm. */
  public static <V> V requireFinite(HilbertSpace<V> space, V x, String name) {
    if (!Double.isFinite(space.norm(space.requireMember(x, name)))) {
      throw new IllegalArgumentException(name + " must be finite, but " + whereNonFinite(space, x));
    }
    return x;
  }

  /** Names the first component of x that is NaN or infinite, or else its norm. */
  public static <V> String whereNonFinite(HilbertSpace<V> space, V x) {
    double[] entries = space.components().map(c -> c.toComponents(x)).orElse(new double[0]);
    int i = Vectors.firstNonFinite(entries);
    return i < 0 ? "its norm is " + space.norm(x) : "its component " + i + " is " + entries[i];
  }

  /**
   * A pseudo-random vector, the same at each call, which almost surely has a part in every
   * direction.
   */
  public static <V> V random(HilbertSpace<V> space, String purpose) {
    SplittableRandom random = new SplittableRandom(1);
    IntFunction<double[]> draw = n -> random.doubles(n, -1, 1).toArray();
    // Coordinates can cost a factorisation, so components come first.
    return space
        .components()
        .map(c -> c.fromComponents(draw.apply(c.dimension())))
        .orElseGet(
            () -> {
              Coordinates<V> basis = coordinates(space, purpose);
              return basis.fromCoordinates(draw.apply(basis.dimension()));
            });
  }

  /** The {@link Metric} of a space with components, or null if it is not known to be sparse. */
  public static @Nullable Metric metric(HilbertSpace<?> space) {
    Components<?> entries = space.components().orElseThrow();
    if (isDiagonal(space)) {
      return Metric.ofWeights(entries.weights());
    }
    Metric known = Metric.declaredBy(space);
    if (known != null) {
      return known;
    }
    if (space instanceof ProductSpace<?, ?> product) {
      Metric a = metric(product.first()), b = metric(product.second());
      return a == null || b == null ? null : a.with(b);
    }
    return hasDiagonalGram(entries)
        ? Metric.ofWeights(entries.gram(Vectors.filled(entries.dimension(), 1)))
        : null;
  }
}
