package dev.riesz.solve.internal.descent;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.internal.Magnitudes;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.solve.internal.model.LinearModel;
import org.jspecify.annotations.Nullable;

/**
 * Scales down equations whose weights are so large that they act as constraints. Once such a
 * <em>heavy</em> equation holds, its rounding error still dominates ‖F‖ and its row dominates J, so
 * that no step can make progress on the others. A smaller weight still enforces it to working
 * precision.
 */
final class HeavyEquations {
  /**
   * The ratio to the other equations down to which a heavy one is scaled. The weighting method
   * violates a constraint by the inverse square of this ratio, which is about ε.
   */
  private static final double WEIGHT_RATIO = 1e8;

  /** A smaller change of weight than this factor is not worth a restart. */
  private static final double WORTHWHILE = 10;

  private HeavyEquations() {}

  /**
   * Weights under which no heavy equation hides the others, or null if the present ones will do.
   */
  static <X, Y> double @Nullable [] weights(LinearModel<X, Y> model) {
    return weights(model, model.errorLevel());
  }

  /**
   * The same for a point near 0, where the terms of a heavy equation are still too small to reveal
   * it. Each unknown is given the size at which it would matter to the equations that are far from
   * holding.
   */
  static <X, Y> double @Nullable [] weightsNearOrigin(LinearModel<X, Y> model) {
    ErrorLevel<X, Y> level = model.errorLevel();
    if (level.rows() == null) {
      return null;
    }
    double[] f = level.sizes(model.at.residual());
    double least = Vectors.maxAbs(f) / WEIGHT_RATIO;
    // Unknown j would matter at the size 1/Σᵢ(|Jᵢⱼ|/|Fᵢ|), summed over the large residuals. The
    // error
    // levels are raised to the rounding ε·|J|·size of unknowns that large.
    double[] effects =
        Magnitudes.transposeTimes(model.jacobian, Vectors.map(f, r -> r > least ? 1 / r : 0));
    return weights(
        model,
        level.atLeast(
            Magnitudes.times(model.jacobian, Vectors.map(effects, e -> e > 0 ? EPS / e : 0))));
  }

  private static <X, Y> double @Nullable [] weights(
      LinearModel<X, Y> model, ErrorLevel<X, Y> level) {
    // Each multiple is |Fᵢ| over its error level.
    double[] levels = level.levels(), multiples = level.multiples(model.at.residual());
    // The error levels measure how heavy the equations are. The limit comes from those that do not
    // hold.
    double limit =
        WEIGHT_RATIO
            * Vectors.norm(
                Vectors.tabulate(
                    levels.length, i -> multiples[i] <= ErrorLevel.MARGIN ? 0 : levels[i]));
    return limit > 0 && Vectors.maxAbs(levels) > WORTHWHILE * limit
        ? Vectors.tabulate(levels.length, i -> model.at.weight(i) * Math.min(1, limit / levels[i]))
        : null;
  }
}
