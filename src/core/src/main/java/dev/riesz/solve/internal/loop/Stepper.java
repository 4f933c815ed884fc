package dev.riesz.solve.internal.loop;

import dev.riesz.solve.internal.model.Iterate;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What differs between solvers: the state of one run, and how it moves on. */
@FunctionalInterface
public interface Stepper<X, Y> {
  /** Returns the next accepted step, or throws {@link Termination}. */
  Step<X, Y> advance(Iterate<X, Y> current);

  /**
   * A method that is set up from the evaluated start, inside the run, where a {@link Termination}
   * is caught.
   */
  static <X, Y> Stepper<X, Y> from(Function<Iterate<X, Y>, Stepper<X, Y>> setUp) {
    return new Stepper<>() {
      private @Nullable Stepper<X, Y> method;

      @Override
      public Step<X, Y> advance(Iterate<X, Y> current) {
        method = method == null ? setUp.apply(current) : method;
        return method.advance(current);
      }
    };
  }

  /** As {@link #advance}, but may return the end in place of throwing it. */
  default Outcome<X, Y> next(Iterate<X, Y> current) {
    return advance(current);
  }
}
