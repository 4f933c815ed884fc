package dev.riesz.function;

import dev.riesz.function.internal.collocation.Approximation;
import dev.riesz.function.internal.refinement.Refiner;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.solve.StopReason;
import java.util.OptionalDouble;

/** Where a {@link Refinement} stopped, and why. Without convergence it is the best that was met. */
public final class FunctionSolution {
  /** No function is known better than this share of its size, however well two meshes agree. */
  private static final double ROUNDING = 1e-14;

  private final FunctionEquation equation;
  private final Refiner.Result result;

  FunctionSolution(FunctionEquation equation, Refiner.Result result) {
    this.equation = equation;
    this.result = result;
  }

  /** Returns a function or one of its derivatives. */
  public PiecewisePolynomial function(Unknown function) {
    Approximation at = result.approximation();
    PiecewisePolynomial found = new Discretisation(at).function(at.vector, function);
    double size = at.size(equation.description.indexOf(function));
    return function.primes() == 0 && converged()
        ? found.withError(Math.max(result.error(), ROUNDING) * size)
        : found;
  }

  /** Returns the function with this name. */
  public PiecewisePolynomial function(String name) {
    return function(equation.unknown(name));
  }

  /** Returns a number. */
  public double number(Unknown number) {
    return new Discretisation(result.approximation()).number(result.approximation().vector, number);
  }

  /** Returns the number with this name. */
  public double number(String name) {
    return number(equation.unknown(name));
  }

  /** Returns whether the estimated error meets the tolerance. */
  public boolean converged() {
    return result.reason() == StopReason.ROOT;
  }

  /** Returns {@link StopReason#ROOT} if it converged, and otherwise the kind of failure. */
  public StopReason stopReason() {
    return result.reason();
  }

  /** Returns the figures behind the stop reason and, on failure, its likely cause. */
  public String message() {
    return result.message();
  }

  /**
   * Returns the estimate of the largest error of any unknown, relative to that unknown's largest
   * value. It is empty if no solution was found that could be checked. It does not cover
   * derivatives.
   */
  public OptionalDouble errorEstimate() {
    return Double.isNaN(result.error())
        ? OptionalDouble.empty()
        : OptionalDouble.of(result.error());
  }

  /**
   * Evaluates the norm of the residual on the last mesh, as its {@link Discretisation} has it. A
   * small residual does not show a small error.
   */
  public double residualNorm() {
    Approximation at = result.approximation();
    FrechetDifferentiable<double[], double[]> map = new Discretisation(at).map();
    return map.codomain().norm(map.apply(at.vector));
  }

  /** Returns the last mesh. */
  public Mesh mesh() {
    return result.approximation().mesh();
  }

  /** Returns the number of unknowns on that mesh. */
  public int size() {
    return result.approximation().layout.size();
  }

  /**
   * Returns this solution if it converged.
   *
   * @throws IllegalStateException with the stop reason and the message, if it did not
   */
  public FunctionSolution orThrow() {
    if (!converged()) {
      throw new IllegalStateException("not converged: " + this);
    }
    return this;
  }

  @Override
  public String toString() {
    return stopReason() + ": " + message();
  }
}
