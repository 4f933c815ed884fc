package dev.riesz.solve.internal.descent;

import dev.riesz.internal.Vectors;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.operator.internal.Entries;
import dev.riesz.operator.internal.QrFactored;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.solve.internal.model.Linearizer;
import dev.riesz.solve.internal.model.StepNorm;
import dev.riesz.space.Components;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Supplements the single radius of a {@link TrustRegion} with safeguards for each parameter of a
 * small fit. Where a step takes a parameter beyond the range in which its column of J is valid, the
 * step is refused and that parameter is <em>restrained</em>: its unit in the step norm is reduced.
 * Where J is nearly zero along some direction, long steps are tried along it before the run may
 * stall.
 */
final class ParameterTrust<X, Y> {
  /**
   * The fraction of a column, along its old direction, that must remain after a step that leaves
   * ‖F‖ unchanged. It falls in proportion to ‖F‖.
   */
  private static final double KEPT = 0.01;

  /**
   * The most successful steps that a run may refuse. The solution may really lie on a plateau, as
   * of max(0, x), or beyond a change of sign.
   */
  private static final int MOST_REFUSALS = 12;

  /**
   * The most parameters for which these safeguards apply. Among more, some column would collapse in
   * every step.
   */
  private static final int MOST_PARAMETERS = 100;

  /**
   * A failed step is blamed on a parameter that it changes by more than this multiple of its value.
   */
  private static final int LARGE_CHANGE = 3;

  /**
   * The unit of such a parameter is multiplied by this at most, so that the next trial clearly
   * differs.
   */
  private static final double OVERSHOOT_RESTRAINT = 0.25;

  /**
   * The factor on the unit of a parameter whose column has collapsed. A smaller one would need
   * fewer refusals, but slow the parameter for longer.
   */
  private static final double COLLAPSE_RESTRAINT = 0.2;

  /**
   * A direction is flat if moving by the size of x along it changes F by less than this fraction.
   */
  private static final double FLAT = 1e-3;

  /**
   * The number of directions in which an escape is sought. Each costs a solve and a few values of
   * F.
   */
  private static final int DIRECTIONS = 5;

  /**
   * A unit direction is skipped if its flat part is shorter than this, since that is then mostly
   * what the damped projection has left of the rest.
   */
  private static final double LEAST_FLAT_PART = 0.01;

  /** Unit directions that differ by less than this, up to sign, are not both tried. */
  private static final double SAME_DIRECTION = 0.1;

  /**
   * The steps down the gradient, relative to the size of x. They double, as the width of a plateau
   * is unknown.
   */
  private static final double[] DOWNHILL_LENGTHS = {0.04, 0.08, 0.16, 0.32, 0.64};

  /** The steps in a random direction, of which either side may descend. */
  private static final double[] RANDOM_LENGTHS = {0.1, -0.1};

  /** An escape must gain this much, so that noise in F does not pass for progress. */
  private static final double LEAST_GAIN = 1e-6;

  private final SolverLoop<X, Y> loop;
  private final Linearizer<X, Y> linearizer;
  private int refusals;

  ParameterTrust(SolverLoop<X, Y> loop, Linearizer<X, Y> linearizer) {
    this.loop = loop;
    this.linearizer = linearizer;
  }

  private boolean applies(LinearModel<X, Y> model) {
    return linearizer.scales(model)
        && !(model.jacobian instanceof QrFactored<?> parts && parts.hasCostlyColumnProducts())
        && model.linear.columnNorms().orElseThrow().length <= MOST_PARAMETERS;
  }

  /**
   * Returns the model with the parameters restrained that a step took too far, or null if it took
   * none.
   *
   * @param to where the step ends, or null if it failed
   */
  @Nullable LinearModel<X, Y> review(LinearModel<X, Y> model, X step, @Nullable Iterate<X, Y> to) {
    if (!applies(model)
        || (to != null && (refusals == MOST_REFUSALS || to.norm() <= model.noise()))) {
      return null;
    }
    double[] factors = to == null ? overshootFactors(model, step) : collapseFactors(model, to);
    if (Arrays.equals(factors, Vectors.filled(factors.length, 1))) {
      return null;
    }
    refusals += to == null ? 0 : 1;
    return linearizer.restrained(model, factors);
  }

