package dev.riesz.internal;

import static dev.riesz.internal.Polynomials.evaluate;
import static dev.riesz.internal.Vectors.EPS;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.math3.complex.Complex;

/**
 * Finds all the zeros of a real polynomial, whose coefficients are in descending powers.
 *
 * <p>Aberth's iteration refines all of them at once. It keeps the relative accuracy of small zeros
 * beside large ones, which the eigenvalues of an unbalanced companion matrix lose. If the zeros do
 * not multiply back to the polynomial, as happens in a cluster, they are found again by deflation,
 * and the better set is kept.
 */
public final class PolynomialZeros {
  /**
   * The limit on Aberth's and Newton's iterations. A simple zero needs few, but at a multiple zero
   * convergence is only linear, and rounding may keep the stopping test from ever being met.
   */
  private static final int MAX_ITERATIONS = 200;

  /**
   * Aberth's iteration ends when no zero moves by more than this relative distance. It is some tens
   * of ε, since rounding keeps the steps from vanishing.
   */
  private static final double STEP_TOLERANCE = 1e-14;

  /**
   * A backward error up to this multiple of nε, for degree n, is put down to rounding, and
   * deflation is not tried.
   */
  private static final int ROUNDINGS_PER_DEGREE = 8;

  /**
   * The angle by which the start of Newton's iteration is turned. From a real start it would never
   * leave the real axis, where there may be no zero.
   */
  private static final double OFF_AXIS_ANGLE = 1e-9;

  /**
   * An arbitrary turn of the starting points, in radians, so that they are not symmetric about the
   * real axis. Aberth's iteration tends to keep such a symmetry, which can stall it.
   */
  private static final double START_ANGLE = 0.7;

  /**
   * A zero whose imaginary part is at most this fraction of its modulus is taken to be real.
   * Rounding splits a double real zero by about √ε, in any direction.
   */
  private static final double REAL_TOLERANCE = 1e-7;

  private PolynomialZeros() {}

  /**
   * Returns all zeros, with their multiplicities, by rising modulus and with conjugate pairs
   * adjacent.
   */
  public static List<Complex> of(double[] polynomial) {
    double[] p = Polynomials.trim(polynomial);
    List<Complex> zeros = new ArrayList<>();
    while (p.length > 1 && p[p.length - 1] == 0) {
      zeros.add(Complex.ZERO);
      p = Arrays.copyOf(p, p.length - 1);
    }
    List<Complex> found = inConjugatePairs(aberth(p));
    double error = backwardError(p, found);
    if (error > ROUNDINGS_PER_DEGREE * (p.length - 1) * EPS) {
      List<Complex> deflated = byDeflation(p, found);
      found = backwardError(p, deflated) < error ? deflated : found;
    }
    zeros.addAll(found);
    zeros.sort(Comparator.comparingDouble(Complex::abs));
    return zeros;
  }

  /**
   * Aberth's iteration: each zᵢ takes a Newton step for p(z) / Π(z − zⱼ), over j ≠ i, which keeps
   * two estimates from converging to the same simple zero.
   */
  private static Complex[] aberth(double[] p) {
    int n = p.length - 1;
    double[] derivative = derivative(p);
    Complex[] z = firstGuesses(p);
    boolean moving = true;
    for (int pass = 0; pass < MAX_ITERATIONS && moving; pass++) {
      moving = false;
      for (int i = 0; i < n; i++) {
        Complex newton = evaluate(p, n, z[i]).divide(evaluate(derivative, n, z[i]));
        Complex repulsion = Complex.ZERO;
        for (int j = 0; j < n; j++) {
          repulsion = j == i ? repulsion : repulsion.add(z[i].subtract(z[j]).reciprocal());
        }
        Complex move = newton.divide(Complex.ONE.subtract(newton.multiply(repulsion)));
        if (Double.isFinite(move.abs())) {
          z[i] = z[i].subtract(move);
          moving |= move.abs() > STEP_TOLERANCE * z[i].abs();
        }
      }
    }
    return z;
  }

  private static double[] derivative(double[] p) {
    return Vectors.tabulate(p.length - 1, k -> (p.length - 1 - k) * p[k]);
  }

