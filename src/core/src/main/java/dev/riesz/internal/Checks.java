package dev.riesz.internal;

import java.time.Duration;
import java.util.Locale;

/** Argument checks whose messages name the argument and the cause. */
public final class Checks {
  /** Below this, an estimate of a discretisation's error is mostly rounding. */
  private static final double TIGHTEST_TOLERANCE = 1e-14;

  /** Above this, a mesh or a step is too coarse for its error to be estimated. */
  private static final double LOOSEST_TOLERANCE = 1e-2;

  private Checks() {}

  /** Formats a message the same way in every locale. */
  @SuppressWarnings("AnnotateFormatMethod") // the annotation would be a dependency for all users
  public static String format(String template, Object... arguments) {
    return String.format(Locale.ROOT, template, arguments);
  }

  /** Throws {@link IllegalArgumentException} with the formatted message unless the test holds. */
  public static void require(boolean condition, String template, Object... arguments) {
    if (!condition) {
      throw new IllegalArgumentException(format(template, arguments));
    }
  }

  /** Returns the value, which must be finite and above zero. */
  public static double positive(double value, String name) {
    require(
        value > 0 && Double.isFinite(value),
        "%s must be positive and finite, but is %s",
        name,
        value);
    return value;
  }

  /** Returns a time limit, which must be above zero. */
  public static Duration timeLimit(Duration limit) {
    require(
        limit.compareTo(Duration.ZERO) > 0, "the time limit must be positive, but is %s", limit);
    return limit;
  }

  /** Returns a tolerance on the relative error of a discretisation, which must be within range. */
  public static double relativeTolerance(double relative) {
    require(
        relative >= TIGHTEST_TOLERANCE && relative <= LOOSEST_TOLERANCE,
        "the tolerance must be from 1e-14 to 0.01, but is %s",
        relative);
    return relative;
  }

  /** Returns the value, which must be finite and not below zero. */
  public static double nonNegative(double value, String name) {
    require(
        value >= 0 && Double.isFinite(value),
        "%s must be finite and not negative, but is %s",
        name,
        value);
    return value;
  }

  /** Returns the value, which must be at least {@code least}. */
  public static int atLeast(int value, int least, String name) {
    if (value < least) {
      throw new IllegalArgumentException(
          format("%s must be at least %d, but is %d", name, least, value));
    }
    return value;
  }

  /** Returns the value, which must be finite. */
  public static double finite(double value, String name) {
    require(Double.isFinite(value), "%s must be finite, but is %s", name, value);
    return value;
  }

  /** Returns the array, whose entries must be finite. */
  public static double[] finite(double[] values, String name) {
    int i = Vectors.firstNonFinite(values);
    if (i >= 0) {
      finite(values[i], name + "[" + i + "]");
    }
    return values;
  }

  /** Returns the array, which must have the given length. */
  public static double[] length(double[] values, int expected, String name) {
    if (values.length != expected) {
      throw new IllegalArgumentException(
          format("%s has length %d, but must have length %d", name, values.length, expected));
    }
    return values;
  }
}
