package dev.riesz.solve;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.linear.Route;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.solve.internal.loop.Settings;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Stepper;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Set;

/**
 * The settings that all solvers of this library share. Each {@code with} method returns a changed
 * copy.
 *
 * @param <S> the solver's own type
 */
public abstract class IterativeSolver<S extends IterativeSolver<S>> implements Solver {
  final Settings settings;

  IterativeSolver(Settings settings) {
    this.settings = settings;
  }

  /** A copy of this solver with other settings. */
  abstract S with(Settings changed);

  /**
   * The optional parts of a problem that this solver supports, besides the listener and the noise
   * level, which the loop handles for all.
   */
  abstract Set<Problem.Part> honours();

  /** Sets up the method for one run of the loop. */
  abstract <X, Y> Stepper<X, Y> stepper(SolverLoop<X, Y> loop);

  @Override
  public final <X, Y> Solution<X> solve(FrechetDifferentiable<X, Y> f, X start) {
    return solve(Problem.of(f, start));
  }

  @Override
  public final <X, Y> Solution<X> solve(Problem<X, Y> problem) {
    Set<Problem.Part> honoured = EnumSet.of(Problem.Part.LISTENER, Problem.Part.NOISE_LEVEL);
    honoured.addAll(honours());
    problem.requireOnly(honoured, this);
    SolverLoop<X, Y> loop = new SolverLoop<>(problem, settings);
    return Solution.of(loop.run(stepper(loop)));
  }

  /**
   * Limits the accepted steps. The default is 1,000, or 100,000 for a flow or Landweber's method.
   */
  public final S withMaxIterations(int limit) {
    Checks.atLeast(limit, 0, "the iteration limit");
    return with(
        new Settings(
            limit,
            settings.maxEvaluations(),
            settings.timeLimit(),
            settings.tolerance(),
            settings.route()));
  }

  /** Limits the points at which the solver asks for F. By default only iterations are limited. */
  public final S withMaxEvaluations(int limit) {
    Checks.atLeast(limit, 1, "the evaluation limit");
    return with(
        new Settings(
            settings.maxIterations(),
            limit,
            settings.timeLimit(),
            settings.tolerance(),
            settings.route()));
  }

  /**
   * Limits the running time, which is checked before each evaluation of F and each product with its
   * derivative in a linear solve.
   */
  public final S withTimeLimit(Duration limit) {
    Checks.timeLimit(limit);
    return with(
        new Settings(
            settings.maxIterations(),
            settings.maxEvaluations(),
            limit,
            settings.tolerance(),
            settings.route()));
  }

  /**
   * Sets the relative tolerance, 10⁻¹² by default. The solver stops when the Gauss–Newton
   * correction is below this share of x, or would remove less than this share of F. With 0 it goes
   * on until rounding stops it.
   */
  public final S withTolerance(double tolerance) {
    require(
        tolerance >= 0 && tolerance < 1, "the tolerance must be in [0, 1), but is %s", tolerance);
    return with(
        new Settings(
            settings.maxIterations(),
            settings.maxEvaluations(),
            settings.timeLimit(),
            tolerance,
            settings.route()));
  }

  /** Forces a route for the linear steps. */
  public final S withRoute(Route route) {
    return with(
        new Settings(
            settings.maxIterations(),
            settings.maxEvaluations(),
            settings.timeLimit(),
            settings.tolerance(),
            route));
  }
}
