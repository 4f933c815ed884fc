package dev.riesz.solve;

import dev.riesz.internal.Vectors;
import java.util.Arrays;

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
