package dev.riesz.solve;

import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.solve.internal.loop.Settings;
import java.util.function.UnaryOperator;

/**
 * A method of your own, of which you write only the step. Its {@link #solver} runs it in the loop
 * of this library's solvers, which keeps the limits, the listener, the history and the best point,
 * and gives the verdict.
 */
public interface StepMethod {
  /**
   * Begins a run, and returns the map from each point to the next, which may keep the run's state.
   * It must not change its argument. It ends the run by returning that argument, and the loop then
   * judges the point by F and its derivative.
   *
   * <p>Every step is taken, whatever becomes of ‖F‖. One that leads where F has no finite value is
   * halved until it has.
   *
   * @param f the equation, with any loss applied. Its evaluations count towards the limits, and one
   *     at the present point is free. Outside its region of definition its value is NaN.
   */
  <X, Y> UnaryOperator<X> steps(FrechetDifferentiable<X, Y> f);

  /** Returns the solver that takes these steps. It honours a loss, a listener and a noise level. */
  default IterativeSolver<?> solver() {
    return new StepSolver(Settings.DEFAULT, this);
  }
}
