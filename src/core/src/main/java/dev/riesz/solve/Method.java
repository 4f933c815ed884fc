package dev.riesz.solve;

/** What differs between solvers: the state of one run, and how it moves on. */
@FunctionalInterface
interface Method<X, Y> {
  /** Returns the next accepted step, or throws {@link Stop}. */
  Step<X, Y> advance(Iterate<X, Y> current);
}
