package dev.riesz.function;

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
  /** Far enough above rounding for a moderately conditioned equation to reach it. */
  private static final double DEFAULT_TOLERANCE = 1e-10;

  /** About 10,000 pieces of one function, which take some seconds to reach. */
  private static final int DEFAULT_UNKNOWNS = 200_000;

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
    this(solver, DEFAULT_TOLERANCE, DEFAULT_UNKNOWNS, Duration.ofMinutes(1));
  }

  private Refinement(Solver solver, double tolerance, int maxUnknowns, Duration timeLimit) {
    this.solver = solver;
    this.tolerance = tolerance;
    this.maxUnknowns = maxUnknowns;
    this.timeLimit = timeLimit;
  }

  /** Sets the error allowed, relative to each function's largest value. The default is 10⁻¹⁰. */
  public Refinement withTolerance(double relative) {
    return new Refinement(solver, Checks.relativeTolerance(relative), maxUnknowns, timeLimit);
  }

  /** Limits the unknowns on a mesh. The default is 200,000, and with integrals at most 4,000. */
  public Refinement withMaxUnknowns(int limit) {
    return new Refinement(solver, tolerance, Checks.atLeast(limit, 1, "the limit"), timeLimit);
  }

  /** Limits the running time, to a minute by default. */
  public Refinement withTimeLimit(Duration limit) {
    return new Refinement(solver, tolerance, maxUnknowns, Checks.timeLimit(limit));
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
