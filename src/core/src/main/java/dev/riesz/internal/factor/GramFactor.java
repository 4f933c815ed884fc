package dev.riesz.internal.factor;

import dev.riesz.internal.Sparse;

/** A square matrix R with RᵀR = G. Each method returns a new array. */
public interface GramFactor {
  /** Rx. */
  double[] times(double[] x);

  /** R⁻¹c. */
  double[] divide(double[] c);

  /** R⁻ᵀg. */
  double[] divideTransposed(double[] g);

  Sparse toSparse();
}
