package dev.riesz.solve;

import static dev.riesz.internal.Checks.format;

/**
 * The end of a run. It is thrown, because a limit or a NaN can end a run from deep inside a step
 * rule; {@link Run} catches it, and users never see it.
 */
@SuppressWarnings("serial")
final class Stop extends RuntimeException {
  private final StopReason reason;
  private final String template;
  private final Object[] arguments;

  Stop(StopReason reason, String template, Object... arguments) {
    super(null, null, false, false);
    this.reason = reason;
    this.template = template;
    this.arguments = arguments;
  }

  static Stop exactRoot() {
    return new Stop(StopReason.ROOT, "F is exactly zero");
  }

  StopReason reason() {
    return reason;
  }

  String text() {
    return format(template, arguments);
  }
}
