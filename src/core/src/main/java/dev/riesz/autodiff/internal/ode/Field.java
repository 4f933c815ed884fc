package dev.riesz.autodiff.internal.ode;

import dev.riesz.internal.Sparse;

/** A function of the time and the state, at fixed parameters. */
public interface Field {
  double[] at(double t, double[] x);

  /** Its partial derivatives: by the states, and then by the parameters. */
  Sparse slopes(double t, double[] x);
}
