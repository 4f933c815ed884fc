package dev.riesz.commons;

import static dev.riesz.internal.Checks.require;

import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.Matrix;
import dev.riesz.solve.Iteration;
import dev.riesz.solve.Problem;
import dev.riesz.solve.Solution;
import dev.riesz.solve.Solver;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.loop.Refusal;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.Arrays;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresProblem;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresProblem.Evaluation;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.optim.ConvergenceChecker;

/**
 * A Commons Math least-squares problem as a differentiable map, with the state of one run of {@link
 * RieszOptimizer}. The problem's validator becomes the solver's projection, and its convergence
 * checker becomes a listener.
 *
 * <p>Commons Math validates a point and evaluates it in one call. The projection makes that call
 * and keeps the result, which {@link #linearize} then reuses.
 */
final class CommonsModel implements FrechetDifferentiable<double[], double[]> {
  /**
   * The most shortened steps in a row that are kept from the checker, so that it can still end a
   * slow run.
   */
  private static final int MOST_MERGED = 20;

  /** A step counts as shortened if it is below this share of the solver's full step. */
  private static final double NEARLY_FULL_STEP = 0.9;

  /**
   * A residual norm that has fallen to this share cannot be mistaken for convergence, so the
   * checker sees the step even if it was shortened.
   */
  private static final double CLEAR_PROGRESS = 0.7;

  /**
   * A run ends if the validator intervenes in a step that lowers the residual norm by less than
   * this share. Otherwise it could creep along the validator's edge until the evaluations ran out.
   */
  private static final double LEAST_PROGRESS = 1e-10;

  private final LeastSquaresProblem source;
  private final Runnable countEvaluation;
  private final EuclideanSpace domain;
  private final EuclideanSpace codomain;

  /** The most recent evaluation, which may be of a trial point. */
  private Evaluation latest;

  /** The evaluation at the solver's current point. */
  private Evaluation accepted;

  /** The evaluation that the checker saw last. */
  private Evaluation checked;

  private int iterations;

  /** The steps that have been kept from the checker since then. */
  private int merged;

  private boolean checkerConverged;

  /** Whether the validator has moved a point since the last accepted step. */
  private boolean validatorIntervened;

  /** Whether the validator intervened in the last step, which then made next to no progress. */
  private boolean stalledByValidator;

  /** Whether the solver takes a projection. If not, F has no value where the validator objects. */
  private boolean projects = true;

  private final ClampFinder clamps;

  CommonsModel(LeastSquaresProblem source, Runnable countEvaluation) {
    RealVector start = source.getStart();
    require(start != null, "the problem has no start: call LeastSquaresBuilder.start");
    this.source = source;
    this.countEvaluation = countEvaluation;
    this.domain = EuclideanSpace.of(source.getParameterSize());
    this.codomain = EuclideanSpace.of(source.getObservationSize());
    Spaces.requireFinite(domain, start.toArray(), "the start");
    countEvaluation.run();
    this.latest = source.evaluate(start);
    this.accepted = latest;
    this.checked = latest;
    this.clamps = new ClampFinder(domain.dimension());
  }

  /**
   * Runs the solver from the current point, with the bounds found so far. A solver that refuses
   * bounds or a projection is run without them.
   */
  Solution<double[]> solveBy(Solver solver) {
    Problem<double[], double[]> plain =
        Problem.of(this, accepted.getPoint().toArray()).withListener(this::onIteration);
    if (projects) {
      try {
        Solution<double[]> solution =
            solver.solve(clamps.withBounds(plain).withProjection(this::validate));
        if (heldByValidator(solution)) {
          clamps.boundResetsAt(accepted.getPoint().toArray());
        }
        return solution;
      } catch (Refusal e) {
        projects = false;
      }
    }
    return solver.solve(plain);
  }

