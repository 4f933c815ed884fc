package dev.riesz.internal;

import java.util.Arrays;
import org.apache.commons.math3.complex.Complex;

/** Real polynomials as arrays of coefficients in descending powers. */
public final class Polynomials {
  private Polynomials() {}

  /** Drops leading zeros, and keeps one coefficient at least. */
  public static double[] trim(double[] p) {
    int first = 0;
    while (first < p.length - 1 && p[first] == 0) {
      first++;
    }
    return Arrays.copyOfRange(p, first, p.length);
  }

  public static double[] multiply(double[] p, double[] q) {
    double[] product = new double[p.length + q.length - 1];
    for (int i = 0; i < p.length; i++) {
      for (int j = 0; j < q.length; j++) {
        product[i + j] += p[i] * q[j];
      }
    }
    return product;
  }

  /**
   * Divides p by a monic polynomial that is a factor of it, up to rounding. The division is run
   * from the highest power down and from the lowest up, and each coefficient is taken from the run
   * in which its terms have the smaller sum of magnitudes, and so the smaller bound on rounding.
   * This is composite deflation (Peters and Wilkinson).
   */
  public static double[] quotient(double[] p, double[] factor) {
    int m = factor.length - 1, n = p.length - m;
    double[] down = new double[n],
        up = new double[n],
        downSize = new double[n],
        upSize = new double[n];
    for (int k = 0, j = n - 1; k < n; k++, j--) {
      down[k] = p[k];
      downSize[k] = Math.abs(p[k]);
      up[j] = p[j + m] / factor[m];
      upSize[j] = Math.abs(up[j]);
      for (int i = 1; i <= Math.min(m, k); i++) {
        down[k] -= factor[i] * down[k - i];
        downSize[k] += Math.abs(factor[i]) * downSize[k - i];
        up[j] -= factor[m - i] / factor[m] * up[j + i];
        upSize[j] += Math.abs(factor[m - i] / factor[m]) * upSize[j + i];
      }
    }
    return Vectors.tabulate(n, k -> upSize[k] < downSize[k] ? up[k] : down[k]);
  }

  /** The same polynomial with leading zeros up to a length. */
  public static double[] pad(double[] p, int length) {
    double[] padded = new double[length];
    System.arraycopy(p, 0, padded, length - p.length, p.length);
    return padded;
  }

  /**
   * Returns p(s) where |s| ≤ 1, and p(s)/s^degree otherwise, by Horner's rule in s or in 1/s. No
   * power of s can then overflow, and two polynomials evaluated with the same {@code degree} have
   * the right ratio. That degree must be at least the degree of p.
   */
  public static Complex evaluate(double[] p, int degree, Complex s) {
    boolean large = s.abs() > 1;
    Complex z = large ? s.reciprocal() : s;
    double re = 0, im = 0;
    for (int k = 0; k <= degree; k++) {
      int power = large ? k : degree - k;
      double next =
          re * z.getReal()
              - im * z.getImaginary()
              + (power < p.length ? p[p.length - 1 - power] : 0);
      im = re * z.getImaginary() + im * z.getReal();
      re = next;
    }
    return new Complex(re, im);
  }

  /** Routh's test: whether all zeros of p lie strictly in the left half-plane. */
  public static boolean isHurwitz(double[] p) {
    double[] row = Vectors.map(p, c -> c / p[0]);
    for (int k = 0; k + 1 < row.length; k++) {
      if (!(row[k + 1] > 0 && Double.isFinite(row[k + 1]))) {
        return false;
      }
      double ratio = row[k] / row[k + 1];
      for (int j = k + 2; j + 1 < row.length; j += 2) {
        row[j] -= ratio * row[j + 1];
      }
    }
    return true;
  }
}
