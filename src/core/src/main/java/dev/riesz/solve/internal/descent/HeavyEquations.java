package dev.riesz.solve.internal.descent;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.internal.Magnitudes;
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
    return relief(model, model.errorLevel());
  }

  /**
   * The same for a point near 0, where a heavy equation has no terms yet. Each unknown is given the
   * size at which it would matter to the equations that are far from holding.
   */
  static <X, Y> double @Nullable [] reliefAhead(LinearModel<X, Y> model) {
    ErrorLevel<X, Y> level = model.errorLevel();
    if (level.rows() == null) {
      return null;
    }
    double[] f = level.sizes(model.at.residual());
    double least = Vectors.maxAbs(f) / STIFF;
    double[] effects =
        Magnitudes.transposeTimes(model.jacobian, Vectors.map(f, r -> r > least ? 1 / r : 0));
    return relief(
        model,
        level.atLeast(
            Magnitudes.times(model.jacobian, Vectors.map(effects, e -> e > 0 ? EPS / e : 0))));
  }

  private static <X, Y> double @Nullable [] relief(
      LinearModel<X, Y> model, ErrorLevel<X, Y> level) {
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
