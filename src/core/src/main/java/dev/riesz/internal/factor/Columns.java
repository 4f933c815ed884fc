package dev.riesz.internal.factor;

import dev.riesz.internal.Parallel;
import java.util.function.IntConsumer;

/**
 * The inner loops of the sparse factorisations, on the dense columns of a front. The updates index
 * all their arrays alike and from 0, because the JIT vectorises loops of that form. Those with
 * several terms apply several pivots in one pass over the column.
 */
final class Columns {
  /**
   * The number of pivots whose updates are applied together to the rest of a front. Fewer would
   * take more passes over the front, and the columns of many more would not stay in cache.
   */
  static final int PANEL = 32;

  /**
   * The number of parallel tasks for the columns of a front. Each takes every eighth column, which
   * balances the work on a triangle.
   */
  private static final int STRIPES = 8;

  /**
   * How many multiplications in these vectorised loops count as one when deciding whether threads
   * are worth waking.
   */
  private static final int WORK_DISCOUNT = 4;

  private Columns() {}

  /** Runs a task on columns 0 to count − 1, which do {@code work} multiplications together. */
  static void each(int count, long work, IntConsumer task) {
    Parallel.each(
        STRIPES,
        work / WORK_DISCOUNT,
        stripe -> {
          for (int j = stripe; j < count; j += STRIPES) {
            task.accept(j);
          }
        });
  }

  /** y ← y − a·u on the first {@code length} entries. */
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

  /**
   * The dot product of the first {@code length} entries of x with those of {@code packed} from
   * index {@code at} on.
   */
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

  /** Adds {@code from[i]} to {@code to[places[i]]} for each i below {@code length}. */
  static void scatterAdd(double[] from, int length, int[] places, double[] to) {
    for (int i = 0; i < length; i++) {
      to[places[i]] += from[i];
    }
  }
}
