package dev.riesz.solve;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.solve.internal.loop.Ending;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Supplier;

/**
 * Where a solver stopped, and why. Without convergence, the point is the best one found.
 *
 * @param <X> the vectors of the domain
 */
public final class Solution<X> {
  private final X point;
  private final double residualNorm;
  private final StopReason reason;

  /** Written when asked for, since formatting figures is slow beside a small fit. */
  private final Supplier<String> message;

  private final List<Iteration> history;
  private final int evaluations;
  private final OptionalDouble errorEstimate;

  private Solution(
      X point,
      double residualNorm,
      StopReason reason,
      Supplier<String> message,
      List<Iteration> history,
      int evaluations,
      OptionalDouble errorEstimate) {
    require(!history.isEmpty(), "the history needs a line for the start: Iteration.of(0, norm)");
    require(!(residualNorm < 0), "the residual norm must not be negative, but is %s", residualNorm);
    require(
        Double.isFinite(residualNorm) || !reason.converged(),
        "%s counts as converged, but the residual norm is %s",
        reason,
        residualNorm);
    this.point = point;
    this.errorEstimate = errorEstimate;
    this.residualNorm = residualNorm;
    this.reason = reason;
    this.message = message;
    this.history = List.copyOf(history);
    this.evaluations = Checks.atLeast(evaluations, 0, "the number of evaluations");
  }

  /**
   * Returns the result of a {@link Solver} of your own. The reason is not verified, so that solver
   * must make sure that it is true.
   *
   * @param history a line for the start, and one for each accepted step
   */
  public static <X> Solution<X> of(
      X point,
      double residualNorm,
      StopReason reason,
      String message,
      List<Iteration> history,
      int evaluations) {
    return new Solution<>(
        point, residualNorm, reason, () -> message, history, evaluations, OptionalDouble.empty());
  }

  static <X> Solution<X> of(Ending<X> end) {
    return new Solution<>(
        end.point(),
        end.residualNorm(),
        end.verdict().reason(),
        end.verdict().message(),
        end.history(),
        end.evaluations(),
        end.verdict().error());
  }

  /** Returns x. */
  public X point() {
    return point;
  }

  /** Returns ‖F(x)‖ in the codomain's norm. */
  public double residualNorm() {
    return residualNorm;
  }

  /**
   * Returns how far the point may lie from the exact root or minimiser, in the domain's norm: the
   * correction that is left, and the effect of the error of evaluating F. It is an estimate and no
   * bound. Where solutions are not isolated, it is the distance to them.
   *
   * <p>It knows nothing of errors in the data, for which there is {@link Uncertainty}, or of a
   * mesh. It is empty unless the point is a {@link StopReason#ROOT} or a {@link
   * StopReason#STATIONARY_POINT}, and may be empty where F is exactly zero.
   */
  public OptionalDouble errorEstimate() {
    return errorEstimate;
  }

  /** Returns whether the stop reason counts as success. A stall does not. */
  public boolean converged() {
    return reason.converged();
  }

  /** Returns why the solver stopped. */
  public StopReason stopReason() {
    return reason;
  }

  /** Returns the figure behind the stop reason, its threshold and, on failure, a remedy. */
  public String message() {
    return message.get();
  }

  /** Returns the number of accepted steps. */
  public int iterations() {
    return history.size() - 1;
  }

  /** Returns the number of points at which the solver asked for F. */
  public int evaluations() {
    return evaluations;
  }

  /** Returns a line for the start and one for each accepted step. */
  public List<Iteration> history() {
    return history;
  }

  /**
   * Returns this solution if it converged. That includes a stationary point where F is not zero, so
   * call {@link #requireRoot} if you solve an equation.
   *
   * @throws IllegalStateException with the stop reason and the message, if it did not
   */
  public Solution<X> orThrow() {
    if (!converged()) {
      throw new IllegalStateException("not converged: " + this);
    }
    return this;
  }

  /**
   * Returns this solution if it is a root.
   *
   * @throws IllegalStateException with the stop reason and the message, if it is not
   */
  public Solution<X> requireRoot() {
    if (reason != StopReason.ROOT) {
      throw new IllegalStateException("no root: " + this);
    }
    return this;
  }

  @Override
  public String toString() {
    return format(
        "%s after %d iteration%s: %s",
        reason, iterations(), iterations() == 1 ? "" : "s", message());
  }
}