  /**
   * The factors on the units after a failed step, which is blamed on the parameters that it would
   * have changed by several times their values.
   */
  private double[] overshootFactors(LinearModel<X, Y> model, X step) {
    double[] x = model.coordinates(model.at.point()), s = model.coordinates(step);
    return Vectors.tabulate(
        x.length,
        j -> {
          double room = LARGE_CHANGE * Math.abs(x[j] / s[j]);
          return room > 0 && room < 1 ? Math.min(OVERSHOOT_RESTRAINT, Math.sqrt(room)) : 1;
        });
  }

  /**
   * The factors on the units of parameters whose columns collapsed in a step. If a column has
   * nearly vanished, its parameter has landed on a plateau from which no gradient leads back. If it
   * has reversed, the step has crossed to a mirror image of the valley, which often leads to
   * infinity.
   */
  private double[] collapseFactors(LinearModel<X, Y> model, Iterate<X, Y> to) {
    double[] norms = model.linear.columnNorms().orElseThrow();
    double[] kept = Entries.columnProjections(model.at.derivative(), norms, to.derivative());
    double least = KEPT * to.norm() / model.at.norm();
    double[] factors = new double[norms.length];
    for (int j = 0; j < norms.length; j++) {
      factors[j] = norms[j] > 0 && kept[j] < least ? COLLAPSE_RESTRAINT : 1;
    }
    return factors;
  }

  /**
   * Seeks a way off a plateau or a saddle, where the linear model predicts no change along some
   * directions over the whole size of x. It tries a few long steps along those: down the gradient
   * first, and then at random. Returns null if none lowers the cost.
   */
  @Nullable Step<X, Y> escape(LinearModel<X, Y> model) {
    if (!applies(model)) {
      return null;
    }
    Components<X> entries = loop.domain.components().orElseThrow();
    double[] sizes = loop.growth.largest(), norms = model.linear.columnNorms().orElseThrow();
    LinearStep<X, Y> relative = model.linear.scaled(sizes);
    double flat = FLAT * model.at.norm();
    SplittableRandom random = new SplittableRandom(1);
    double[] down = Vectors.product(sizes, entries.toComponents(model.gradient()));
    StepNorm<X> norm = StepNorm.scaled(entries, sizes);
    List<X> tried = new ArrayList<>();
    for (int k = 0; k < DIRECTIONS; k++) {
      double[] any =
          k == 0
              ? Vectors.tabulate(sizes.length, j -> sizes[j] * norms[j] < flat ? down[j] : 0)
              : random.doubles(sizes.length, -1, 1).toArray();
      X v =
          entries.fromComponents(
              Vectors.product(
                  sizes, Vectors.times(1 / Math.max(Vectors.norm(any), Double.MIN_NORMAL), any)));
      // The damped solve recovers the part of v that changes F, so the flat part is what remains.
      v = loop.domain.subtract(v, relative.solutions(model.jacobian.apply(v)).apply(flat * flat));
      double length = norm.norm(v);
      X unit = loop.domain.scale(1 / length, v);
      if (!(length > LEAST_FLAT_PART) || tried.stream().anyMatch(u -> areParallel(norm, u, unit))) {
        continue;
      }
      if (k > 0) {
        tried.add(unit);
      }
      for (double share : k == 0 ? DOWNHILL_LENGTHS : RANDOM_LENGTHS) {
        Iterate<X, Y> trial = loop.trial(model.pointMinus(share, unit));
        if (trial != null && model.gain(trial) > LEAST_GAIN) {

          return Step.of(model, trial, 0, Step.Kind.DESCENT);
        }
      }
    }
    return null;
  }

  private boolean areParallel(StepNorm<X> norm, X u, X v) {
    return Math.min(norm.norm(loop.domain.add(u, v)), norm.norm(loop.domain.subtract(u, v)))
        < SAME_DIRECTION;
  }
}
