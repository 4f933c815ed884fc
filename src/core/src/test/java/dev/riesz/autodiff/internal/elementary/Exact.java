package dev.riesz.autodiff.internal.elementary;

import java.math.BigDecimal;
import java.math.MathContext;
import org.apache.commons.math3.dfp.Dfp;
import org.apache.commons.math3.dfp.DfpField;
import org.apache.commons.math3.dfp.DfpMath;

/** The elementary functions in arithmetic of 48 digits, by methods other than those under test. */
final class Exact {
  private static final int DIGITS = 48;
  private static final DfpField FIELD = new DfpField(DIGITS);
  private static final Dfp ONE = FIELD.getOne(), PI = FIELD.getPi();

  private Exact() {}

  static Dfp of(double x) {
    return FIELD.newDfp(
        new BigDecimal(x).round(new MathContext(DIGITS)).toString().replace("+", ""));
  }

  /** The error of a result in units of its last place. */
  static double ulps(double result, Dfp exact) {
    return of(result).subtract(exact).divide(of(Math.ulp(result))).abs().toDouble();
  }

  static Dfp value(Univariate f, Dfp x) {
    return switch (f) {
      case SQRT -> x.sqrt();
      case CBRT -> x.abs().log().divide(3).exp().copySign(x);
      case EXP -> x.exp();
      case EXPM1 -> x.exp().subtract(ONE);
      case LOG -> x.log();
      case LOG1P -> x.add(ONE).log();
      case LOG10 -> x.log().divide(FIELD.getLn10());
      case SIN -> x.sin();
      case COS -> x.cos();
      case TAN -> x.tan();
      case ASIN -> x.asin();
      case ACOS -> x.acos();
      case ATAN -> x.atan();
      case SINH -> x.sinh();
      case COSH -> x.cosh();
      case TANH -> x.tanh();
      case ERF -> ONE.subtract(erfc(x));
      case ERFC -> erfc(x);
      case LOG_GAMMA -> logGamma(x);
      case ABS -> x.abs();
    };
  }

  static Dfp value(Bivariate f, Dfp a, Dfp b) {
    return switch (f) {
      case POW -> DfpMath.exp(b.multiply(a.log()));
      case ATAN2 -> a.atan2(b);
      case HYPOT -> a.multiply(a).add(b.multiply(b)).sqrt();
      case MAX -> a.lessThan(b) ? b : a;
      case MIN -> b.lessThan(a) ? b : a;
    };
  }

  /** By Maclaurin's series near 0, and by Laplace's continued fraction in the tails. */
  private static Dfp erfc(Dfp x) {
    Dfp square = x.multiply(x);
    if (square.toDouble() < 16) {
      Dfp sum = x, term = x;
      for (int k = 1; k < 100; k++) {
        term = term.multiply(square).divide(k).negate();
        sum = sum.add(term.divide(2 * k + 1));
      }
      return ONE.subtract(sum.multiply(2).divide(PI.sqrt()));
    }
    Dfp denominator = x.abs();
    for (int k = 80; k > 0; k--) {
      denominator = x.abs().add(FIELD.newDfp(k).divide(2).divide(denominator));
    }
    Dfp tail = square.negate().exp().divide(denominator.multiply(PI.sqrt()));
    return x.strictlyNegative() ? FIELD.getTwo().subtract(tail) : tail;
  }

  /** By Stirling's series at x + 400, where six terms leave 10⁻³⁶. */
  private static Dfp logGamma(Dfp x) {
    Dfp product = ONE, z = x;
    for (int k = 0; k < 400 && x.toDouble() < 400; k++) {
      product = product.multiply(z);
      z = z.add(ONE);
    }
    Dfp
        sum =
            z.subtract(ONE.divide(2))
                .multiply(z.log())
                .subtract(z)
                .add(PI.multiply(2).log().divide(2)),
        power = z;
    for (int[] term :
        new int[][] {{1, 12}, {-1, 360}, {1, 1260}, {-1, 1680}, {1, 1188}, {-691, 360360}}) {
      sum = sum.add(FIELD.newDfp(term[0]).divide(power.multiply(FIELD.newDfp(term[1]))));
      power = power.multiply(z).multiply(z);
    }
    return sum.subtract(product.log());
  }
}
