package dev.riesz.solve.internal.loop;

import dev.riesz.linear.Route;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The limits, tolerance and linear route that all iterative solvers share. */
public record Settings(
    int maxIterations,
    int maxEvaluations,
    @Nullable Duration timeLimit,
    double tolerance,
    Route route) {
  /**
   * The default relative tolerance: near full precision, with a few digits to spare for rounding.
   */
  private static final double TOLERANCE = 1e-12;

  /** For Newton-like methods. The public setters of the solvers document these values. */
  public static final Settings DEFAULT =
      new Settings(1000, Integer.MAX_VALUE, null, TOLERANCE, Route.AUTOMATIC);

  /** For methods whose steps are many and cheap. */
  public static final Settings PATIENT =
      new Settings(100_000, Integer.MAX_VALUE, null, TOLERANCE, Route.AUTOMATIC);
}
