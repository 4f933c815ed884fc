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
 * One run's view of a Commons Math problem as an operator. That library validates a point and
 * evaluates it in one call, so the projection makes the call and {@link #linearize} finds it done.
 */
final class CommonsModel implements FrechetDifferentiable<double[], double[]> {
  private static final int MOST_MERGED = 20;

  private final LeastSquaresProblem source;
  private final Runnable counter;
  private final EuclideanSpace domain;
  private final EuclideanSpace codomain;
  private Evaluation latest;
  private Evaluation accepted;
  private Evaluation checked;
  private int iterations;
  private int merged;
  private boolean checkerConverged;

  /** Whether the validator has moved a point since the last accepted step. */
  private boolean constrained;

  private boolean crawling;

  /** Whether the solver takes a projection. If not, F has no value where the validator objects. */
  private boolean projects = true;

  private final ClampFinder clamps;

  CommonsModel(LeastSquaresProblem source, Runnable counter) {
    RealVector start = source.getStart();
    require(start != null, "the problem has no start: call LeastSquaresBuilder.start");
    this.source = source;
    this.counter = counter;
    this.domain = EuclideanSpace.of(source.getParameterSize());
    this.codomain = EuclideanSpace.of(source.getObservationSize());
    Spaces.requireFinite(domain, start.toArray(), "the start");
    counter.run();
    this.latest = source.evaluate(start);
    this.accepted = latest;
    this.checked = latest;
    this.clamps = new ClampFinder(domain.dimension());
  }

  Solution<double[]> solveBy(Solver solver) {
    Problem<double[], double[]> plain =
        Problem.of(this, accepted.getPoint().toArray()).withListener(this::check);
    if (projects) {
      try {
        Solution<double[]> solution =
            solver.solve(clamps.bound(plain).withProjection(this::validate));
        if (heldByValidator(solution)) {
          clamps.holdAt(accepted.getPoint().toArray());
        }
        return solution;
      } catch (Refusal e) {
        projects = false;
      }
    }
    return solver.solve(plain);
  }

  private double[] validate(double[] x) {
    counter.run();
    latest = source.evaluate(new ArrayRealVector(x));
    double[] validated = latest.getPoint().toArray();
    if (projects) {
      clamps.see(
          x,
          validated,
          near -> {
            counter.run();
            return source.evaluate(new ArrayRealVector(near)).getPoint().toArray();
          });
    }
    constrained |= !Arrays.equals(x, validated);
    return validated;
  }

  /** Whether the validator has shown bounds that the last run did not yet have. */
  boolean hasNewBounds() {
    return clamps.hasNews();
  }

  private Evaluation evaluationAt(double[] x) {
    if (!Arrays.equals(x, latest.getPoint().toArray())) {
      validate(x);
    }
    return latest;
  }

  private boolean check(double[] x, Iteration iteration) {
    Evaluation previous = accepted;
    accepted = evaluationAt(x);
    ConvergenceChecker<Evaluation> checker = source.getConvergenceChecker();
    if (iteration.index() > 0 && checker != null && isHeldBack(iteration)) {
      merged++;
    } else if (iteration.index() > 0) {
      iterations++;
      checkerConverged = checker != null && checker.converged(iterations, checked, accepted);
      checked = accepted;
      merged = 0;
    }
    crawling =
        constrained
            && iteration.index() > 0
            && accepted.getCost() > (1 - 1e-10) * previous.getCost()
            && !hasNewBounds();
    constrained = false;
    return !checkerConverged && !crawling && !hasNewBounds();
  }

  /**
   * A step that the solver has kept short would pass for convergence, so a checker sees it together
   * with the next.
   */
  private boolean isHeldBack(Iteration step) {
    return merged < MOST_MERGED
        && !step.finishing()
        && step.stepLength() < 0.9
        && accepted.getCost() > 0.7 * checked.getCost();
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
    return crawling || (constrained && solution.stopReason() == StopReason.STALLED);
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

  /** Their residual is target − model, but their Jacobian is the model's, so F is its negative. */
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