  /**
   * The monic real polynomial of least degree with this zero: linear for a real zero, and otherwise
   * quadratic.
   */
  public static double[] factor(Complex zero) {
    return zero.getImaginary() == 0
        ? new double[] {1, -zero.getReal()}
        : new double[] {1, -2 * zero.getReal(), zero.abs() * zero.abs()};
  }

  /**
   * The largest difference between a coefficient of p and that of the polynomial with these zeros,
   * relative to the sum of the magnitudes of the terms in that coefficient. It is NaN if a zero is
   * NaN.
   */
  private static double backwardError(double[] p, List<Complex> zeros) {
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
   * Finds the zeros one at a time by Newton's iteration, the smallest first, and divides each out
   * (Wilkinson). In a cluster, each zero from Aberth's iteration is exact for a different nearby
   * polynomial, and the set as a whole may fit none. After deflation the later zeros compensate for
   * the errors of the earlier ones.
   */
  private static List<Complex> byDeflation(double[] polynomial, List<Complex> guesses) {
    List<Complex> starts =
        guesses.stream().sorted(Comparator.comparingDouble(Complex::abs)).toList();
    List<Complex> zeros = new ArrayList<>();
    for (double[] p = polynomial; p.length > 1; ) {
      Complex zero = newton(p, starts.get(zeros.size()));
      Complex real = new Complex(zero.getReal());
      // The real part will do if it is a zero to rounding, or as good a zero as the complex one.
      boolean isReal =
          p.length == 2
              || relativeResidual(p, real) <= Math.max(2 * EPS, relativeResidual(p, zero));
      zero = isReal ? real : zero;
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

  /**
   * Runs Newton's iteration until the residual is at the level of rounding, and returns the point
   * with the least residual.
   */
  private static Complex newton(double[] p, Complex start) {
    int n = p.length - 1;
    double[] derivative = derivative(p);
    Complex best = start, z = start.multiply(new Complex(1, OFF_AXIS_ANGLE));
    for (int pass = 0; pass < MAX_ITERATIONS && relativeResidual(p, best) > EPS / 2; pass++) {
      z = z.subtract(evaluate(p, n, z).divide(evaluate(derivative, n, z)));
      best = relativeResidual(p, z) < relativeResidual(p, best) ? z : best;
    }
    return best;
  }

  /** |p(z)| relative to the sum of the magnitudes of its terms. */
  private static double relativeResidual(double[] p, Complex z) {
    return evaluate(p, p.length - 1, z).abs()
        / evaluate(Vectors.abs(p), p.length - 1, new Complex(z.abs())).abs();
  }

  /**
   * Bini's starting points. Each edge of the upper convex hull of the points (k, log|pₖ|), the
   * Newton polygon, stands for as many zeros as it is wide, with a modulus near the exponential of
   * its slope. They are spread evenly on a circle of that radius.
   */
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
        z[k] =
            new Complex(steepest, 2 * Math.PI * (k - from) / (to - from) + START_ANGLE + from)
                .exp();
      }
      from = to;
    }
    return z;
  }

  /**
   * Makes the zeros exactly symmetric about the real axis. Each is averaged with the one nearest to
   * its conjugate, to give a conjugate pair. A zero is made real if it is itself the nearest, or is
   * very close to the axis.
   */
  private static List<Complex> inConjugatePairs(Complex[] z) {
    List<Complex> rest = new ArrayList<>(List.of(z));
    List<Complex> result = new ArrayList<>();
    rest.sort(Comparator.comparingDouble(r -> -Math.abs(r.getImaginary()) / r.abs()));
    while (!rest.isEmpty()) {
      Complex zero = rest.remove(0);
      Comparator<Complex> nearness =
          Comparator.comparingDouble(r -> r.subtract(zero.conjugate()).abs());
      Complex partner = rest.isEmpty() ? zero : Collections.min(rest, nearness);
      if (nearness.compare(partner, zero) < 0
          && Math.abs(zero.getImaginary()) > REAL_TOLERANCE * zero.abs()) {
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
