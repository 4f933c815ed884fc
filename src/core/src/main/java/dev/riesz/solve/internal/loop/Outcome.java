package dev.riesz.solve.internal.loop;

/** What a method makes of a point: a step from it, or the end of the run. */
public sealed interface Outcome<X, Y> permits Step, Outcome.End {
  /** Throwing a verdict takes as long as a whole small fit, so the usual ones are returned. */
  record End<X, Y>(Termination verdict) implements Outcome<X, Y> {}

  default Step<X, Y> orThrow() {
    if (this instanceof End<X, Y> end) {
      throw end.verdict();
    }
    return (Step<X, Y>) this;
  }
}
