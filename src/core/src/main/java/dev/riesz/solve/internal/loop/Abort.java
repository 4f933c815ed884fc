package dev.riesz.solve.internal.loop;

import static dev.riesz.internal.Checks.format;

import dev.riesz.solve.StopReason;

/**
 * Thrown where a run cannot go on, such as at a limit that is met deep inside a step rule. It is
 * always a failure, and only {@link SolverLoop} catches it.
 */
public final class Abort extends RuntimeException {
  private static final long serialVersionUID = 1;
  final StopReason reason;

  public Abort(StopReason reason, String template, Object... values) {
    super(format(template, values), null, false, false);
    this.reason = reason;
  }
}
