package dev.riesz.solve.internal.loop;

import static dev.riesz.internal.Checks.format;

import dev.riesz.solve.StopReason;

/**
 * The end of a run. It is thrown, because a limit or a NaN can end a run from deep inside a step
 * rule; {@link SolverLoop} catches it, and users never see it.
 */
@SuppressWarnings("serial")
public final class Termination extends RuntimeException {
  private final StopReason reason;
  private final String template;
  private final Object[] arguments;

  public Termination(StopReason reason, String template, Object... arguments) {
    super(null, null, false, false);
    this.reason = reason;
    this.template = template;
    this.arguments = arguments;
  }

  public static Termination exactRoot() {
    return new Termination(StopReason.ROOT, "F is exactly zero");
  }

  public StopReason reason() {
    return reason;
  }

  public String text() {
    return format(template, arguments);
  }
}
