package dev.riesz.identify.internal.time;

/**
 * The structure of a model.
 *
 * @param poles an integrator counts as one
 * @param start how the system stands at the first sample
 */
public record ModelStructure(int poles, int zeros, boolean integrates, Start start) {
  public enum Start {
    AT_REST,
    /** At rest with an input of 0, so that the first sample is a step. */
    STEPPED,
    MOVING
  }

  /** The stable poles. */
  int lags() {
    return poles - (integrates ? 1 : 0);
  }

  /** The unknowns of the initial state. An integrator's own is the offset. */
  public int states() {
    return start == Start.MOVING ? lags() : 0;
  }

  /**
   * What the model must gain to be chosen, in parameters. There are many ways to add a zero or a
   * state, so each counts for more than a pole.
   */
  double price() {
    return poles
        - (integrates ? 0.5 : 0)
        + 1.5 * (zeros + states())
        + (start == Start.AT_REST ? 0 : 1);
  }

  boolean isPlain() {
    return zeros == 0 && !integrates && start == Start.AT_REST;
  }

  ModelStructure with(int otherPoles, int otherZeros) {
    return new ModelStructure(otherPoles, otherZeros, integrates, start);
  }
}
