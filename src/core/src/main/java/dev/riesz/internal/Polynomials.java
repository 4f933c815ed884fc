package dev.riesz.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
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

  /** The same polynomial with leading zeros up to a length. */
  public static double[] pad(double[] p, int length) {
    double[] padded = new double[length];
    System.arraycopy(p, 0, padded, length - p.length, p.length);
    return padded;
  }

  /** p(s)/s^degree where |s| > 1, and p(s) otherwise: quotients of these cannot overflow. */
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

  /** Routh's test: whether all roots lie strictly in the left half-plane. */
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

  /**
   * All roots, by rising modulus, with conjugate pairs adjacent. Aberth's iteration keeps the
   * relative accuracy of small roots beside large ones, which the eigenvalues of an unbalanced
   * companion matrix lose.
   */
  public static List<Complex> roots(double[] polynomial) {
    double[] p = trim(polynomial);
    List<Complex> roots = new ArrayList<>();
    while (p.length > 1 && p[p.length - 1] == 0) {
      roots.add(Complex.ZERO);
      p = Arrays.copyOf(p, p.length - 1);
    }
    int n = p.length - 1;
    double[] slope = new double[n];
    for (int k = 0; k < n; k++) {
      slope[k] = (n - k) * p[k];
    }
    Complex[] z = firstGuesses(p);
    boolean moving = true;
    for (int pass = 0; pass < 200 && moving; pass++) {
      moving = false;
      for (int i = 0; i < n; i++) {
        Complex newton = evaluate(p, n, z[i]).divide(evaluate(slope, n, z[i]));
        Complex repulsion = Complex.ZERO;
        for (int j = 0; j < n; j++) {
          repulsion = j == i ? repulsion : repulsion.add(z[i].subtract(z[j]).reciprocal());
        }
        Complex move = newton.divide(Complex.ONE.subtract(newton.multiply(repulsion)));
        if (Double.isFinite(move.abs())) {
          z[i] = z[i].subtract(move);
          moving |= move.abs() > 1e-14 * z[i].abs();
        }
      }
    }
    roots.addAll(paired(z));
    roots.sort(Comparator.comparingDouble(Complex::abs));
    return roots;
  }

  /** Circles whose radii come from the upper hull of (k, log|pₖ|), the Newton polygon. */
  private static Complex[] firstGuesses(double[] p) {
    int n = p.length - 1;
    Complex[] z = new Complex[n];
    for (int from = 0; from < n; ) {
      int to = n;
      double steepest = Double.NEGATIVE_INFINITY;
      for (int k = from + 1; k <= n; k++) {
        double slope = (Math.log(Math.abs(p[k])) - Math.log(Math.abs(p[from]))) / (k - from);
        if (slope >= steepest) {
          steepest = slope;
          to = k;
        }
      }
      for (int k = from; k < to; k++) {
        z[k] = new Complex(steepest, 2 * Math.PI * (k - from) / (to - from) + 0.7 + from).exp();
      }
      from = to;
    }
    return z;
  }

  /** Makes the set symmetric: a root that is its own nearest conjugate is real. */
  private static List<Complex> paired(Complex[] z) {
    List<Complex> rest = new ArrayList<>(List.of(z));
    List<Complex> result = new ArrayList<>();
    rest.sort(Comparator.comparingDouble(r -> -Math.abs(r.getImaginary()) / r.abs()));
    while (!rest.isEmpty()) {
      Complex root = rest.remove(0);
      Comparator<Complex> nearness =
          Comparator.comparingDouble(r -> r.subtract(root.conjugate()).abs());
      Complex partner = rest.isEmpty() ? root : Collections.min(rest, nearness);
      if (nearness.compare(partner, root) < 0
          && Math.abs(root.getImaginary()) > 1e-7 * root.abs()) {
        rest.remove(partner);
        Complex mean = root.add(partner.conjugate()).divide(2);
        result.addAll(List.of(mean, mean.conjugate()));
      } else {
        result.add(new Complex(root.getReal()));
      }
    }
    return result;
  }
}
