package dev.riesz.signal;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Polynomials;
import dev.riesz.internal.Vectors;

/** Which signal of a stable system is compared. */
public enum Response {
  /** The impulse response, whose L² norm is the H₂ norm. The system must be strictly proper. */
  IMPULSE,
  /** The transient of the step response: its own final value minus the response. */
  STEP;

  /** Returns the Laplace transform of this signal of a stable system. */
  public TransferFunction of(TransferFunction system) {
    return transform(system, "the system");
  }

  /** Returns the same as {@link #of}, and calls the system by this name in an error message. */
  TransferFunction transform(TransferFunction system, String name) {
    system.requireStable(name);
    double[] bottom = system.denominator();
    double[] top = Polynomials.pad(system.numerator(), bottom.length);
    if (this == IMPULSE) {
      require(
          top[0] == 0,
          "%s is not strictly proper, so its impulse response is not in L2: the numerator of %s"
              + " must have a lower degree than the denominator",
          name,
          system);
      return system;
    }
    // (G(0) − G(s))/s: the constant terms cancel, and leaving them out divides by s.
    return TransferFunction.of(
        Vectors.tabulate(Math.max(1, system.order()), k -> system.gain() * bottom[k] - top[k]),
        bottom);
  }
}
