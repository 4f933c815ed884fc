package dev.riesz.operator.internal;

import static dev.riesz.internal.Checks.format;

/**
 * Says why a {@link PartialMap} has no value at a point, or no derivative. For a value the map
 * keeps the reason and throws nothing. For a derivative it is thrown, and a solver ends its run
 * with it.
 */
public final class Undefined extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public Undefined(String template, Object... values) {
    super(format(template, values));
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
