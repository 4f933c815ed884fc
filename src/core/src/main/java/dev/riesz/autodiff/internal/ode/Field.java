package dev.riesz.autodiff.internal.ode;

import dev.riesz.internal.Sparse;

/** A vector function of the time and the states, at fixed parameters. */
public interface Field {
  /** The number of its components. */
  int size();

  double[] at(double t, double[] x);

  /** Its partial derivatives by the states and then by the parameters, side by side. */
  Sparse jacobian(double t, double[] x);

  /** The same function with this change added to its parameters. */
  Field shifted(double[] change);
}
