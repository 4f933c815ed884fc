package dev.riesz.space;

/**
 * The entries of a vector as its user knows them, such as parameters or nodal values, with the Gram
 * matrix G for which (x, y) = xᵀGy. Matrices, transposes and bounds refer to components. Every
 * method returns a new object.
 *
 * @param <V> the type of the vectors
 */
public interface Components<V> {
  /** Returns the number of components. */
  int dimension();

  /** Returns the components of x. */
  double[] toComponents(V x);

  /** Returns the vector with these components. */
  V fromComponents(double[] components);

  /** Returns the quadrature weights: Σ wᵢxᵢ is the integral of a sampled function. */
  double[] weights();

  /** Returns Gx. */
  double[] gram(double[] x);

  /** Returns G⁻¹x, the Riesz representative of the functional v ↦ xᵀv. */
  double[] gramInverse(double[] x);

  /**
   * Returns whether the components are separate parameters, each in a unit of its own, so that the
   * norm is only a convention. A solver may then measure its steps in a rescaled norm, wherever
   * that cannot change the answer. The components must also be the space's coordinates.
   */
  default boolean areParameters() {
    return false;
  }
}
