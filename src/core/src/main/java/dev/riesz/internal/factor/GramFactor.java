package dev.riesz.internal.factor;

import dev.riesz.internal.Sparse;

/**
 * A factor of a Gram matrix G: a square matrix R with RᵀR = G. It maps the components x of a vector
 * to orthonormal coordinates Rx. Each method returns a new array.
 */
public interface GramFactor {
  /** Rx. */
  double[] times(double[] x);

  /** R⁻¹c. */
  double[] divide(double[] c);

  /** R⁻ᵀg. */
  double[] divideTransposed(double[] g);

  /** The entries of R. */
  Sparse toSparse();
}
