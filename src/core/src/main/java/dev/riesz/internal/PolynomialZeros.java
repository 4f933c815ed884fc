package dev.riesz.internal;

import static dev.riesz.internal.Polynomials.evaluate;
import static dev.riesz.internal.Vectors.EPS;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.math3.complex.Complex;

/** The zeros of a real polynomial. */
public final class PolynomialZeros {
  private PolynomialZeros() {}

  /**
   * All zeros, by rising modulus, with conjugate pairs adjacent. Aberth's iteration keeps the
   * relative accuracy of small zeros beside large ones, which the eigenvalues of an unbalanced
   * companion matrix lose.
   */
  public static List<Complex> of(double[] polynomial) {
    double[] p = Polynomials.trim(polynomial);
    List<Complex> zeros = new ArrayList<>();
    while (p.length > 1 && p[p.length - 1] == 0) {
      zeros.add(Complex.ZERO);
      p = Arrays.copyOf(p, p.length - 1);
    }
    int n = p.length - 1;
    double[] slope = slope(p);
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
    List<Complex> found = paired(z);
    double error = misfit(p, found);
    if (error > 8 * n * EPS) {
      List<Complex> deflated = byDeflation(p, found);
      found = misfit(p, deflated) < error ? deflated : found;
    }
    zeros.addAll(found);
    zeros.sort(Comparator.comparingDouble(Complex::abs));
    return zeros;
  }

  private static double[] slope(double[] p) {
    return Vectors.tabulate(p.length - 1, k -> (p.length - 1 - k) * p[k]);
  }

  /** The real factor of a zero, and of its conjugate if it has one. */
  public static double[] factor(Complex zero) {
    return zero.getImaginary() == 0
        ? new double[] {1, -zero.getReal()}
        : new double[] {1, -2 * zero.getReal(), zero.abs() * zero.abs()};
  }

  /** How far the polynomial with these zeros is from p, in its worst coefficient. */
  private static double misfit(double[] p, List<Complex> zeros) {
    double[] product = {p[0]}, terms = {Math.abs(p[0])};
    for (Complex zero : zeros) {
      if (zero.getImaginary() >= 0) {
        product = Polynomials.multiply(product, factor(zero));
      }
      terms = Polynomials.multiply(terms, new double[] {1, zero.abs()});
    }
    return product.length != p.length
        ? Double.NaN
        : Vectors.maxAbs(Vectors.quotient(Vectors.combine(1, product, -1, p, product), terms));
  }

  /**
   * In a cluster each zero is right for a slightly different polynomial, so that together they are
   * right for none. Dividing each out in turn, the smallest first, makes the rest make up for its
   * error (Wilkinson).
   */
  private static List<Complex> byDeflation(double[] polynomial, List<Complex> guesses) {
    List<Complex> starts =
        guesses.stream().sorted(Comparator.comparingDouble(Complex::abs)).toList();
    List<Complex> zeros = new ArrayList<>();
    for (double[] p = polynomial; p.length > 1; ) {
      Complex zero = newton(p, starts.get(zeros.size()));
      Complex real = new Complex(zero.getReal());
      zero =
          p.length == 2 || residual(p, real) <= Math.max(2 * EPS, residual(p, zero)) ? real : zero;
      zeros.addAll(zero.getImaginary() == 0 ? List.of(zero) : List.of(zero, zero.conjugate()));
      double[] divisor = factor(zero), quotient = Arrays.copyOf(p, p.length - divisor.length + 1);
      for (int k = 1; k < quotient.length; k++) {
        for (int j = 1; j < divisor.length && j <= k; j++) {
          quotient[k] -= divisor[j] * quotient[k - j];
        }
      }
      p = quotient;
    }
    return zeros;
  }

  private static Complex newton(double[] p, Complex start) {
    int n = p.length - 1;
    double[] slope = slope(p);
    Complex best = start,
        z = start.multiply(new Complex(1, 1e-9)); // off the real line, which may hold no zero
    for (int pass = 0; pass < 200 && residual(p, best) > EPS / 2; pass++) {
      z = z.subtract(evaluate(p, n, z).divide(evaluate(slope, n, z)));
      best = residual(p, z) < residual(p, best) ? z : best;
    }
    return best;
  }

  /** |p(z)| as a share of its terms. */
  private static double residual(double[] p, Complex z) {
    return evaluate(p, p.length - 1, z).abs()
        / evaluate(Vectors.abs(p), p.length - 1, new Complex(z.abs())).abs();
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

  /** Makes the set symmetric: a zero that is its own nearest conjugate is real. */
  private static List<Complex> paired(Complex[] z) {
    List<Complex> rest = new ArrayList<>(List.of(z));
    List<Complex> result = new ArrayList<>();
    rest.sort(Comparator.comparingDouble(r -> -Math.abs(r.getImaginary()) / r.abs()));
    while (!rest.isEmpty()) {
      Complex zero = rest.remove(0);
      Comparator<Complex> nearness =
          Comparator.comparingDouble(r -> r.subtract(zero.conjugate()).abs());
      Complex partner = rest.isEmpty() ? zero : Collections.min(rest, nearness);
      if (nearness.compare(partner, zero) < 0
          && Math.abs(zero.getImaginary()) > 1e-7 * zero.abs()) {
        rest.remove(partner);
        Complex mean = zero.add(partner.conjugate()).divide(2);
        result.addAll(List.of(mean, mean.conjugate()));
      } else {
        result.add(new Complex(zero.getReal()));
      }
    }
    return result;
  }
}
