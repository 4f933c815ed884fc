package dev.riesz.function.internal.basis;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * Finds where a polynomial turns, by Rolle's theorem: each derivative is monotone between the sign
 * changes of the next, so none of its own can be missed.
 */
final class SignChanges {
  /** Derivatives of Pₙ grow like 2.62ⁿ in the scale used here, and overflow near degree 700. */
  private static final int MOST_DEGREE = 600;

  private SignChanges() {}

  /** Returns the places in (−1, 1) where the slope of a Legendre series changes sign, rising. */
  static double[] turnsOfSeries(double[] series) {
    require(
        series.length <= MOST_DEGREE + 1,
        "zeros and extrema need pieces of degree %d at most, but one has degree %d",
        MOST_DEGREE,
        series.length - 1);
    double largest = Vectors.maxAbs(series);
    return largest == 0 ? new double[0] : ofDerivative(Vectors.map(series, c -> c / largest), 1);
  }

  private static double[] ofDerivative(double[] series, int order) {
    return keepsSign(series, order)
        ? new double[0]
        : among(t -> derivative(series, order, t), -1, ofDerivative(series, order + 1), 1);
  }

  /** Whether the constant term of a derivative outweighs the others, which peak at t = 1. */
  private static boolean keepsSign(double[] series, int order) {
    double others = 0, peak = 1;
    for (int k = 1; k + order < series.length; k++) {
      peak *= (k + 2.0 * order) / k;
      others += Math.abs(series[k + order]) * peak;
    }
    return others == 0 || Math.abs(series[order]) > others;
  }

  /**
   * A positive multiple of derivative d, as Σcₖ₊d·Cₖ(t) in Gegenbauer's polynomials of index d + ½.
   * As a Legendre series, a high derivative would lose its inner values beside those at the ends.
   */
  private static double derivative(double[] series, int order, double t) {
    double sum = 0, before = 0, now = 1;
    for (int k = 0; k + order < series.length; k++) {
      sum += series[k + order] * now;
      double next = ((2 * (k + order) + 1) * t * now - (k + 2 * order) * before) / (k + 1);
      before = now;
      now = next;
    }
    return sum;
  }

  /** Returns the places in (0, ∞) where the slope of Σaₖ·sᵏ changes sign, rising. */
  static double[] turnsOfPowers(double[] powers) {
    if (powers.length <= 2) {
      return new double[0];
    }
    double[] slope = Taylor.derivative(powers);
    return among(s -> Taylor.value(slope, s), 0, turnsOfPowers(slope), Double.POSITIVE_INFINITY);
  }

  /** The sign changes of a function that is monotone between its turns. */
  private static double[] among(DoubleUnaryOperator f, double from, double[] turns, double to) {
    double[] found = new double[turns.length + 1];
    int count = 0;
    double left = from, sign = Math.signum(f.applyAsDouble(from));
    for (int i = 0; i <= turns.length; i++) {
      double right = i < turns.length ? turns[i] : to, next = Math.signum(f.applyAsDouble(right));
      if (sign * next < 0) {
        found[count++] = between(f, left, right, sign);
      }
      if (next != 0) {
        left = right;
        sign = next;
      }
    }
    return Arrays.copyOf(found, count);
  }

  /**
   * Returns a place where f leaves the sign that it has on the left. Each step halves the number of
   * doubles in the bracket, so 64 steps reach the last bit at any scale.
   */
  static double between(DoubleUnaryOperator f, double left, double right, double signOnLeft) {
    while (Math.nextUp(left) < right) {
      double middle = middle(left, right), value = signOnLeft * f.applyAsDouble(middle);
      if (value == 0) {
        return middle;
      } else if (value > 0) {
        left = middle;
      } else {
        right = middle;
      }
    }
    return Math.abs(f.applyAsDouble(left)) <= Math.abs(f.applyAsDouble(right)) ? left : right;
  }

  private static double middle(double left, double right) {
    if (left < 0 && right > 0) {
      return 0;
    }
    long sum = Double.doubleToLongBits(Math.abs(left)) + Double.doubleToLongBits(Math.abs(right));
    return (left < 0 ? -1 : 1) * Double.longBitsToDouble(sum >>> 1);
  }
}
