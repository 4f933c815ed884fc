package dev.riesz.solve.internal.loop;

import dev.riesz.linear.Route;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** What all iterative solvers can be told. */
public record Settings(
    int maxIterations,
    int maxEvaluations,
    @Nullable Duration timeLimit,
    double tolerance,
    Route route) {
  public static final Settings DEFAULT =
      new Settings(1000, Integer.MAX_VALUE, null, 1e-12, Route.AUTOMATIC);

  /** For methods whose steps are many and cheap. */
  public static final Settings PATIENT =
      new Settings(100_000, Integer.MAX_VALUE, null, 1e-12, Route.AUTOMATIC);
}
