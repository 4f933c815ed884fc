package dev.riesz.function;

import dev.riesz.autodiff.Real;
import java.util.function.Function;

/** What a formula of a {@link FunctionEquation} can read. It serves one call of that formula. */
public interface Values {
  /** Returns the point at which an equation is evaluated, or in an integrand its variable. */
  double x();

  /** Returns a function or a derivative at {@link #x}, or a number. */
  Real of(Unknown unknown);

  /**
   * Returns a function or a derivative at any point of its interval, infinity included. Outside the
   * interval it is NaN.
   */
  Real at(Unknown function, double point);

  /** The same at a point that may depend on the unknowns. */
  Real at(Unknown function, Real point);

  /**
   * Returns an integral. The integrand gets the values at the variable of integration, and may use
   * these too. It may have a kink, a jump or an integrable singularity at {@link #x} and at both
   * limits.
   */
  Real integral(double from, double to, Function<Values, Real> integrand);
}
