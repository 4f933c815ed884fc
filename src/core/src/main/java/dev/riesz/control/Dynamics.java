package dev.riesz.control;

import static dev.riesz.internal.Checks.format;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.internal.Checks;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.space.EuclideanSpace;
import java.util.Arrays;
import java.util.function.IntFunction;

/** One step of a controlled system, x[j+1] = fⱼ(x[j], u[j]). Immutable. */
public final class Dynamics {
  /** A step as a formula, which is differentiated automatically. */
  @FunctionalInterface
  public interface Formula {
    /** Returns x[j+1]. */
    Real[] next(int j, Real[] x, Real[] u);
  }

  /** The right side of x′ = f(t, x, u). */
  @FunctionalInterface
  public interface Rate {
    /** Returns x′. */
    Real[] at(double t, Real[] x, Real[] u);
  }

  /**
   * A step, or its derivative, in plain numbers.
   *
   * @param <R> the type of the result
   */
  @FunctionalInterface
  public interface Plain<R> {
    /** Returns the result for step j. It may overwrite x and u. */
    R at(int j, double[] x, double[] u);
  }

  final int states;
  final int controls;

  /**
   * The weight of one step's controls in the inner product: the step's length in time, or 1 for
   * discrete dynamics.
   */
  final double weight;

  /** Gives step j as a map whose argument is the state followed by the controls. */
  final IntFunction<FrechetDifferentiable<double[], double[]>> step;

  private Dynamics(
      int states,
      int controls,
      double weight,
      IntFunction<FrechetDifferentiable<double[], double[]>> step) {
    this.states = Checks.atLeast(states, 1, "the number of states");
    this.controls = Checks.atLeast(controls, 1, "the number of controls");
    this.weight = Checks.positive(weight, "the time step");
    this.step = step;
  }

  /** Returns discrete dynamics from a formula. Its controls lie in a Euclidean space. */
  public static Dynamics of(int states, int controls, Formula formula) {
    return of(states, controls, 1, formula);
  }

  private static Dynamics of(int states, int controls, double weight, Formula formula) {
    return new Dynamics(
        states,
        controls,
        weight,
        j ->
            Autodiff.forward(
                EuclideanSpace.of(states + controls),
                EuclideanSpace.of(states),
                z ->
                    formula.next(
                        j, Arrays.copyOf(z, states), Arrays.copyOfRange(z, states, z.length))));
  }

  /**
   * Returns discrete dynamics with a derivative by hand. Row i of the Jacobian holds the partial
   * derivatives of component i of x[j+1]: by the states, and then by the controls.
   */
  public static Dynamics ofJacobian(
      int states, int controls, Plain<double[]> next, Plain<double[][]> jacobian) {
    return new Dynamics(
        states,
        controls,
        1,
        j ->
            FrechetDifferentiable.ofJacobian(
                EuclideanSpace.of(states + controls),
                EuclideanSpace.of(states),
                z -> next.at(j, Arrays.copyOf(z, states), Arrays.copyOfRange(z, states, z.length)),
                z ->
                    jacobian.at(
                        j, Arrays.copyOf(z, states), Arrays.copyOfRange(z, states, z.length))));
  }

  /**
   * Returns Euler steps of length h from t = 0. Controls are held over a step, and lie in L²(0, T).
   */
  public static Dynamics euler(int states, int controls, double h, Rate rate) {
    return of(states, controls, h, (j, x, u) -> plusScaled(x, h, rate.at(j * h, x.clone(), u)));
  }

  /** As {@link #euler}, with the classical fourth-order Runge–Kutta step. */
  public static Dynamics rk4(int states, int controls, double h, Rate rate) {
    return of(
        states,
        controls,
        h,
        (j, x, u) -> {
          Real[] k1 = rate.at(j * h, x.clone(), u.clone());
          Real[] k2 = rate.at((j + 0.5) * h, plusScaled(x, h / 2, k1), u.clone());
          Real[] k3 = rate.at((j + 0.5) * h, plusScaled(x, h / 2, k2), u.clone());
          Real[] k4 = rate.at((j + 1) * h, plusScaled(x, h, k3), u);
          return plusScaled(x, h / 6, plusScaled(plusScaled(k1, 1, k4), 2, plusScaled(k2, 1, k3)));
        });
  }

  /** Returns x + h·rate. */
  private static Real[] plusScaled(Real[] x, double h, Real[] rate) {
    if (rate.length != x.length) {
      throw new IllegalArgumentException(
          format("the rate has %d components, but there are %d states", rate.length, x.length));
    }
    Real[] next = new Real[x.length];
    for (int i = 0; i < next.length; i++) {
      next[i] = x[i].plus(rate[i].times(h));
    }
    return next;
  }

  /** Returns the equation for the controls that lead from one state to another in so many steps. */
  public Steering steering(double[] from, double[] to, int steps) {
    return new Steering(this, from, to, steps);
  }
}
