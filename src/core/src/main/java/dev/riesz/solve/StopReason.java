package dev.riesz.solve;

/** Why a solver stopped. */
public enum StopReason {
  /** F(x) = 0, to rounding or to the tolerance. */
  ROOT(true),
  /**
   * The gradient of ‖F‖² vanishes but F does not: the usual end of a fit to noisy data. This does
   * not prove a minimum, still less a global one.
   */
  STATIONARY_POINT(true),
  /** No step makes progress, though the point is neither a root nor stationary. */
  STALLED(false),
  /** A solver that needs a root has found that no step from here leads to one. */
  UNREACHABLE(false),
  /** A limit on iterations, evaluations or time was reached. */
  LIMIT_REACHED(false),
  /** F at the start, or its derivative, is NaN or infinite. */
  NON_FINITE(false),
  /** The listener said stop, or the thread was interrupted. */
  CANCELLED(false);

  private final boolean converged;

  StopReason(boolean converged) {
    this.converged = converged;
  }

  /** Returns whether this reason counts as success. */
  public boolean converged() {
    return converged;
  }
}
