package dev.riesz.space.internal;

import dev.riesz.space.Components;

/**
 * Converts between a signal's coefficients and its values at the nodes of a quadrature rule, so
 * that a function can be applied to the signal point by point.
 */
public interface Collocation {
  /** A space whose {@link Components} are coefficients, not values. */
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
