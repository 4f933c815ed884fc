package dev.riesz.solve;

import java.util.OptionalInt;

/** An accepted step, with what the history shows of it. */
record Step<X, Y>(Iterate<X, Y> to, double length, OptionalInt rank, Kind kind) {
  /** Why a step was accepted. */
  enum Kind {
    /** For what it does, or should do, to the cost. */
    DESCENT,
    /** Because the corrections shrink, where the cost no longer resolves progress. */
    FINISHING,
    /**
     * For the method's second aim, such as a smaller norm. It is the best point whatever its cost.
     */
    PREFERRED
  }
}
