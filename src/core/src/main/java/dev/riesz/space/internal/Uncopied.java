package dev.riesz.space.internal;

import dev.riesz.internal.Vectors;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.Components;
import dev.riesz.space.Coordinates;
import dev.riesz.space.OrthonormalSpace;

/**
 * The maps of {@link Components} and {@link Coordinates}, without the copy that those make where a
 * map is the identity. A result may thus be the argument itself, so the caller must either leave
 * the result unchanged or own the argument. In a fit each such copy is a pass over all the data.
 */
@SuppressWarnings("unchecked") // the vectors of an ArraySpace are double[]
public final class Uncopied {
  private Uncopied() {}

  public static <V> double[] toComponents(Components<V> in, V v) {
    return in instanceof ArraySpace space ? member(space, (double[]) v) : in.toComponents(v);
  }

  public static <V> V fromComponents(Components<V> in, double[] x) {
    return in instanceof ArraySpace space ? (V) member(space, x) : in.fromComponents(x);
  }

  public static <V> double[] toCoordinates(Coordinates<V> in, V v) {
    return in instanceof OrthonormalSpace space ? member(space, (double[]) v) : in.toCoordinates(v);
  }

  public static <V> V fromCoordinates(Coordinates<V> in, double[] x) {
    return in instanceof OrthonormalSpace space ? (V) member(space, x) : in.fromCoordinates(x);
  }

  public static double[] gram(Components<?> in, double[] x) {
    return in instanceof OrthonormalSpace ? x : in.gram(x);
  }

  /** Each entry times the square root of its quadrature weight. */
  public static double[] weighted(Components<?> in, double[] x) {
    return in instanceof OrthonormalSpace
        ? x
        : Vectors.product(x, Vectors.map(in.weights(), Math::sqrt));
  }

  private static double[] member(ArraySpace space, double[] x) {
    return space.requireMember(x, "a vector");
  }
}
