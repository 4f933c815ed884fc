package dev.riesz.space;

import dev.riesz.internal.Vectors;

/** An array space whose components are already orthonormal coordinates, so that G = I. */
public abstract class OrthonormalSpace extends ArraySpace {
  /** Makes a space of arrays of the given length. */
  protected OrthonormalSpace(int dimension) {
    super(dimension);
  }

  @Override
  public final double inner(double[] x, double[] y) {
    return Vectors.dot(member(x), member(y));
  }

  @Override
  public final double[] toCoordinates(double[] x) {
    return toComponents(x);
  }

  @Override
  public final double[] fromCoordinates(double[] coordinates) {
    return toComponents(coordinates);
  }

  @Override
  public final double[] weights() {
    return Vectors.filled(dimension(), 1);
  }

  @Override
  public final double[] gram(double[] x) {
    return toComponents(x);
  }

  @Override
  public final double[] gramInverse(double[] x) {
    return toComponents(x);
  }
}
