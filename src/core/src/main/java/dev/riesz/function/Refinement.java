package dev.riesz.function;

import static dev.riesz.internal.Checks.require;

import dev.riesz.function.internal.refinement.Refiner;
import dev.riesz.internal.Checks;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Solver;
import java.time.Duration;

/**
 * Solves a {@link FunctionEquation} on meshes of its own choice, until an estimate of the true
 * error meets the tolerance. It converges only then. Immutable.
 */
public final class Refinement {
  private final Solver solver;
  private final double tolerance;
  private final int maxUnknowns;
  private final Duration timeLimit;

  /** Makes the refinement around {@link LevenbergMarquardt}. */
  public Refinement() {
    this(new LevenbergMarquardt());
  }

  /** Makes the refinement around a solver, which must end with a root where it finds one. */
  public Refinement(Solver solver) {
    this(solver, 1e-10, 200_000, Duration.ofMinutes(1));
  }

  private Refinement(Solver solver, double tolerance, int maxUnknowns, Duration timeLimit) {
    this.solver = solver;
    this.tolerance = tolerance;
    this.maxUnknowns = maxUnknowns;
    this.timeLimit = timeLimit;
  }

  /** Sets the error allowed, relative to each function's largest value. The default is 10⁻¹⁰. */
  public Refinement withTolerance(double relative) {
    require(
        relative >= 1e-14 && relative <= 1e-2,
        "the tolerance must be from 1e-14 to 0.01, but is %s",
        relative);
    return new Refinement(solver, relative, maxUnknowns, timeLimit);
  }

  /** Limits the unknowns on a mesh. The default is 200,000, and with integrals at most 4,000. */
  public Refinement withMaxUnknowns(int limit) {
    return new Refinement(solver, tolerance, Checks.atLeast(limit, 1, "the limit"), timeLimit);
  }

  /** Limits the running time, to a minute by default. */
  public Refinement withTimeLimit(Duration limit) {
    require(
        limit.compareTo(Duration.ZERO) > 0, "the time limit must be positive, but is %s", limit);
    return new Refinement(solver, tolerance, maxUnknowns, limit);
  }

  /**
   * Solves. Failure to converge is a result, not an exception.
   *
   * @throws IllegalArgumentException if there are too few or too many equations or conditions
   */
  public FunctionSolution solve(FunctionEquation equation) {
    equation.description.requireDetermined(0);
    return new FunctionSolution(
        equation, Refiner.solve(equation.description, solver, tolerance, maxUnknowns, timeLimit));
  }
}
