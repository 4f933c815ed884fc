package dev.riesz.solve;

import org.jspecify.annotations.Nullable;

/** Decides how far to trust a model. */
interface StepRule<X, Y> {
  /** Returns an acceptable step, or null if there is none. */
  @Nullable Step<X, Y> step(Model<X, Y> model);

  /** Forgets what earlier steps taught. */
  default void reset() {}
}
