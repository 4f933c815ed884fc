package dev.riesz.solve.internal.continuation;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.internal.Approximate;
import dev.riesz.operator.internal.Magnitudes;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import dev.riesz.space.internal.Spaces;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * The errors of evaluation at a point. They tell an unknown that is small from one that is only
 * rounding, and bound what any test of a step can ask.
 *
 * @param equations the error of each equation, or of all of F if it has no components
 * @param measured the part of that which was seen in values of F
 * @param unknowns what those errors move each unknown by
 * @param sample an error of F with norm 1, or 0 if none was seen
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Noise<Y>(double[] equations, double[] measured, double[] unknowns, Y sample) {
  /** The relative spacing of the samples: many roundings wide, but far too small for curvature. */
  private static final double SPACING = 1e-12;

  /** Samples of F, and draws of signs. One alone is too often near 0 by chance. */
  private static final int SAMPLES = 2;

  /** What the next point keeps of the measured noise, since its own samples may all agree. */
  private static final double MEMORY = 0.5;

  /** The size of a residual in each equation. */
  static <Y> double[] sizes(HilbertSpace<Y> space, Y residual) {
    return Spaces.magnitudes(space, residual);
  }

  static <X, Y> Noise<Y> at(
      Equation<X, Y> equation,
      Pair<X, double[]> z,
      Y value,
      Bordered<X, Y> bordered,
      @Nullable Noise<Y> before) {
    Unknowns<X> unknowns = equation.unknowns;
    HilbertSpace<Y> out = equation.f.codomain();
    LinearOperator<Pair<X, double[]>, Y> j = bordered.jacobian();
    SplittableRandom random = new SplittableRandom(1);
    double[] terms = terms(unknowns, j, z), size = unknowns.sizes(z);
    double[] measured =
        before == null ? new double[terms.length] : Vectors.times(MEMORY, before.measured);
    Y sample = value;
    for (int k = 0; k < SAMPLES; k++) {
      double[] factors = Vectors.map(size, s -> 1 + SPACING * random.nextDouble(-1, 1));
      Pair<X, double[]> near = unknowns.times(factors, z);
      Y there = equation.value(near);
      if (there != null) {
        sample =
            out.subtract(out.subtract(there, value), j.apply(unknowns.space.subtract(near, z)));
        measured = Unknowns.larger(measured, sizes(out, sample));
      }
    }
    double accuracy = Vectors.EPS + Approximate.Accuracy.of(equation.f).value();
    double[] equations = Unknowns.larger(measured, Vectors.times(accuracy, terms));
    Y error = out.scale(out.norm(sample) > 0 ? 1 / out.norm(sample) : 0, sample);
    double[] moved = spread(bordered, equations, error, unknowns);
    return new Noise<>(
        equations, measured, Unknowns.larger(moved, Vectors.times(Vectors.EPS, size)), error);
  }

  /**
   * This noise, raised by what the errors at the other end of a step would do here. The matrix at
   * that end is not used, or a step next to a singular point would pass every test.
   */
  <X> Noise<Y> with(Noise<Y> other, Bordered<X, Y> here) {
    double[] moved = spread(here, other.equations, other.sample, here.balance().unknowns);
    return new Noise<>(equations, measured, Unknowns.larger(unknowns, moved), sample);
  }

  private static <X, Y> double[] spread(
      Bordered<X, Y> bordered, double[] equations, Y sample, Unknowns<X> unknowns) {
    HilbertSpace<Y> out = bordered.jacobian().codomain();
    Components<Y> rows = out.components().orElse(null);
    SplittableRandom random = new SplittableRandom(1);
    double[] moved = unknowns.zeros();
    // Without a factor a solve is dear, and without components there are no signs to draw.
    for (int k = 0; k < (bordered.orientation() == 0 ? 1 : SAMPLES); k++) {
      Y error =
          rows != null
              ? rows.fromComponents(Vectors.map(equations, e -> e * random.nextGaussian()))
              : out.scale(equations[0], sample);
      moved = Unknowns.larger(moved, unknowns.sizes(bordered.solve(error)));
    }
    return moved;
  }

  /** Σⱼ|Jᵢⱼ||zⱼ|, or what two products show of it. */
  private static <X, Y> double[] terms(
      Unknowns<X> unknowns, LinearOperator<Pair<X, double[]>, Y> j, Pair<X, double[]> z) {
    HilbertSpace<Y> out = j.codomain();
    if (unknowns.components != null && out.components().isPresent()) {
      return Magnitudes.times(j, unknowns.sizes(z));
    }
    return Unknowns.larger(
        sizes(out, j.apply(z)), sizes(out, j.apply(unknowns.alongLambda(Unknowns.lambdaOf(z)))));
  }

  /** The most that rounding moves an unknown by. */
  double of(int unknown) {
    return ErrorLevel.MARGIN * unknowns[unknown];
  }

  /** The part of each unknown's motion that rounding does not explain. */
  double[] beyond(double[] motion) {
    return Vectors.tabulate(motion.length, i -> Math.max(0, motion[i] - of(i)));
  }
}
