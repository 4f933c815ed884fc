package dev.riesz.solve.internal.loop;

import dev.riesz.solve.internal.model.Iterate;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The part of a solver that {@link SolverLoop} calls for each step. It holds the state of one run.
 */
@FunctionalInterface
public interface Stepper<X, Y> extends Phase<X, Y> {
  /** Returns the next accepted step, or the end of the run. */
  @Override
  Outcome<X, Y> next(Iterate<X, Y> current);

  /** A method that is set up inside the run, from the evaluated start. */
  static <X, Y> Stepper<X, Y> from(Function<Iterate<X, Y>, Stepper<X, Y>> setUp) {
    return new Stepper<>() {
      private @Nullable Stepper<X, Y> method;

      @Override
      public Outcome<X, Y> next(Iterate<X, Y> current) {
        method = method == null ? setUp.apply(current) : method;
        return method.next(current);
      }
    };
  }

  /** Runs each phase until it is over, and then a method that ends the run. */
  static <X, Y> Stepper<X, Y> inPhases(
      SolverLoop<X, Y> loop, List<Phase<X, Y>> phases, Stepper<X, Y> last) {
    Deque<Phase<X, Y>> left = new ArrayDeque<>(phases);
    return current -> {
      for (; !left.isEmpty(); left.remove()) {
        Outcome<X, Y> outcome = left.element().next(loop.weighted(current));
        if (outcome != null) {
          return outcome;
        }
      }
      return last.next(loop.weighted(current));
    };
  }
}
