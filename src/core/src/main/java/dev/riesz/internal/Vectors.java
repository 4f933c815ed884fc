package dev.riesz.internal;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;

/**
 * Operations on arrays of doubles. A method returns a new array unless it has a target. Lengths are
 * not checked, which is left to the caller.
 */
public final class Vectors {
  /** The distance from 1 to the next double. */
  public static final double EPS = 0x1p-52;

  /**
   * From this length on a loop is split among threads. Such arrays exceed the cache, so the loop is
   * limited by memory bandwidth, of which one core cannot use all.
   */
  private static final int BEYOND_CACHE = 1 << 19;

  /**
   * In a sum of squares above this, any terms that underflowed are far below its rounding error.
   */
  private static final double MIN_SAFE_SQUARE = 1e-280;

  /** A sum of squares below this is equally far from overflow. */
  private static final double MAX_SAFE_SQUARE = 1e280;

  /**
   * Multiplying or dividing the entries by this brings an unsafe sum of squares into range. It is a
   * power of two, so it causes no rounding.
   */
  private static final double NORM_RESCALING = 0x1p600;

  /**
   * The number of arrays that a transposition reads side by side. Each needs a line of the cache,
   * and fewer would write in shorter pieces.
   */
  private static final int TRANSPOSE_STRIP = 128;

  /**
   * The limit on the binary exponent of a scale, so that both it and its reciprocal are normal
   * numbers.
   */
  private static final int MAX_SCALE_EXPONENT = 1000;

  private Vectors() {}

  public static double dot(double[] x, double[] y) {
    return x.length < BEYOND_CACHE
        ? dot(x, y, 0, x.length)
        : Parallel.sum(x.length, (from, to) -> dot(x, y, from, to));
  }

  public static double dot(double[] x, double[] y, int from, int to) {
    return Loops.CHOSEN.dot(x, y, from, to);
  }

  /** Σ wᵢxᵢyᵢ. */
  public static double weightedDot(double[] w, double[] x, double[] y) {
    double s0 = 0, s1 = 0;
    int i = 0;
    for (; i < w.length - 1; i += 2) {
      s0 += w[i] * (x[i] * y[i]);
      s1 += w[i + 1] * (x[i + 1] * y[i + 1]);
    }
    return i < w.length ? s0 + s1 + w[i] * (x[i] * y[i]) : s0 + s1;
  }

  public static double norm(double[] x) {
    return norm(x, 0, x.length);
  }

