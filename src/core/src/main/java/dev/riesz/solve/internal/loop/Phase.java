package dev.riesz.solve.internal.loop;

import dev.riesz.solve.internal.model.Iterate;
import org.jspecify.annotations.Nullable;

/** A stage of a method, which may hand the run over to the next stage. */
@FunctionalInterface
public interface Phase<X, Y> {
  /** Returns the next accepted step or the end of the run; or null, once this phase is over. */
  @Nullable Outcome<X, Y> next(Iterate<X, Y> current);
}
