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
  /** ‖F‖ has fallen to the problem's noise level, below which a solver would fit the noise. */
  NOISE_LEVEL(true),
  /**
   * The quasi-optimality rule chose this point. That is a heuristic, with no bound on its error.
   */
  QUASI_OPTIMAL(true),
  /** No step makes progress, and nothing shows that the point is a root or stationary. */
  STALLED(false),
  /** The solver needs a root or the noise level, and no step from here leads there. */
  UNREACHABLE(false),
  /** Unknowns grow without end while the cost stays level, or a flow blew up. */
  DIVERGED(false),
  /** The schedule of regularisation rose, or was not positive. */
  BAD_SCHEDULE(false),
  /** A limit on iterations, evaluations or time was reached, or a flow's end time. */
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
