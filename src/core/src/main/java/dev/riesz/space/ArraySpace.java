package dev.riesz.space;

import static dev.riesz.internal.Checks.format;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import dev.riesz.space.internal.Metric;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A space of {@code double[]} of one length, whose entries are its components. A subclass supplies
 * the inner product, as a Gram map and as coordinates.
 */
public abstract class ArraySpace
    implements HilbertSpace<double[]>, Coordinates<double[]>, Components<double[]> {
  static {
    Metric.register(space -> space instanceof ArraySpace arrays ? arrays.metric() : null);
  }

  private final int dimension;

  /** Makes a space of arrays of the given length. */
  protected ArraySpace(int dimension) {
    this.dimension = Checks.atLeast(dimension, 1, "the dimension");
  }

  @Override
  public final int dimension() {
    return dimension;
  }

  @Override
  public final double[] zero() {
    return new double[dimension];
  }

  @Override
  public final double[] combine(double a, double[] x, double b, double[] y) {
    return combineInto(a, x, b, y, zero());
  }

  @Override
  public final double[] combineInto(double a, double[] x, double b, double[] y, double[] target) {
    return Vectors.combine(a, member(x), b, member(y), member(target));
  }

  @Override
  public final double[] scale(double a, double[] x) {
    return a == 1 ? toComponents(x) : Vectors.times(a, member(x));
  }

  @Override
  public final double[] requireMember(double[] x, String name) {
    if (x.length != dimension) {
      throw new IllegalArgumentException(
          format(
              "%s has length %d, but vectors of %s have length %d",
              name, x.length, this, dimension));
    }
    return x;
  }

  final double[] member(double[] x) {
    return requireMember(x, "a vector");
  }

  /**
   * The Gram matrix in sparse parts, or null if this space does not declare it. Callers use {@code
   * Spaces.metric}, which also recognises diagonal Gram matrices.
   */
  @Nullable Metric metric() {
    return null;
  }

  @Override
  public final double[] toComponents(double[] x) {
    return member(x).clone();
  }

  @Override
  public final double[] fromComponents(double[] components) {
    return toComponents(components);
  }

  @Override
  public final Optional<Coordinates<double[]>> coordinates() {
    return Optional.of(this);
  }

  @Override
  public final Optional<Components<double[]>> components() {
    return Optional.of(this);
  }
}
