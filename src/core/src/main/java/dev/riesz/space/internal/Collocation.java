package dev.riesz.space.internal;

/** The way from a signal's coefficients to its values at the nodes of a quadrature, and back. */
public interface Collocation {
  /** A space whose components are coefficients, not values. */
  interface Source {
    Collocation collocation();
  }

  double[] values(double[] coefficients);

  /**
   * The projection on the space, by the quadrature. It is the adjoint of {@link #values} in the
   * quadrature's weights.
   */
  double[] coefficients(double[] values);

  double[] nodes();
}
