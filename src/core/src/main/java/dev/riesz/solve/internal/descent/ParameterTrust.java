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
 * How far the model is trusted along each parameter, which one radius cannot say. A parameter is
 * restrained where a step has taken it beyond the range of its column of J, and sent on a long step
 * where that column sees nothing.
 */
final class ParameterTrust<X, Y> {
  /** The share of a column, along its old direction, that a step must leave. */
  private static final double KEPT = 0.01;

  /** A solve may in the end have to cross onto a plateau, as of max(0, x), or through zero. */
  private static final int MOST_REFUSALS = 12;

  /** Among more parameters than this, some column changes in every step. */
  private static final int FEW = 100;

  private final SolverLoop<X, Y> loop;
  private final Linearizer<X, Y> linearizer;
  private int refusals;

  ParameterTrust(SolverLoop<X, Y> loop, Linearizer<X, Y> linearizer) {
    this.loop = loop;
    this.linearizer = linearizer;
  }

  private boolean applies(LinearModel<X, Y> model) {
    return linearizer.scales(model)
        && !(model.jacobian instanceof QrFactored<?> parts && parts.hasDearProducts())
        && model.linear.columnNorms().orElseThrow().length <= FEW;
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
    double[] factors = to == null ? overshoots(model, step) : losses(model, to);
    if (Arrays.stream(factors).allMatch(factor -> factor == 1)) {
      return null;
    }
    refusals += to == null ? 0 : 1;
    return linearizer.restrained(model, factors);
  }

  /** A failed step is blamed on the parameters that it would have changed several times over. */
  private double[] overshoots(LinearModel<X, Y> model, X step) {
    double[] x = model.coordinates(model.at.point()), s = model.coordinates(step);
    return Vectors.tabulate(
        x.length,
        j -> {
          double room = 3 * Math.abs(x[j] / s[j]);
          return room > 0 && room < 1 ? Math.min(0.25, Math.sqrt(room)) : 1;
        });
  }

  /**
   * A column that fades has landed its parameter on a plateau, from which it cannot come back. One
   * that turns round has crossed to a mirror image of the valley, which often leads off to
   * infinity.
   */
  private double[] losses(LinearModel<X, Y> model, Iterate<X, Y> to) {
    double[] norms = model.linear.columnNorms().orElseThrow();
    double[] kept = Entries.columnProjections(model.at.derivative(), to.derivative());
    double least = KEPT * to.norm() / model.at.norm();
    return Vectors.tabulate(norms.length, j -> norms[j] > 0 && kept[j] < least ? 0.2 : 1);
  }

  /**
   * On a plateau or at a saddle, the model sees nothing along some directions over the whole size
   * of x. This tries a few long steps along them: down the gradient first, and then at random.
   */
  @Nullable Step<X, Y> escape(LinearModel<X, Y> model) {
    if (!applies(model)) {
      return null;
    }
    Components<X> entries = loop.domain.components().orElseThrow();
    double[] sizes = loop.growth.largest(), norms = model.linear.columnNorms().orElseThrow();
    LinearStep<X, Y> relative = model.linear.scaled(sizes);
    double flat = 1e-3 * model.at.norm();
    SplittableRandom random = new SplittableRandom(1);
    double[] down = Vectors.product(sizes, entries.toComponents(model.gradient()));
    StepNorm<X> norm = StepNorm.scaled(entries, sizes);
    List<X> tried = new ArrayList<>();
    for (int k = 0; k < 5; k++) {
      double[] any =
          k == 0
              ? Vectors.tabulate(sizes.length, j -> sizes[j] * norms[j] < flat ? down[j] : 0)
              : random.doubles(sizes.length, -1, 1).toArray();
      X v =
          entries.fromComponents(
              Vectors.product(
                  sizes, Vectors.times(1 / Math.max(Vectors.norm(any), Double.MIN_NORMAL), any)));
      v = loop.domain.subtract(v, relative.solutions(model.jacobian.apply(v)).apply(flat * flat));
      double length = norm.norm(v);
      X unit = loop.domain.scale(1 / length, v);
      if (!(length > 0.01)
          || tried.stream()
              .anyMatch(
                  u ->
                      Math.min(
                              norm.norm(loop.domain.add(u, unit)),
                              norm.norm(loop.domain.subtract(u, unit)))
                          < 0.1)) {
        continue;
      }
      if (k > 0) {
        tried.add(unit);
      }
      for (double share :
          k == 0 ? new double[] {0.04, 0.08, 0.16, 0.32, 0.64} : new double[] {0.1, -0.1}) {
        Iterate<X, Y> trial = loop.trial(model.back(share, unit));
        if (trial != null && model.gain(trial) > 1e-6) {

          return Step.of(model, trial, 0, Step.Kind.DESCENT);
        }
      }
    }
    return null;
  }
}
