package dev.riesz.solve.internal.loop;

import dev.riesz.solve.Iteration;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import java.util.OptionalInt;

/** An accepted step, with what the history shows of it. */
public record Step<X, Y>(Iterate<X, Y> to, double length, OptionalInt rank, Kind kind)
    implements Outcome<X, Y> {
  /** Why a step was accepted. */
  public enum Kind {
    /** For what it does, or should do, to the cost. */
    DESCENT,
    /** Because the corrections shrink, where the cost no longer resolves progress. */
    FINISHING,
    /**
     * For the method's second aim, such as a smaller norm. It is the best point whatever its cost.
     */
    PREFERRED
  }

  /** A step that a model led to. */
  public static <X, Y> Step<X, Y> of(
      LinearModel<X, Y> model, Iterate<X, Y> to, double length, Kind kind) {
    return new Step<>(to, length, model.linear.rank(), kind);
  }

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
