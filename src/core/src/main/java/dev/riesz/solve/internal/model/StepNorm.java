package dev.riesz.solve.internal.model;

import dev.riesz.internal.Vectors;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import java.util.Arrays;

/** The norm in which a step rule measures steps. */
public interface StepNorm<X> {
  double norm(X step);

  /** Turns a gradient in the domain's own inner product into the gradient in this one. */
  X steepest(X gradient);

  static <X> StepNorm<X> own(HilbertSpace<X> domain) {
    return new StepNorm<>() {
      @Override
      public double norm(X step) {
        return domain.norm(step);
      }

      @Override
      public X steepest(X gradient) {
        return gradient;
      }
    };
  }

  /** The norm ‖(xⱼ/sⱼ)‖ on components, which leaves out those with sⱼ = 0. */
  static <X> StepNorm<X> scaled(Components<X> entries, double[] s) {
    return new StepNorm<>() {
      @Override
      public double norm(X step) {
        double[] x = entries.toComponents(step);
        return Vectors.norm(Vectors.tabulate(s.length, j -> s[j] == 0 ? 0 : x[j] / s[j]));
      }

      @Override
      public X steepest(X gradient) {
        return entries.fromComponents(
            Vectors.product(s, Vectors.product(s, entries.gram(entries.toComponents(gradient)))));
      }
    };
  }

  /** The unit in which each parameter's steps are measured, with a memory of earlier points. */
  final class Scaling {
    private double[] columns = new double[0];
    private double[] sizes = new double[0];

    /**
     * Marquardt's unit is 1/‖column‖. The column's past norms count, halved at each step, so that a
     * fading parameter cannot run off. A parameter that is small for its unit gets one down to 100
     * times finer, so that a short step cannot change it many times over.
     */
    double[] next(double[] norms, double[] x) {
      columns = Arrays.copyOf(columns, x.length);
      sizes = Arrays.copyOf(sizes, x.length);
      double effect = 0;
      for (int j = 0; j < x.length; j++) {
        columns[j] = Math.max(columns[j] / 2, norms[j]);
        sizes[j] = Math.max(sizes[j], Math.abs(x[j]));
        effect = Math.max(effect, sizes[j] * norms[j]);
      }
      double[] units = Vectors.map(columns, d -> d < Double.MIN_NORMAL ? 0 : 1 / d);
      for (int j = 0; j < x.length; j++) {
        if (sizes[j] > 0) {
          units[j] = Math.max(Math.min(units[j], sizes[j] / effect), 0.01 * units[j]);
        }
      }
      return units;
    }
  }
}
