package dev.riesz.signal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;

/** The L² inner product of two rational transforms by the Routh-table recursion, in 80 digits. */
final class ExactNorm {
  private static final MathContext DIGITS = new MathContext(80);

  private ExactNorm() {}

  static double inner(TransferFunction f, TransferFunction g) {
    BigDecimal[] a = product(f.denominator(), g.denominator(), f.order() + g.order() + 1);
    BigDecimal[] b = product(f.numerator(), g.denominator(), a.length - 1);
    BigDecimal[] c = product(g.numerator(), f.denominator(), a.length - 1);
    BigDecimal sum = BigDecimal.ZERO;
    for (int k = 0; k < b.length; k++) {
      BigDecimal alpha = a[k].divide(a[k + 1], DIGITS);
      BigDecimal beta = b[k].divide(a[k + 1], DIGITS);
      BigDecimal gamma = c[k].divide(a[k + 1], DIGITS);
      sum = sum.add(beta.multiply(gamma).divide(alpha, DIGITS));
      for (int j = k + 2; j < b.length; j += 2) {
        a[j] = a[j].subtract(alpha.multiply(a[j + 1]), DIGITS);
        b[j] = b[j].subtract(beta.multiply(a[j + 1]), DIGITS);
        c[j] = c[j].subtract(gamma.multiply(a[j + 1]), DIGITS);
      }
    }
    return sum.doubleValue() / 2;
  }

  private static BigDecimal[] product(double[] p, double[] q, int length) {
    BigDecimal[] result = new BigDecimal[length];
    Arrays.fill(result, BigDecimal.ZERO);
    int shift = length - (p.length + q.length - 1);
    for (int i = 0; i < p.length; i++) {
      for (int j = 0; j < q.length; j++) {
        result[shift + i + j] =
            result[shift + i + j].add(new BigDecimal(p[i]).multiply(new BigDecimal(q[j])));
      }
    }
    return result;
  }
}
