package dev.riesz.formula.internal.syntax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.riesz.formula.Equations;
import dev.riesz.formula.Formulas;
import dev.riesz.formula.Formulas.Formula;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ParserTest {
  @Provide
  Arbitrary<Formula> formulas() {
    return Formulas.upToDepth(4).withoutEdgeCases();
  }

  @Property(tries = 300)
  void printingAndParsingAgree(@ForAll("formulas") Formula f) {
    Expression tree = Parser.expression(f.text());
    assertThat(shape(Parser.expression(Printer.print(tree)))).isEqualTo(shape(tree));
  }

  /** The tree without its places. */
  private static String shape(Expression e) {
    return e.toString().replaceAll("Place\\[text=.*?, offset=\\d+]", "");
  }

  @Property(tries = 300)
  void aPrintedNumberKeepsItsValue(@ForAll long bits) {
    double value = Math.abs(Double.longBitsToDouble(bits * 0x9E3779B97F4A7C15L));
    Assume.that(!Double.isNaN(value));
    assertThat(((Expression.Literal) Parser.expression(Printer.number(value))).value())
        .isEqualTo(value);
  }

  @Provide
  Arbitrary<String> damage() {
    return Arbitraries.oneOf(
        Arbitraries.strings().withChars("()'=<,^*-+.e2x _").ofMaxLength(3),
        Arbitraries.strings().all().ofMaxLength(2));
  }

  @Property(tries = 1500)
  void damagedTextGivesAMapOrAnErrorWithItsPlace(
      @ForAll("formulas") Formula f,
      @ForAll("damage") String inserted,
      @ForAll @IntRange(max = 500) int place,
      @ForAll @IntRange(max = 3) int cut) {
    String whole = "y = c*" + f.text();
    int from = place % (whole.length() + 1);
    String text =
        whole.substring(0, from) + inserted + whole.substring(Math.min(whole.length(), from + cut));
    double[] column = {1, 2, 3};
    try {
      var map = Equations.parse(text).on(Map.of("x", column, "y", column, "t", column));
      assertThat(map.apply(map.problem().start())).hasSize(3 * map.parts().size());
    } catch (IllegalArgumentException e) {
      assertThat(e.getMessage()).matches("[^\\p{Cc}]+, at character \\d+ of\n[^\\p{Cc}]*\n +\\^");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "-3^2 | -9",
        "2^3^2 | 512",
        "2**-2 | 0.25",
        "(-2)^5 | -32",
        "2^-1*4 | 2",
        "8/4/2 | 1",
        "8 − 4 − 2 | 2",
        "2×3·4 | 24",
        "1e-3 + .5 + 2. + 1E+1 | 12.501",
        "- -2 + +3 | 5",
        "if(1 <= 1, 4, 5) + if(1 < 1, 40, 50) + if(2 > 1, 400, 500) | 454",
        "cos(pi) + 1/inf | -1"
      })
  void precedenceIsThatOfPaper(String text, double value) {
    assertThat(Equations.parse("z = " + text).on(Map.of()).apply(new double[1]))
        .containsExactly(-value);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "y = 2x | 6 | write 2*x",
        "y = 2(x + 1) | 6 | write 2*(",
        "y = sin x | 9 | write sin(x)",
        "y = (a + b | 11 | \")\"",
        "y = a + | 8 | the end of the text",
        "y == a | 4 | a single =",
        "a*x + b | 8 | left = right",
        "y = a = b | 7 | the end of the text",
        "y = exp[x] | 8 | brackets are round",
        "y = x² | 6 | write ^2",
        "y = 1,5*x | 6 | decimal mark",
        "y = 1e999 | 5 | range of doubles",
        "y = atan2(x) | 12 | takes two arguments",
        "y = Exp(x, 1) | 5 | write exp",
        "y = if(a = b, 1, 2) | 10 | expected <"
      })
  void anErrorHasItsPlaceAndARemedy(String text, int place, String remedy) {
    assertThatThrownBy(() -> Parser.equation(text))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(remedy)
        .hasMessageEndingWith(
            "character " + place + " of\n  " + text + "\n" + " ".repeat(place + 1) + "^");
  }

  @Test
  void textPastTheLimitsIsRefused() {
    for (String opening : List.of("(", "-", "2^", "exp(")) {
      assertThatThrownBy(() -> Parser.equation("y = " + opening.repeat(20_000) + "x"))
          .hasMessageContaining("limit of 100 levels");
    }
    assertThatThrownBy(() -> Parser.equation("y = " + "x + ".repeat(25_000) + "x"))
        .hasMessageContaining("limit of 100000 characters");
  }

  @Test
  void textAtTheLimitsIsServed() {
    String deep = "1 + 1*abs(".repeat(100) + "a*x" + ")^1".repeat(100);
    String wide = "a*x" + " + x".repeat(24_990);
    double[] one = {1};
    for (var given : Map.of(deep, 102.0, wide, 24_992.0).entrySet()) {
      Equations equations = Equations.parse(given.getKey() + " = y");
      var local = equations.on(Map.of("x", one, "y", new double[1])).linearize(new double[] {2});
      assertThat(local.value()).containsExactly(given.getValue());
      assertThat(local.derivative().get().apply(one)).containsExactly(1);
      assertThat(equations.toString()).isEqualTo(given.getKey() + " = y");
    }
  }
}
