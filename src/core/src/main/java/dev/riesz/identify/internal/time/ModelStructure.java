package dev.riesz.identify.internal.time;

/**
 * The structure of a model of a recording: which parts it has, without their values.
 *
 * @param poles the number of poles, of which an integrator is one
 * @param zeros the number of zeros
 * @param integrates whether one pole is at 0
 * @param start the state of the system at the first sample
 */
public record ModelStructure(int poles, int zeros, boolean integrates, Start start) {
  /** An integrator is charged this much less than another pole, whose position must be fitted. */
  private static final double INTEGRATOR_DISCOUNT = 0.5;

  /**
   * The charge for a zero or an initial state. There are many ways to add one, and so more chances
   * to fit noise, so it exceeds the 1 for a pole.
   */
  private static final double ZERO_OR_STATE_PRICE = 1.5;

  /** The further charge for any start other than {@link Start#AT_REST}. */
  private static final int UNRESTED_START_PRICE = 1;

  /** The state of the system at the first sample. */
  public enum Start {
    /** At rest, under the input that the series gives for the time before it. */
    AT_REST,
    /** At rest with an input of 0, so that the first sample is a step. */
    STEPPED,

    /** In an unknown state, which is fitted. */
    MOVING
  }

  /** Returns the number of stable poles. */
  int lags() {
    return poles - (integrates ? 1 : 0);
  }

  /**
   * Returns the number of unknowns in the initial state. An integrator needs none, since its
   * initial value is part of the offset.
   */
  public int states() {
    return start == Start.MOVING ? lags() : 0;
  }

  /**
   * Returns the complexity of the structure, as the effective number of parameters that the
   * Bayesian information criterion charges when structures are compared.
   */
  double complexity() {
    return poles
        - (integrates ? INTEGRATOR_DISCOUNT : 0)
        + ZERO_OR_STATE_PRICE * (zeros + states())
        + (start == Start.AT_REST ? 0 : UNRESTED_START_PRICE);
  }

  /** Returns whether the model has only stable poles, with no zeros, and starts at rest. */
  boolean isPlain() {
    return zeros == 0 && !integrates && start == Start.AT_REST;
  }

  ModelStructure with(int otherPoles, int otherZeros) {
    return new ModelStructure(otherPoles, otherZeros, integrates, start);
  }
}
