package dev.riesz.autodiff.internal.ode;

/**
 * The derivative of one stage of an integration: a step, the crossing of a switch, or the solution
 * of the algebraic equations. It acts on a tangent, which is one array: a change of the states, and
 * then the change of the parameters that caused it.
 */
interface Transition {
  /** Carries a tangent through, in place. */
  void advance(double[] tangent);

  /** Applies the transpose of {@link #advance}, in place. */
  void retreat(double[] adjoint);
}
