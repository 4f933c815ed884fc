package dev.riesz.commons;

import dev.riesz.solve.IterativeSolver;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Solution;
import dev.riesz.solve.StopReason;
import org.apache.commons.math3.exception.ConvergenceException;
import org.apache.commons.math3.exception.util.DummyLocalizable;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresOptimizer;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresProblem;

/**
 * Stands in for Commons Math's {@code LevenbergMarquardtOptimizer}. It honours the problem's
 * weights, convergence checker, parameter validator, lazy evaluation and limits. A validator that
 * clamps parameters is recognised as bounds, so that the result is the optimum within them.
 */
public final class RieszOptimizer implements LeastSquaresOptimizer {
  private final IterativeSolver<?> solver;

  /** Makes an optimizer that runs {@link LevenbergMarquardt}. */
  public RieszOptimizer() {
    this(new LevenbergMarquardt());
  }

  /** Makes an optimizer that runs this solver, under the limits of each problem. */
  public RieszOptimizer(IterativeSolver<?> solver) {
    this.solver = solver;
  }

  /**
   * Solves the problem. As in Commons Math, iterations count the points at which the model was
   * linearised, and a checker can end the run early but cannot prolong it.
   *
   * @throws org.apache.commons.math3.exception.TooManyEvaluationsException at the problem's limit
   * @throws org.apache.commons.math3.exception.TooManyIterationsException at the problem's limit
   * @throws ConvergenceException on a stall, a non-finite model or an interrupt, with the cause
   */
  @Override
  @SuppressWarnings("deprecation") // the interface hands out the deprecated Incrementor
  public Optimum optimize(LeastSquaresProblem problem) {
    org.apache.commons.math3.util.Incrementor iterations = problem.getIterationCounter();
    org.apache.commons.math3.util.Incrementor evaluations = problem.getEvaluationCounter();
    CommonsModel model = new CommonsModel(problem, evaluations::incrementCount);
    iterations.incrementCount();
    IterativeSolver<?> limited = solver.withMaxEvaluations(evaluations.getMaximalCount());
    Solution<double[]> solution;
    int steps = 0;
    // The solver restarts whenever the validator reveals a new bound. The evaluation counter throws
    // at its limit, so the loop ends.
    do {
      solution = model.solveBy(limited.withMaxIterations(iterations.getMaximalCount() - steps));
      steps += solution.iterations();
    } while (!solution.converged() && !model.checkerConverged() && model.hasNewBounds());
    iterations.incrementCount(Math.max(0, steps - 1));
    if (solution.stopReason() == StopReason.LIMIT_REACHED) {
      // Push the exhausted counter past its limit, so that it throws the problem's own exception.
      if (steps >= iterations.getMaximalCount()) {
        iterations.incrementCount();
      }
      evaluations.incrementCount();
    }
    // Commons Math returns a point where the cost has levelled off, though parameters still grow.
    boolean levelled = solution.stopReason() == StopReason.DIVERGED;
    if (!solution.converged()
        && !levelled
        && !model.checkerConverged()
        && !model.heldByValidator(solution)) {
      throw new ConvergenceException(new DummyLocalizable("{0}"), solution.toString());
    }
    return new CommonsOptimum(
        model.accepted(), evaluations.getCount(), Math.max(1, model.iterations()));
  }
}
