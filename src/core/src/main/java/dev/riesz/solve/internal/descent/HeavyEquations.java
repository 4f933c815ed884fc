package dev.riesz.solve.internal.descent;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.solve.internal.model.LinearModel;
import org.jspecify.annotations.Nullable;

/**
 * An equation with a huge weight acts as a constraint. Once it holds, its rounding error still
 * dominates ‖F‖ and its row dominates J, so that no step can see the other equations.
 */
final class HeavyEquations {
  /** An equation this many times as heavy as the others still constrains them to rounding. */
  private static final double STIFF = 1e8;

  /** A smaller change of weight than this factor is not worth a restart. */
  private static final double WORTHWHILE = 10;

  private HeavyEquations() {}

  /** Weights under which the heavy equations drown no others, or null if none does. */
  static <X, Y> double @Nullable [] relief(LinearModel<X, Y> model) {
    ErrorLevel<X, Y> level = model.errorLevel();
    double[] sizes = level.levels(), multiples = level.multiples(model.at.residual());
    double limit =
        STIFF
            * Vectors.norm(
                Vectors.tabulate(
                    sizes.length, i -> multiples[i] <= ErrorLevel.MARGIN ? 0 : sizes[i]));
    return limit > 0 && Vectors.maxAbs(sizes) > WORTHWHILE * limit
        ? Vectors.tabulate(sizes.length, i -> model.at.weight(i) * Math.min(1, limit / sizes[i]))
        : null;
  }
}
