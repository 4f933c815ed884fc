package dev.riesz.signal;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Vectors;
import dev.riesz.linear.Route;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.operator.LinearOperator;
import dev.riesz.solve.GaussNewton;
import dev.riesz.solve.Problem;
import dev.riesz.solve.Solution;
import dev.riesz.solve.Solver;
import java.util.ArrayList;
import java.util.List;

/**
 * Stepan's damped nonlinear least squares: Gauss–Newton on a {@link ModelError}, with the figures
 * by which he judges each step. See Stepan, "Nonlinear approximation in control problems".
 */
public final class Dnls {
  private final Solver solver;

  /** Makes the method with full steps, μ = 1. */
  public Dnls() {
    this(new GaussNewton().withConstantStep(1));
  }

  private Dnls(Solver solver) {
    this.solver = solver;
  }

  /** Fixes the damping factor μ in (0, 1]. A step is then shortened only to stay stable. */
  public Dnls withDamping(double mu) {
    require(mu > 0 && mu <= 1, "the damping factor must be in (0, 1], but is %s", mu);
    return new Dnls(new GaussNewton().withConstantStep(mu));
  }

  /**
   * One step. Here y is the system's signal, ȳ the model's, and z the point nearest to y on the
   * tangent plane of the models at ȳ, so that ‖y − ȳ‖² = δ² + φ².
   *
   * @param model the model before the step
   * @param next the model after it
   * @param delta δ = ‖y − z‖, the error that no step can remove, to first order
   * @param phi φ = ‖z − ȳ‖, the error that a step can remove; 0 at a stationary point
   * @param rho ρ = (ȳ, z − ȳ)
   * @param nu1 ν₁ = (y, ȳ_next) − (y, z), an error of the linear prediction
   * @param nu2 ν₂ = ‖ȳ_next‖² − ‖z‖², another
   */
  public record Step(
      TransferFunction model,
      TransferFunction next,
      double delta,
      double phi,
      double rho,
      double nu1,
      double nu2) {}

  /**
   * The outcome of a run.
   *
   * @param model the last model, or the best if the run did not converge
   * @param solution its coefficients, its error ‖y − ȳ‖ and the stop reason
   * @param steps the figures of each step
   */
  public record Result(TransferFunction model, Solution<double[]> solution, List<Step> steps) {}

  /** Minimises the error from its start. Every model on the way is stable. */
  public Result solve(ModelError error) {
    List<double[]> points = new ArrayList<>();
    Solution<double[]> solution =
        solver.solve(Problem.of(error, error.start()).withListener((x, line) -> points.add(x)));
    List<Step> steps = new ArrayList<>();
    for (int k = 1; k < points.size(); k++) {
      steps.add(describe(error, points.get(k - 1), points.get(k)));
    }
    return new Result(error.model(solution.point()), solution, List.copyOf(steps));
  }

  private static Step describe(ModelError error, double[] from, double[] to) {
    SignalSpace space = error.codomain();
    double[] y = error.target();
    double[] miss = error.apply(from);
    LinearOperator<double[], double[]> sensitivities = error.derivative(from);
    LinearStep<double[], double[]> linear =
        StepOptions.<double[]>exact(Route.DENSE).prepare(sensitivities);
    double[] unitFree =
        Vectors.map(linear.columnNorms().orElseThrow(), norm -> norm == 0 ? 0 : 1 / norm);
    double[] move =
        space.scale(-1, sensitivities.apply(linear.scaled(unitFree).solutions(miss).apply(0)));
    double[] model = space.add(y, miss);
    double[] z = space.add(model, move);
    double[] next = space.add(y, error.apply(to));
    double[] surprise = space.subtract(next, z);
    return new Step(
        error.model(from),
        error.model(to),
        space.norm(space.add(miss, move)),
        space.norm(move),
        space.inner(model, move),
        space.inner(y, surprise),
        space.inner(space.add(next, z), surprise));
  }
}
