package dev.riesz.solve.internal.model;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.internal.Magnitudes;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Estimates how strongly each unknown acts on F. The checks of a verdict use this to find zero
 * columns of J, and to make perturbations in which each unknown has about the same effect, whatever
 * its unit.
 */
public final class Sensitivities<X> {
  private final LinearModel<X, ?> model;
  private final HilbertSpace<X> domain;
  private final IntPredicate held;

  /** For each component, about the share by which F changes when it changes by 1. */
  private final double[] effects;

  <Y> Sensitivities(LinearModel<X, Y> model, IntPredicate held) {
    this.model = model;
    this.domain = model.jacobian.domain();
    this.held = held;
    this.effects = domain.components().map(in -> effects(model, in)).orElse(new double[0]);
  }

  private static <X, Y> double[] effects(LinearModel<X, Y> model, Components<X> in) {
    HilbertSpace<Y> codomain = model.jacobian.codomain();
    double[] columns = model.linear.columnNorms().orElse(null);

    if (codomain.components().isPresent()) {
      double[] sqrtWeights = Vectors.map(codomain.components().get().weights(), Math::sqrt);
      double size =
          Vectors.norm(
              Vectors.product(sqrtWeights, Spaces.magnitudes(codomain, model.at.residual())));
      return Magnitudes.transposeTimes(model.jacobian, Vectors.times(1 / size, sqrtWeights));
    }
    return Vectors.tabulate(
        in.dimension(),
        j ->
            (columns == null
                    ? model.linear.normEstimate()
                    : codomain.norm(
                        model.jacobian.apply(in.fromComponents(Vectors.unit(in.dimension(), j)))))
                / model.at.norm());
  }

  /**
   * Estimates the largest cosine of the angle between F and a column of J. That is the largest
   * fraction of ‖F‖ that one unknown could remove by itself.
   */
  public double largestCosine() {
    double[] slopes =
        domain.components().map(in -> in.gram(in.toComponents(model.gradient()))).orElse(effects);
    return Vectors.maxAbs(
        Vectors.tabulate(
            effects.length,
            j -> effects[j] < Double.MIN_NORMAL ? 0 : slopes[j] / model.at.norm() / effects[j]));
  }

  /**
   * As {@link LinearModel#randomColumnError}, where the route does not know the norms of J's
   * columns. It is the vector whose inner products with the unit components are estimates of those
   * norms, with random signs. Without components it is a vector of norm ‖J‖ along x.
   */
  X randomColumnError() {
    double size = domain.norm(model.at.point());
    return domain
        .components()
        .map(
            in ->
                in.fromComponents(
                    in.gramInverse(
                        Vectors.randomlyScaled(
                            Vectors.times(model.at.norm(), effects), new SplittableRandom(1)))))
        .orElseGet(
            () ->
                domain.scale(size > 0 ? model.linear.normEstimate() / size : 0, model.at.point()));
  }

  private boolean isZero(int j) {
    return effects[j] < Double.MIN_NORMAL && !held.test(j);
  }

  /** The first unknown that is free and has no effect, or −1. */
  public int firstZero() {
    return IntStream.range(0, effects.length).filter(this::isZero).findFirst().orElse(-1);
  }

  /**
   * A random perturbation of the free unknowns that have no effect. Each moves by about its own
   * size, or by that of the largest unknown if it is 0.
   */
  public X moveOfZeros() {
    double[] x = Spaces.magnitudes(domain, model.at.point());
    double whole = Vectors.maxAbs(x) > 0 ? Vectors.maxAbs(x) : 1;
    return withRandomSigns(j -> isZero(j) ? (x[j] > 0 ? x[j] : whole) : 0);
  }

  /**
   * A random perturbation in which each unknown that has an effect changes F by about this
   * fraction. Without components it follows the gradient.
   */
  public X randomMove(double share) {
    return domain.components().isEmpty()
        ? alongGradient(model, share)
        : withRandomSigns(j -> effects[j] < Double.MIN_NORMAL ? 0 : share / effects[j]);
  }

  private static <X, Y> X alongGradient(LinearModel<X, Y> model, double share) {
    double image = model.jacobian.codomain().norm(model.jacobian.apply(model.gradient()));
    return model
        .jacobian
        .domain()
        .scale(image > 0 ? share * model.at.norm() / image : 0, model.gradient());
  }

  private X withRandomSigns(IntToDoubleFunction size) {
    Components<X> in = domain.components().orElseThrow();
    return in.fromComponents(
        Vectors.randomlyScaled(Vectors.tabulate(in.dimension(), size), new SplittableRandom(1)));
  }
}
