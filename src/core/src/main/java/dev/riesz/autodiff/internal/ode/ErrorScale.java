package dev.riesz.autodiff.internal.ode;

import dev.riesz.internal.Sparse;

/**
 * What the error in each state of one solution is measured against: its present size, but no less
 * than a share of what it and the others have been.
 */
final class ErrorScale {
  private final double[] peaks;
  private double largest;

  ErrorScale(int states) {
    this.peaks = new double[states];
  }

  void pass(double[] x) {
    for (int i = 0; i < peaks.length; i++) {
      peaks[i] = Math.max(peaks[i], Math.abs(x[i]));
      largest = Math.max(largest, peaks[i]);
    }
  }

  /**
   * The scales for a step from x by the last of the increments. They allow for the rounding of the
   * terms of the rate.
   */
  double[] over(double[] x, double[] increments, Sparse slopes, double h) {
    int n = peaks.length, last = increments.length - n;
    double[] scales = new double[n];
    double most = largest;
    for (int i = 0; i < n; i++) {
      double terms = 0, own = 0;
      for (int k = slopes.starts[i];
          k < slopes.starts[i + 1] && slopes.indices[k] < x.length;
          k++) {
        double slope = Math.abs(slopes.values[k]);
        terms += x[slopes.indices[k]] == 0 ? 0 : slope * Math.abs(x[slopes.indices[k]]);
        own = slopes.indices[k] == i ? slope : own;
      }
      scales[i] =
          Math.max(
              Math.max(Math.abs(x[i]), Math.abs(x[i] + increments[last + i])), 1e-3 * peaks[i]);
      most = Math.max(most, scales[i]);
      scales[i] += 1e-4 * h * terms / (1 + h * own);
    }
    for (int i = 0; i < n; i++) {
      scales[i] += 1e-9 * most + Double.MIN_NORMAL;
    }
    return scales;
  }
}
