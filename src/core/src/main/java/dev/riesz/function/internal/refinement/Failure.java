package dev.riesz.function.internal.refinement;

import dev.riesz.internal.Checks;
import dev.riesz.solve.StopReason;

/** Ends a refinement, or one of its attempts, without a solution. */
final class Failure extends RuntimeException {
  private static final long serialVersionUID = 1;

  final StopReason reason;

  Failure(StopReason reason, String template, Object... values) {
    super(Checks.format(template, values), null, false, false);
    this.reason = reason;
  }

  String cause() {
    return String.valueOf(getMessage());
  }
}