  /** Evaluates the problem at x, and returns the point that the validator made of x. */
  private double[] validate(double[] x) {
    countEvaluation.run();
    latest = source.evaluate(new ArrayRealVector(x));
    double[] validated = latest.getPoint().toArray();
    if (projects) {
      clamps.observe(
          x,
          validated,
          near -> {
            countEvaluation.run();
            return source.evaluate(new ArrayRealVector(near)).getPoint().toArray();
          });
    }
    validatorIntervened |= !Arrays.equals(x, validated);
    return validated;
  }

  /** Whether the validator has shown bounds that the last run did not yet have. */
  boolean hasNewBounds() {
    return clamps.hasNewBounds();
  }

  private Evaluation evaluationAt(double[] x) {
    if (!Arrays.equals(x, latest.getPoint().toArray())) {
      validate(x);
    }
    return latest;
  }

  /**
   * Takes note of an accepted point, and returns whether the run should go on. It ends when the
   * checker is satisfied, when the validator blocks progress, or to restart with a new bound.
   */
  private boolean onIteration(double[] x, Iteration iteration) {
    Evaluation previous = accepted;
    accepted = evaluationAt(x);
    ConvergenceChecker<Evaluation> checker = source.getConvergenceChecker();
    if (iteration.index() > 0 && checker != null && isShortened(iteration)) {
      merged++;
    } else if (iteration.index() > 0) {
      iterations++;
      checkerConverged = checker != null && checker.converged(iterations, checked, accepted);
      checked = accepted;
      merged = 0;
    }
    stalledByValidator =
        validatorIntervened
            && iteration.index() > 0
            && accepted.getCost() > (1 - LEAST_PROGRESS) * previous.getCost()
            && !hasNewBounds();
    validatorIntervened = false;
    return !checkerConverged && !stalledByValidator && !hasNewBounds();
  }

  /**
   * Returns whether to keep this step from the checker, which then sees it together with the next.
   * A step that the solver has shortened changes little, and would pass for convergence.
   */
  private boolean isShortened(Iteration step) {
    return merged < MOST_MERGED
        && !step.finishing()
        && step.stepLength() < NEARLY_FULL_STEP
        && accepted.getCost() > CLEAR_PROGRESS * checked.getCost();
  }

  /** The accepted steps, as the checker counts them. */
  int iterations() {
    return iterations;
  }

  /**
   * Whether a validator, and not the model, has ended progress. Nothing tells whether such a point
   * is optimal, and Commons Math's contract is to return it.
   */
  boolean heldByValidator(Solution<double[]> solution) {
    return stalledByValidator
        || (validatorIntervened && solution.stopReason() == StopReason.STALLED);
  }

  Evaluation accepted() {
    return accepted;
  }

  boolean checkerConverged() {
    return checkerConverged;
  }

  @Override
  public HilbertSpace<double[]> domain() {
    return domain;
  }

  @Override
  public HilbertSpace<double[]> codomain() {
    return codomain;
  }

  @Override
  public double[] apply(double[] x) {
    return linearize(x).value();
  }

  @Override
  public LinearOperator<double[], double[]> derivative(double[] x) {
    return linearize(x).derivative().get();
  }

  /**
   * Returns F = model − target and its derivative. Commons Math's residual is target − model while
   * its Jacobian is the model's, so the residual is negated. Where the validator moves x, F has no
   * value and is NaN.
   */
  @Override
  public Linearization<double[], double[]> linearize(double[] x) {
    Evaluation evaluation = evaluationAt(x);
    return new Linearization<>(
        codomain.scale(
            Arrays.equals(x, evaluation.getPoint().toArray()) ? -1 : Double.NaN,
            evaluation.getResiduals().toArray()),
        () -> {
          RealMatrix jacobian = evaluation.getJacobian();
          double[][] rows =
              jacobian instanceof Array2DRowRealMatrix plain
                  ? plain.getDataRef()
                  : jacobian.getData();
          return LinearOperator.ofMatrix(domain, codomain, Matrix.ofRows(rows));
        });
  }
}
