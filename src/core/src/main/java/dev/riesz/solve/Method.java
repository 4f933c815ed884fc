package dev.riesz.solve;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What differs between solvers: the state of one run, and how it moves on. */
@FunctionalInterface
interface Method<X, Y> {
  /** Returns the next accepted step, or throws {@link Stop}. */
  Step<X, Y> advance(Iterate<X, Y> current);

  /**
   * A method that is set up from the evaluated start, inside the loop, where a {@link Stop} is
   * caught.
   */
  static <X, Y> Method<X, Y> from(Function<Iterate<X, Y>, Method<X, Y>> setUp) {
    return new Method<>() {
      private @Nullable Method<X, Y> method;

      @Override
      public Step<X, Y> advance(Iterate<X, Y> current) {
        method = method == null ? setUp.apply(current) : method;
        return method.advance(current);
      }
    };
  }
}
