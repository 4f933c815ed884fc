package dev.riesz.solve.internal.loop;

import dev.riesz.solve.Iteration;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import java.util.OptionalInt;

/**
 * An accepted step, with what the history shows of it.
 *
 * @param to the new point
 * @param length the multiple of the method's full step that was taken, or a flow's time step
 * @param rank the numerical rank of the derivative behind the step, if it is known
 */
public record Step<X, Y>(Iterate<X, Y> to, double length, OptionalInt rank, Kind kind)
    implements Outcome<X, Y> {
  /** Why a step was accepted. */
  public enum Kind {
    /** The step lowers the cost, or is an ordinary step of a method that does not check. */
    DESCENT,

    /** The corrections shrink, while changes of the cost are lost in its rounding error. */
    FINISHING,

    /**
     * The step serves the method's second aim, such as a smaller norm of x. Its point becomes the
     * best one, whatever its cost.
     */
    PREFERRED
  }

  /** A step that a model led to. */
  public static <X, Y> Step<X, Y> of(
      LinearModel<X, Y> model, Iterate<X, Y> to, double length, Kind kind) {
    return new Step<>(to, length, model.linear.rank(), kind);
  }

  /** The entry of the history for this step. */
  Iteration line(int index, double timeBefore) {
    return Iteration.of(
        index,
        to.plainNorm(),
        to.costNorm() * to.costNorm() / 2,
        timeBefore + length,
        length,
        rank,
        kind == Kind.FINISHING);
  }
}
