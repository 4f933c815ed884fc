package dev.riesz.formula.internal.graph;

/** What a {@link Node} computes from its operands a, b and c. */
public enum Operation {
  /** A number. */
  CONSTANT,
  /** An unknown, which is the same in every row. */
  PARAMETER,
  /** A value for each row. */
  COLUMN,
  ADD,
  SUBTRACT,
  MULTIPLY,
  DIVIDE,
  /** f(a), for a function of one number. */
  UNIVARIATE,
  /** f′(a), where b is f(a). */
  SLOPE,
  /** f(a, b), for a function of two numbers. */
  BIVARIATE,
  /** ∂f/∂a, where c is f(a, b). */
  SLOPE_IN_FIRST,
  /** ∂f/∂b, where c is f(a, b). */
  SLOPE_IN_SECOND,
  /** 1 where a &lt; b, 0 where not, and NaN where either is NaN. */
  LESS,
  /** The same for a ≤ b. */
  AT_MOST,
  /** b where the comparison a holds, c where it fails, and NaN where it is NaN. */
  SELECT
}
