package dev.riesz.solve;

import dev.riesz.internal.Vectors;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;

/** The norm in which a step rule measures steps. */
interface Metric<X> {
  double norm(X step);

  /** Turns a gradient in the domain's own inner product into the gradient in this one. */
  X steepest(X gradient);

  static <X> Metric<X> own(HilbertSpace<X> domain) {
    return new Metric<>() {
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
  static <X> Metric<X> scaled(Components<X> entries, double[] s) {
    return new Metric<>() {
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
}
