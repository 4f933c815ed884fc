package dev.riesz.linear.internal.dense;

import java.util.function.DoubleFunction;

/** A factored matrix T with at least as many rows as columns. */
interface TallSolver {
  /** Returns ε ↦ (TᵀT + εI)⁻¹Tᵀb, which at 0 is T⁺b. */
  DoubleFunction<double[]> solutions(double[] b);

  /** Returns ε ↦ T(TᵀT + εI)⁻¹c, which at 0 is (Tᵀ)⁺c. */
  DoubleFunction<double[]> transposedSolutions(double[] c);

  int rank();
}
