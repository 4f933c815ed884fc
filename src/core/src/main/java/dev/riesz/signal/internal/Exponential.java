package dev.riesz.signal.internal;

import dev.riesz.internal.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * exp(Ah) for one small matrix and many h. A step is a few tabulated steps, one for each digit of
 * h, and a short series. Matrices are kept as exp(Ah) − I, so that a slow mode keeps its digits
 * beside a fast one.
 */
final class Exponential {
  private static final int BITS = 6;

  /** ‖A‖ times the smallest tabulated step. Three terms of the series cover half of that. */
  private static final double FINEST = 0x1p-12;

  /** A longer step is made by squaring, as its count would not fit a long. */
  private static final double MOST_TICKS = 0x1p62;

  private final int n;
  private final double[] a;
  private final double norm;
  private final double[] @Nullable [] table = new double[11 << BITS][];
  private final double[] term;
  private final double[] image;

  /** Takes the rows of A. */
  Exponential(double[][] rows) {
    this.n = rows.length;
    this.a = Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray();
    this.norm =
        Arrays.stream(rows)
            .mapToDouble(row -> Arrays.stream(row).map(Math::abs).sum())
            .max()
            .orElseThrow();
    this.term = new double[n];
    this.image = new double[n];
  }

  /** Makes steps, and remembers a length that keeps coming back. */
  final class Stepper {
    private double known;
    private double[] change = new double[n * n];
    private double last;
    private int streak;

    /** x ← exp(Ah)x, for h ≥ 0. */
    void advance(double h, double[] x) {
      if (Math.abs(h - known) > 1e-6 * h) {
        streak = Math.abs(h - last) <= 1e-6 * h ? streak + 1 : 0;
        last = h;
        if (streak == 3) {
          known = h;
          change = matrix(h);
        }
      }
      if (Math.abs(h - known) * norm <= FINEST / 2) {
        add(change, x);
        series(h - known, x);
        return;
      }
      if (h * norm / FINEST > MOST_TICKS) {
        add(matrix(h), x);
        return;
      }
      long ticks = Math.round(h * norm / FINEST);
      series(rest(h, ticks), x);
      for (int level = 0; ticks > 0; level++, ticks >>= BITS) {
        if (digit(ticks) > 0) {
          add(entry(level, digit(ticks)), x);
        }
      }
    }
  }

  private static int digit(long ticks) {
    return (int) (ticks & ((1 << BITS) - 1));
  }

  /** What is left of h. For a huge number of ticks that is rounding error, and is dropped. */
  private double rest(double h, long ticks) {
    return ticks > 1L << 50 ? 0 : h - ticks * (FINEST / norm);
  }

  private double[] matrix(double h) {
    if (h * norm / FINEST > MOST_TICKS && Double.isFinite(norm)) {
      double[] half = matrix(h / 2);
      return join(half, half);
    }
    long ticks = Math.round(h * norm / FINEST);
    double[] change = small(rest(h, ticks));
    for (int level = 0; ticks > 0; level++, ticks >>= BITS) {
      change = digit(ticks) == 0 ? change : join(change, entry(level, digit(ticks)));
    }
    return change;
  }

  private double[] entry(int level, int digit) {
    int index = (level << BITS) + digit;
    double[] known = table[index];
    if (known == null) {
      int whole = digit == 1 ? 1 << BITS : digit, from = digit == 1 ? level - 1 : level;
      known =
          from < 0
              ? small(FINEST / norm)
              : join(entry(from, whole / 2), entry(from, whole - whole / 2));
      table[index] = known;
    }
    return known;
  }

  private double[] small(double h) {
    double[] sum = new double[n * n];
    for (int k = 5; k > 0; k--) {
      double[] step = Vectors.times(h / k, a);
      sum = Vectors.combine(1, step, 1, product(step, sum), step);
    }
    return sum;
  }

  /** (I + E)(I + F) − I. */
  private double[] join(double[] e, double[] f) {
    double[] sum = product(e, f);
    for (int i = 0; i < sum.length; i++) {
      sum[i] += e[i] + f[i];
    }
    return sum;
  }

  private double[] product(double[] e, double[] f) {
    double[] product = new double[n * n];
    for (int i = 0; i < n; i++) {
      for (int k = 0; k < n; k++) {
        for (int j = 0; j < n; j++) {
          product[i * n + j] += e[i * n + k] * f[k * n + j];
        }
      }
    }
    return product;
  }

  private void series(double h, double[] x) {
    double size = Math.abs(h) * norm;
    for (int k = 1; size > 1e-16; k++, size *= Math.abs(h) * norm / k) {
      multiply(a, k == 1 ? x : term);
      double factor = h / k;
      for (int i = 0; i < n; i++) {
        term[i] = factor * image[i];
        x[i] += term[i];
      }
    }
  }

  private void add(double[] change, double[] x) {
    multiply(change, x);
    for (int i = 0; i < n; i++) {
      x[i] += image[i];
    }
  }

  private void multiply(double[] matrix, double[] x) {
    for (int i = 0; i < n; i++) {
      double sum = 0;
      for (int j = 0; j < n; j++) {
        sum += matrix[i * n + j] * x[j];
      }
      image[i] = sum;
    }
  }
}
