package dev.riesz.laws;

/** A law that the kit checks. */
public enum Law {
  /** Every operation returns, and its result is finite. */
  FINITE,
  /** No operation changes an argument, other than the target of an in-place form. */
  ARGUMENTS_UNCHANGED,
  /** A result is not changed by later calls, and the same call gives the same result again. */
  RESULTS_KEPT,
  /** The in-place forms equal the pure ones, also where the target is an argument. */
  IN_PLACE,
  /** The vector-space axioms; {@code add}, {@code subtract} and {@code scale} agree with them. */
  VECTOR_SPACE,
  /** (x, x) &gt; 0 for x ≠ 0, and ‖x‖² = (x, x). */
  POSITIVITY,
  /** (x, y) = (y, x). */
  SYMMETRY,
  /** (ax + by, z) = a(x, z) + b(y, z). */
  BILINEARITY,
  /** Coordinates are invertible, and turn the inner product into the dot product. */
  ISOMETRY,
  /** Coordinate i of x is (x, eᵢ), and the squares of these sum to ‖x‖². */
  PARSEVAL,
  /** Components are linear and invertible, (x, y) = xᵀGy, and G⁻¹ inverts G. */
  COMPONENTS,
  /** Operators that belong together have matching spaces. */
  SPACES,
  /** A(ax + by) = aAx + bAy, and likewise for A*. */
  LINEARITY,
  /** (Ax, y) = (x, A*y). */
  ADJOINT,
  /** The matrix behind an operator maps the components of x to those of Ax. */
  MATRIX,
  /** AA⁺A = A. */
  PENROSE_1,
  /** A⁺AA⁺ = A⁺. */
  PENROSE_2,
  /** AA⁺ is self-adjoint. */
  PENROSE_3,
  /** A⁺A is self-adjoint. */
  PENROSE_4,
  /** A⁺y is the least-squares solution of Ax = y that has the least norm. */
  LEAST_NORM,
  /** (A⁺)⁺ = A: Ax is the least-squares solution of A⁺y = x that has the least norm. */
  INVOLUTION,
  /** (A*)⁺ = (A⁺)*: (A⁺)*x is the least-squares solution of A*y = x that has the least norm. */
  ADJOINT_COMMUTES,
  /** P² = P. */
  IDEMPOTENT,
  /** (Px, y) = (x, Py). */
  SELF_ADJOINT,
  /** P + Q = I. */
  COMPLEMENTARY,
  /** F(x + hv) − F(x) − hF′(x)v vanishes faster than h: as h² where F is smooth. */
  TAYLOR,
  /** F′(x) stays valid after later calls, and does not depend on earlier ones. */
  DERIVATIVE_KEPT,
  /** {@code linearize} agrees with {@code apply} and {@code derivative}. */
  LINEARIZATION
}
