package dev.riesz.formula;

import dev.riesz.autodiff.Real;
import dev.riesz.fixtures.Numbers;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Tuple;

/**
 * Generated formulas in the unknowns a and b and the column x, each as text and in {@link Real}.
 */
public final class Formulas {
  /** Evaluates a formula, and passes the result of each operation through {@code round}. */
  interface Meaning {
    Real at(Real[] names, UnaryOperator<Real> round);
  }

  /** The text has brackets round every operation, so it does not rest on precedence. */
  public record Formula(String text, Meaning meaning) {
    Real at(Real[] names, UnaryOperator<Real> round) {
      return round.apply(meaning.at(names, round));
    }

    @Override
    public String toString() {
      return text;
    }
  }

  private static final Map<String, UnaryOperator<Real>> OF_ONE = new LinkedHashMap<>();
  private static final Map<String, BinaryOperator<Real>> OF_TWO = new LinkedHashMap<>();

  static {
    OF_ONE.put("(-%s)", Real::negate);
    OF_ONE.put("(%s^2)", Real::square);
    OF_ONE.put("(%s**3)", u -> u.pow(3));
    OF_ONE.put("(%s^-1)", Real::reciprocal);
    OF_ONE.put("(%s^-4)", u -> u.pow(-4));
    OF_ONE.put("exp(%s)", Real::exp);
    OF_ONE.put("expm1(%s)", Real::expm1);
    OF_ONE.put("sqrt(%s)", Real::sqrt);
    OF_ONE.put("cbrt(%s)", Real::cbrt);
    OF_ONE.put("ln(%s)", Real::log);
    OF_ONE.put("log(%s)", Real::log);
    OF_ONE.put("log1p(%s)", Real::log1p);
    OF_ONE.put("log10(%s)", Real::log10);
    OF_ONE.put("sin(%s)", Real::sin);
    OF_ONE.put("cos(%s)", Real::cos);
    OF_ONE.put("tan(%s)", Real::tan);
    OF_ONE.put("asin(%s)", Real::asin);
    OF_ONE.put("acos(%s)", Real::acos);
    OF_ONE.put("atan(%s)", Real::atan);
    OF_ONE.put("sinh(%s)", Real::sinh);
    OF_ONE.put("cosh(%s)", Real::cosh);
    OF_ONE.put("tanh(%s)", Real::tanh);
    OF_ONE.put("erf(%s)", Real::erf);
    OF_ONE.put("erfc(%s)", Real::erfc);
    OF_ONE.put("lgamma(%s)", Real::logGamma);
    OF_ONE.put("abs(%s)", Real::abs);
    OF_TWO.put("(%s + %s)", Real::plus);
    OF_TWO.put("(%s − %s)", Real::minus);
    OF_TWO.put("(%s - %s)", Real::minus);
    OF_TWO.put("(%s*%s)", Real::times);
    OF_TWO.put("(%s·%s)", Real::times);
    OF_TWO.put("(%s/%s)", Real::div);
    OF_TWO.put("(%s^%s)", Real::pow);
    OF_TWO.put("atan2(%s, %s)", Real::atan2);
    OF_TWO.put("hypot(%s, %s)", Real::hypot);
    OF_TWO.put("max(%s, %s)", Real::max);
    OF_TWO.put("min(%s, %s)", Real::min);
  }

  private Formulas() {}

  public static Arbitrary<Formula> upToDepth(int depth) {
    Arbitrary<Formula> leaf =
        Arbitraries.oneOf(
            Numbers.integers(0, 2)
                .map(k -> new Formula("abx".substring(k, k + 1), (names, round) -> names[k])),
            Numbers.integers(0, 2)
                .map(k -> new Formula("xab".substring(k, k + 1), (n, round) -> n[(k + 2) % 3])),
            Arbitraries.of(1, 2, 0.5, 3, 2.5e-3, 41.7)
                .map(c -> new Formula(c.toString(), (names, round) -> Real.of(c.doubleValue()))));
    if (depth == 0) {
      return leaf;
    }
    Arbitrary<Formula> inner = upToDepth(depth - 1);
    return Arbitraries.frequencyOf(
        Tuple.of(1, leaf),
        Tuple.of(4, Combinators.combine(names(OF_ONE), inner).as(Formulas::unary)),
        Tuple.of(8, Combinators.combine(names(OF_TWO), inner, inner).as(Formulas::binary)),
        Tuple.of(1, Combinators.combine(leaf, leaf, inner, inner).as(Formulas::conditional)));
  }

  private static Arbitrary<String> names(Map<String, ?> functions) {
    return Arbitraries.of(List.copyOf(functions.keySet()));
  }

  private static Formula unary(String form, Formula u) {
    return new Formula(
        form.formatted(u), (names, round) -> OF_ONE.get(form).apply(u.at(names, round)));
  }

  private static Formula binary(String form, Formula u, Formula v) {
    return new Formula(
        form.formatted(u, v),
        (names, round) -> OF_TWO.get(form).apply(u.at(names, round), v.at(names, round)));
  }

  private static Formula conditional(Formula u, Formula v, Formula then, Formula otherwise) {
    return new Formula(
        "if(%s >= %s, %s, %s)".formatted(u, v, then, otherwise),
        (names, round) ->
            (u.at(names, round).value() >= v.at(names, round).value() ? then : otherwise)
                .at(names, round));
  }
}
