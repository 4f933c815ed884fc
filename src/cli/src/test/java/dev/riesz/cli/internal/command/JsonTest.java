package dev.riesz.cli.internal.command;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class JsonTest {
  @Test
  void jsonHoldsOnlyWhatItsGrammarAllows() {
    assertThat(new Json().put("a\"", List.of("\\\n°", Double.NaN, 1e-9)).put("b", null))
        .hasToString("{\"a\\\"\": [\"\\\\\\u000a\\u00b0\", null, 1.0E-9], \"b\": null}");
  }

  @Test
  void aFloatThatIsNotFiniteBecomesNull() {
    assertThat(new Json().put("a", List.of(Float.NaN, Float.NEGATIVE_INFINITY, 1.5f, 2)))
        .hasToString("{\"a\": [null, null, 1.5, 2]}");
  }
}
