package dev.riesz.internal.factor;

import dev.riesz.internal.Parallel;
import java.util.function.IntConsumer;

/**
 * The dense updates of a front. Each loop runs over whole arrays from 0, the form that the JIT
 * vectorises.
 */
final class Columns {
  /** The pivots that are applied together, so that they stay in cache. */
  static final int PANEL = 32;

  private static final int STRIPES = 8;

  private Columns() {}

  /** Runs a task on columns 0 to count − 1, which do {@code work} multiplications together. */
  static void each(int count, long work, IntConsumer task) {
    Parallel.each(
        STRIPES,
        work / 4,
        stripe -> {
          for (int j = stripe; j < count; j += STRIPES) {
            task.accept(j);
          }
        });
  }

  static void subtract(double[] y, int length, double a, double[] u) {
    for (int i = 0; i < length; i++) {
      y[i] -= a * u[i];
    }
  }

  static void subtract(double[] y, int length, double a, double[] u, double b, double[] v) {
    for (int i = 0; i < length; i++) {
      y[i] -= a * u[i] + b * v[i];
    }
  }

  static void subtract(
      double[] y, int length, double a, double[] u, double b, double[] v, double c, double[] w) {
    for (int i = 0; i < length; i++) {
      y[i] -= a * u[i] + b * v[i] + c * w[i];
    }
  }

  static void subtract(
      double[] y,
      int length,
      double a,
      double[] u,
      double b,
      double[] v,
      double c,
      double[] w,
      double d,
      double[] z) {
    for (int i = 0; i < length; i++) {
      y[i] -= (a * u[i] + b * v[i]) + (c * w[i] + d * z[i]);
    }
  }

  /** The dot product of x with as many entries of a longer array. */
  static double dot(double[] packed, int at, double[] x, int length) {
    double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
    int i = 0;
    for (; i + 3 < length; i += 4) {
      s0 += packed[at + i] * x[i];
      s1 += packed[at + i + 1] * x[i + 1];
      s2 += packed[at + i + 2] * x[i + 2];
      s3 += packed[at + i + 3] * x[i + 3];
    }
    for (; i < length; i++) {
      s0 += packed[at + i] * x[i];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** Adds each entry at its place. */
  static void scatter(double[] from, int length, int[] places, double[] to) {
    for (int i = 0; i < length; i++) {
      to[places[i]] += from[i];
    }
  }
}
