package dev.riesz.signal.internal;

import dev.riesz.internal.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Applies the matrix exponential exp(Ah) to a vector, for one small matrix A and many step lengths
 * h, as a simulation at uneven times needs.
 *
 * <p>A step is written as a whole number of ticks of a fixed short length, plus a remainder. The
 * number of ticks is expanded in base 64. Each digit selects an exponential from a table that is
 * filled on demand, and a Taylor series covers the remainder. A step therefore costs a few products
 * of a matrix with a vector.
 *
 * <p>Every exponential is stored as its increment exp(Ah) − I. Adding I would round away the small
 * change of a slow mode during a tick, which is short even for the fastest mode.
 */
final class Exponential {
  /**
   * The bits in one digit of a number of ticks. More bits mean fewer products in each step, but
   * more table entries to compute.
   */
  private static final int DIGIT_BITS = 6;

  /**
   * ‖A‖ times the length of a tick. A remainder is at most half a tick, for which three terms of
   * the Taylor series reach rounding level.
   */
  private static final double TICK_SIZE = 0x1p-12;

  /**
   * The most ticks in a step. A longer step is made by repeated squaring, as its count could
   * overflow a long.
   */
  private static final double MOST_TICKS = 0x1p62;

  /** The number of digits that {@link #MOST_TICKS} has. */
  private static final int LEVELS = 11;

  /** Beyond this many ticks, the remainder of a step is comparable to the rounding error of h. */
  private static final long MOST_TICKS_WITH_REMAINDER = 1L << 50;

  /** The terms of the Taylor series that give the increment over one tick to full precision. */
  private static final int TAYLOR_TERMS = 5;

  /** A Taylor term whose size relative to x is below this would be lost to rounding. */
  private static final double NEGLIGIBLE_TERM = 1e-16;

  /**
   * Steps within this relative distance count as one length, since the intervals of an even grid
   * differ by rounding. The difference is still applied, so this affects only speed.
   */
  private static final double SAME_STEP = 1e-6;

  /**
   * How often a step length must recur in a row before its own matrix is formed. That takes
   * products of matrices, which are wasted on a length that occurs only once or twice.
   */
  private static final int REPEATS_BEFORE_CACHING = 3;

  private final int n;

  /** A, row after row, as all matrices here are stored. */
  private final double[] a;

  /** ‖A‖, the largest absolute row sum. */
  private final double norm;

  private final double[] @Nullable [] table = new double[LEVELS << DIGIT_BITS][];

  // Work space for products with a vector.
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

  /**
   * Advances a state. It caches the matrix of a step length that recurs, so that an even grid needs
   * only that matrix and a short correction in each step.
   */
  final class Propagator {
    private double cachedStep;
    private double[] cachedIncrement = new double[n * n];
    private double lastStep;
    private int repeats;

    /** x ← exp(Ah)x, for h ≥ 0. */
    void advance(double h, double[] x) {
      if (Math.abs(h - cachedStep) > SAME_STEP * h) {
        repeats = Math.abs(h - lastStep) <= SAME_STEP * h ? repeats + 1 : 0;
        lastStep = h;
        if (repeats == REPEATS_BEFORE_CACHING) {
          cachedStep = h;
          cachedIncrement = increment(h);
        }
      }
      if (Math.abs(h - cachedStep) * norm <= TICK_SIZE / 2) {
        advanceBy(cachedIncrement, x);
        advanceByTaylor(h - cachedStep, x);
        return;
      }
      if (h * norm / TICK_SIZE > MOST_TICKS) {
        advanceBy(increment(h), x);
        return;
      }
      long ticks = Math.round(h * norm / TICK_SIZE);
      advanceByTaylor(remainder(h, ticks), x);
      for (int level = 0; ticks > 0; level++, ticks >>= DIGIT_BITS) {
        if (digit(ticks) > 0) {
          advanceBy(tabulated(level, digit(ticks)), x);
        }
      }
    }
  }

  private static int digit(long ticks) {
    return (int) (ticks & ((1 << DIGIT_BITS) - 1));
  }

  /** Returns the part of h that the ticks leave over, or 0 where that is only rounding error. */
  private double remainder(double h, long ticks) {
    return ticks > MOST_TICKS_WITH_REMAINDER ? 0 : h - ticks * (TICK_SIZE / norm);
  }

  /** Returns exp(Ah) − I. */
  private double[] increment(double h) {
    if (h * norm / TICK_SIZE > MOST_TICKS && Double.isFinite(norm)) {
      double[] half = increment(h / 2);
      return compose(half, half);
    }
    long ticks = Math.round(h * norm / TICK_SIZE);
    double[] change = taylorMatrix(remainder(h, ticks));
    for (int level = 0; ticks > 0; level++, ticks >>= DIGIT_BITS) {
      change = digit(ticks) == 0 ? change : compose(change, tabulated(level, digit(ticks)));
    }
    return change;
  }

  /**
   * Returns the increment over digit·64^level ticks, which is composed from two steps of about half
   * that length.
   */
  private double[] tabulated(int level, int digit) {
    int index = (level << DIGIT_BITS) + digit;
    double[] known = table[index];
    if (known == null) {
      int whole = digit == 1 ? 1 << DIGIT_BITS : digit, from = digit == 1 ? level - 1 : level;
      known =
          from < 0
              ? taylorMatrix(TICK_SIZE / norm)
              : compose(tabulated(from, whole / 2), tabulated(from, whole - whole / 2));
      table[index] = known;
    }
    return known;
  }

  /** Returns exp(Ah) − I for at most one tick, by Horner's rule on the Taylor series. */
  private double[] taylorMatrix(double h) {
    double[] sum = new double[n * n];
    for (int k = TAYLOR_TERMS; k > 0; k--) {
      double[] step = Vectors.times(h / k, a);
      sum = Vectors.combine(1, step, 1, product(step, sum), step);
    }
    return sum;
  }

  /** Returns (I + E)(I + F) − I, the increment of two steps in succession. */
  private double[] compose(double[] e, double[] f) {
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

  /** Sets x ← exp(Ah)x by the Taylor series, for a short h of either sign. */
  private void advanceByTaylor(double h, double[] x) {
    double size = Math.abs(h) * norm;
    for (int k = 1; size > NEGLIGIBLE_TERM; k++, size *= Math.abs(h) * norm / k) {
      multiply(a, k == 1 ? x : term);
      double factor = h / k;
      for (int i = 0; i < n; i++) {
        term[i] = factor * image[i];
        x[i] += term[i];
      }
    }
  }

  /** Sets x ← (I + change)x. */
  private void advanceBy(double[] change, double[] x) {
    multiply(change, x);
    for (int i = 0; i < n; i++) {
      x[i] += image[i];
    }
  }

  /** Leaves the product in {@link #image}. */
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
