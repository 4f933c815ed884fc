package dev.riesz.solve.internal.loop;

/** Thrown before a run begins, by a solver that cannot honour a part of the problem. */
public final class Refusal extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public Refusal(String message) {
    super(message);
  }
}
