package dev.riesz.linear.internal.dense;

import java.util.function.DoubleFunction;

/**
 * A factorisation of a matrix T with at least as many rows as columns, which solves least-squares
 * problems with T and with Tᵀ for any damping ε ≥ 0.
 */
interface TallSolver {
  /** Returns ε ↦ (TᵀT + εI)⁻¹Tᵀb, which at 0 is T⁺b. */
  DoubleFunction<double[]> solutions(double[] b);

  /** Returns ε ↦ T(TᵀT + εI)⁻¹c, which at 0 is (Tᵀ)⁺c. */
  DoubleFunction<double[]> transposedSolutions(double[] c);

  int rank();
}