  /** The 2-norm of a range, rescaled where its square would overflow or underflow. */
  public static double norm(double[] x, int from, int to) {
    double square = dot(x, x, from, to);
    if (isSafeSquare(square) || Double.isNaN(square)) {
      return Math.sqrt(square);
    }
    double scale = square < 1 ? NORM_RESCALING : 1 / NORM_RESCALING;
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += (x[i] * scale) * (x[i] * scale);
    }
    return Math.sqrt(sum) / scale;
  }

  /** Whether a sum of squares is far from both overflow and underflow. */
  public static boolean isSafeSquare(double square) {
    return square > MIN_SAFE_SQUARE && square < MAX_SAFE_SQUARE;
  }

  /** y ← y + a·x on a range. */
  public static void axpy(double a, double[] x, double[] y, int from, int to) {
    for (int i = from; i < to; i++) {
      y[i] += a * x[i];
    }
  }

  /** y ← y + Σ aⱼ·xⱼ on a range. Three terms are added in each pass, which saves stores. */
  public static void addCombination(double[] a, double[][] x, double[] y, int from, int to) {
    int j = 0;
    for (; j + 3 <= a.length; j += 3) {
      double a0 = a[j], a1 = a[j + 1], a2 = a[j + 2];
      double[] x0 = x[j], x1 = x[j + 1], x2 = x[j + 2];
      for (int i = from; i < to; i++) {
        y[i] = y[i] + a0 * x0[i] + a1 * x1[i] + a2 * x2[i];
      }
    }
    for (; j < a.length; j++) {
      axpy(a[j], x[j], y, from, to);
    }
  }

  /** target ← a·x + b·y; the target may be x or y. */
  public static double[] combine(double a, double[] x, double b, double[] y, double[] target) {
    if (target.length < BEYOND_CACHE) {
      combine(a, x, b, y, target, 0, target.length);
    } else {
      Parallel.ranges(
          target.length, target.length, (from, to) -> combine(a, x, b, y, target, from, to));
    }
    return target;
  }

  private static void combine(
      double a, double[] x, double b, double[] y, double[] target, int from, int to) {
    for (int i = from; i < to; i++) {
      target[i] = a * x[i] + b * y[i];
    }
  }

  /** a·x. */
  public static double[] times(double a, double[] x) {
    double[] result = new double[x.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = a * x[i];
    }
    return result;
  }

  /** target ← x∘y, entry by entry; the target may be x or y. */
  public static double[] product(double[] x, double[] y, double[] target) {
    for (int i = 0; i < target.length; i++) {
      target[i] = x[i] * y[i];
    }
    return target;
  }

  public static double[] product(double[] x, double[] y) {
    return product(x, y, new double[x.length]);
  }

  /** xᵢ/yᵢ, entry by entry. */
  public static double[] quotient(double[] x, double[] y) {
    double[] result = new double[x.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = x[i] / y[i];
    }
    return result;
  }

  public static double[] map(double[] x, DoubleUnaryOperator f) {
    return tabulate(x.length, i -> f.applyAsDouble(x[i]));
  }

  public static double[] abs(double[] x) {
    double[] result = new double[x.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = Math.abs(x[i]);
    }
    return result;
  }

  public static double[] tabulate(int length, IntToDoubleFunction entry) {
    double[] result = new double[length];
    for (int i = 0; i < length; i++) {
      result[i] = entry.applyAsDouble(i);
    }
    return result;
  }

  public static double[] concat(double[] x, double[] y) {
    double[] result = Arrays.copyOf(x, x.length + y.length);
    System.arraycopy(y, 0, result, x.length, y.length);
    return result;
  }

  public static double[] filled(int length, double value) {
    double[] result = new double[length];
    Arrays.fill(result, value);
    return result;
  }

  /** The vector with 1 at the index and 0 elsewhere. */
  public static double[] unit(int length, int index) {
    double[] result = new double[length];
    result[index] = 1;
    return result;
  }

  /** The largest magnitude of an entry: 0 if there is none, and NaN if any is NaN. */
  public static double maxAbs(double[] x) {
    // Without the sign bit, doubles are ordered as their bit patterns are, and NaN is the largest.
    long max = 0;
    for (double v : x) {
      max = Math.max(max, Double.doubleToRawLongBits(v) & Long.MAX_VALUE);
    }
    return Double.longBitsToDouble(max);
  }

  /**
   * Each entry times a random factor of either sign, whose magnitude is between ½ and 1½. This
   * gives a random perturbation on the scale of x, in which no entry is small by chance.
   */
  public static double[] randomlyScaled(double[] x, SplittableRandom random) {
    double[] result = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      double draw = 2 * random.nextDouble() - 1;
      result[i] = x[i] * (draw + Math.copySign(0.5, draw));
    }
    return result;
  }

  /** The index of the first NaN or infinity, or −1. */
  public static int firstNonFinite(double[] x) {
    for (int i = 0; i < x.length; i++) {
      if (!Double.isFinite(x[i])) {
        return i;
      }
    }
    return -1;
  }

  /**
   * An array of arrays of zeros. The JVM is slow to make one by {@code new double[count][length]}.
   */
  public static double[][] zeros(int count, int length) {
    double[][] lines = new double[count][];
    for (int j = 0; j < count; j++) {
      lines[j] = new double[length];
    }
    return lines;
  }

  /** The transpose of arrays of one length, copied in strips that stay in cache. */
  public static double[][] transpose(double[][] lines, int length) {
    double[][] result = new double[length][lines.length];
    Parallel.ranges(
        lines.length,
        (long) length * lines.length,
        (from, to) -> {
          for (int start = from; start < to; start += TRANSPOSE_STRIP) {
            int end = Math.min(to, start + TRANSPOSE_STRIP);
            for (int j = 0; j < length; j++) {
              double[] target = result[j];
              for (int i = start; i < end; i++) {
                target[i] = lines[i][j];
              }
            }
          }
        });
    return result;
  }

  /**
   * The magnitude rounded down to a power of two, within 2⁻¹⁰⁰⁰ to 2¹⁰⁰⁰. Scaling by it causes no
   * rounding.
   */
  public static double powerOfTwoNear(double size) {
    return Math.scalb(
        1.0, Math.max(-MAX_SCALE_EXPONENT, Math.min(MAX_SCALE_EXPONENT, Math.getExponent(size))));
  }
}
