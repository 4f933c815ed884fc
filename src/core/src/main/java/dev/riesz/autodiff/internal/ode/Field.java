package dev.riesz.autodiff.internal.ode;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import java.util.concurrent.CancellationException;

/** A vector function of the time and the states, at fixed parameters. */
public interface Field {
  /** The number of its components. */
  int size();

  double[] at(double t, double[] x);

  /**
   * The value at a point off the solution, or NaN if the formula throws there. The integrator chose
   * that point, so the formula is not at fault.
   */
  default double[] probe(double t, double[] x) {
    try {
      return at(t, x);
    } catch (CancellationException e) {
      throw e;
    } catch (RuntimeException e) {
      return Vectors.filled(size(), Double.NaN);
    }
  }

  /** Its partial derivatives by the states and then by the parameters, side by side. */
  Sparse jacobian(double t, double[] x);

  /** The same function with this change added to its parameters. */
  Field shifted(double[] change);
}
