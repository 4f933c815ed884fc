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
    private double[] restraint = new double[0];
    private double largestResidual;
    private double cap = Double.POSITIVE_INFINITY;

    /**
     * Takes in a new point. Its columns' past norms count, halved at each step, so that a fading
     * parameter cannot run off.
     */
    void moveTo(double[] norms, double[] x, double residual) {
      restraint = columns.length == 0 ? Vectors.filled(x.length, 1) : restraint;
      columns = Arrays.copyOf(columns, x.length);
      sizes = Arrays.copyOf(sizes, x.length);
      largestResidual = Math.max(largestResidual, residual);
      for (int j = 0; j < x.length; j++) {
        columns[j] = Math.max(columns[j] / 2, norms[j]);
        sizes[j] = Math.max(sizes[j], Math.abs(x[j]));
        restraint[j] = Math.min(1, 1.3 * restraint[j]);
      }
    }

    /**
     * Steps that damping keeps short are no danger to a small parameter, and a finer unit would
     * only make it crawl.
     */
    void stepped(double length, double damping) {
      cap = damping > 0.1 ? 10 * length : 4 * cap;
    }

    void restrain(double[] factors) {
      Vectors.product(restraint, factors, restraint);
    }

    /**
     * Marquardt's unit is 1/‖column‖. A parameter that is small for its unit gets one down to 100
     * times finer, so that a short step cannot change it many times over. What counts as small is
     * capped by F, since a position far from its origin is large and means nothing by it.
     */
    double[] units(double[] norms) {
      double effect =
          Math.min(
              Vectors.maxAbs(Vectors.product(sizes, norms)), Math.min(cap, 10 * largestResidual));
      return Vectors.tabulate(
          norms.length,
          j -> {
            double unit = columns[j] < Double.MIN_NORMAL ? 0 : 1 / columns[j];
            return restraint[j]
                * (sizes[j] > 0 ? Math.max(Math.min(unit, sizes[j] / effect), 0.01 * unit) : unit);
          });
    }
  }
}
