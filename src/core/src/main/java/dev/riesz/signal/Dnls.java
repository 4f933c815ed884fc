package dev.riesz.signal;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import dev.riesz.linear.Route;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.operator.LinearOperator;
import dev.riesz.solve.GaussNewton;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Problem;
import dev.riesz.solve.Solution;
import dev.riesz.solve.Solver;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Stepan's damped nonlinear least squares: Gauss–Newton on a {@link ModelError}, with the figures
 * by which he judges each step. See Stepan, "Nonlinear approximation in control problems".
 */
public final class Dnls {
  /** Refinement stops at this many frequencies, unless the first grid was larger. */
  private static final int MOST_FREQUENCIES = 1 << 18;

  /** Bounds the changes of grid in one run, in case the poles keep leaving each new grid. */
  private static final int MOST_GRIDS = 30;

  /** The default limit on the iterations on one grid. */
  private static final int MOST_ITERATIONS = 300;

  private final Solver solver;

  /**
   * Makes the method with a trust region, which chooses the damping factor μ. Near the boundary of
   * the set of stable models it also changes the direction of the step, since shortening alone can
   * stall there.
   */
  public Dnls() {
    this(new LevenbergMarquardt().withMaxIterations(MOST_ITERATIONS));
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
   * @param mu μ, the step's length as a share of the full one
   * @param delta δ = ‖y − z‖, the error that no step can remove, to first order
   * @param phi φ = ‖z − ȳ‖, the error that a step can remove; 0 at a stationary point
   * @param rho ρ = (ȳ, z − ȳ)
   * @param nu1 ν₁ = (y, ȳ_next) − (y, z), an error of the linear prediction
   * @param nu2 ν₂ = ‖ȳ_next‖² − ‖z‖², the error of that prediction in the squared norm
   */
  public record Step(
      TransferFunction model,
      TransferFunction next,
      double mu,
      double delta,
      double phi,
      double rho,
      double nu1,
      double nu2) {}

  /**
   * The outcome of a run.
   *
   * @param model the last model, or the best if the run did not converge
   * @param solution its coefficients, its error ‖y − ȳ‖ and the stop reason, from the last grid
   * @param steps the figures of each step
   * @param warnings one warning if no grid within the limit resolves the last model to full
   *     accuracy, and otherwise none
   */
  public record Result(
      TransferFunction model,
      Solution<double[]> solution,
      List<Step> steps,
      List<String> warnings) {}

  /**
   * Minimises the error from its start. Every model on the way is stable. The grid is chosen again
   * when it no longer resolves the model's poles, up to 2¹⁸ frequencies or the size of the first.
   */
  public Result solve(ModelError error) {
    int limit = Math.max(MOST_FREQUENCIES, error.codomain().size());
    List<Supplier<Step>> steps = new ArrayList<>();
    ModelError next = error;
    for (int grids = 1; ; grids++) {
      ModelError current = next;
      boolean last = grids == MOST_GRIDS;
      Function<double[], Optional<ModelError>> finer =
          x -> last || current.resolves(x) ? Optional.empty() : current.regridded(x, limit);
      List<double[]> points = new ArrayList<>();
      // The listener records each point, and ends the run as soon as another grid is due.
      Solution<double[]> solution =
          solver.solve(
              Problem.of(current, current.start())
                  .withListener((x, line) -> points.add(x) && finer.apply(x).isEmpty()));
      for (int k = 1; k < points.size(); k++) {
        int index = k;
        steps.add(
            () ->
                describe(
                    current,
                    points.get(index - 1),
                    points.get(index),
                    solution.history().get(index).stepLength()));
      }
      next = finer.apply(points.get(points.size() - 1)).orElse(null);
      if (next == null) {
        return new Result(
            current.model(solution.point()),
            solution,
            onDemand(steps),
            current.resolves(solution.point())
                ? List.of()
                : List.of(
                    format(
                        "the model's poles need more than %d frequencies, so the error is good to"
                            + " 1e-8 of the signal only. A pole may be running off to 0 or"
                            + " infinity: try fewer poles or more zeros",
                        limit)));
      }
    }
  }

  /**
   * Returns a list that computes each step's figures when they are first read. They cost as much as
   * the step itself, and most callers never read them.
   */
  private static List<Step> onDemand(List<Supplier<Step>> steps) {
    Map<Integer, Step> known = new ConcurrentHashMap<>();
    return new AbstractList<>() {
      @Override
      public Step get(int index) {
        return known.computeIfAbsent(index, k -> steps.get(k).get());
      }

      @Override
      public int size() {
        return steps.size();
      }
    };
  }

  private static Step describe(ModelError error, double[] from, double[] to, double mu) {
    SignalSpace space = error.codomain();
    double[] y = error.target();
    double[] residual = error.apply(from);
    LinearOperator<double[], double[]> sensitivities = error.derivative(from);
    LinearStep<double[], double[]> linear =
        StepOptions.<double[]>exact(Route.DENSE).prepare(sensitivities);

    // The full Gauss–Newton step changes the signal by z − ȳ, to first order.
    double[] move =
        space.scale(-1, sensitivities.apply(linear.equilibrated().solutions(residual).apply(0)));
    double[] model = space.add(y, residual);
    double[] z = space.add(model, move);
    double[] next = space.add(y, error.apply(to));
    double[] predictionError = space.subtract(next, z);
    return new Step(
        error.model(from),
        error.model(to),
        mu,
        space.norm(space.add(residual, move)),
        space.norm(move),
        space.inner(model, move),
        space.inner(y, predictionError),
        space.inner(space.add(next, z), predictionError));
  }
}
