package dev.riesz.solve.internal.loop;

/**
 * Thrown before a run begins, by a solver that does not support a part of the problem, such as its
 * bounds.
 */
public final class Refusal extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public Refusal(String message) {
    super(message);
  }
}
