package dev.riesz.commons;

import static dev.riesz.internal.Checks.require;

import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.Matrix;
import dev.riesz.solve.Iteration;
import dev.riesz.solve.Problem;
import dev.riesz.solve.Solution;
import dev.riesz.solve.StopReason;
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
  private final LeastSquaresProblem source;
  private final Runnable counter;
  private final EuclideanSpace domain;
  private final EuclideanSpace codomain;
  private Evaluation latest;
  private Evaluation accepted;
  private boolean checkerConverged;

  /** Whether the validator has moved a point since the last accepted step. */
  private boolean constrained;

  private boolean crawling;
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
    this.clamps = new ClampFinder(domain.dimension());
  }

  Problem<double[], double[]> problem() {
    return clamps
        .bound(Problem.of(this, accepted.getPoint().toArray()))
        .withProjection(this::validate)
        .withListener(this::check);
  }

  private double[] validate(double[] x) {
    counter.run();
    latest = source.evaluate(new ArrayRealVector(x));
    double[] validated = latest.getPoint().toArray();
    clamps.see(x, validated);
    constrained |= !Arrays.equals(x, validated);
    return validated;
  }

  /** Whether the validator has shown bounds that {@link #problem} did not yet have. */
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
    checkerConverged =
        iteration.index() > 0
            && checker != null
            && checker.converged(iteration.index(), previous, accepted);
    crawling =
        constrained
            && iteration.index() > 0
            && accepted.getCost() > (1 - 1e-10) * previous.getCost()
            && !hasNewBounds();
    constrained = false;
    return !checkerConverged && !crawling && !hasNewBounds();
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
        codomain.scale(-1, evaluation.getResiduals().toArray()),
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
