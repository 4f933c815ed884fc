package dev.riesz.reference;

import dev.riesz.autodiff.Ode;
import dev.riesz.autodiff.Real;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.space.EuclideanSpace;
import java.util.Random;

/**
 * Lotka and Volterra's equations, with four rates and two initial values to fit to simulated
 * counts.
 */
public final class PredatorPrey {
  private PredatorPrey() {}

  public static double[] times() {
    return Vectors.tabulate(40, k -> 0.5 * (k + 1));
  }

  public static double[] truth() {
    return new double[] {0.55, 0.028, 0.8, 0.024, 33, 6};
  }

  public static double[] start() {
    return new double[] {0.6, 0.025, 0.7, 0.02, 30, 5};
  }

  public static FrechetDifferentiable<double[], double[]> model() {
    Ode.Formula rate =
        (t, x, p) ->
            new Real[] {
              x[0].times(p[0].minus(p[1].times(x[1]))), x[1].times(p[3].times(x[0]).minus(p[2]))
            };
    return Ode.of(rate, p -> new Real[] {p[4], p[5]}).at(EuclideanSpace.of(6), times());
  }

  public static double[] data() {
    Random random = new Random(1);
    return Vectors.map(model().apply(truth()), v -> v + random.nextGaussian());
  }
}
