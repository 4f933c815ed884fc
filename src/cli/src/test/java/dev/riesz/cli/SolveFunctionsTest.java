package dev.riesz.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code riesz solve --on} reports, writes and refuses. */
class SolveFunctionsTest {
  @TempDir Path folder;

  /** Runs a command whose arguments are separated by semicolons, with @ for the folder. */
  private Run solve(String args) {
    return Run.of(("solve;" + args).replace("@", folder + "/").split(";", -1));
  }

  /**
   * Checks the rows of u.csv and the lines between them against a function, and returns the last x.
   */
  private double checkTable(DoubleUnaryOperator exact) throws IOException {
    List<String> lines = Files.readAllLines(folder.resolve("u.csv"));
    assertThat(lines.get(0)).isEqualTo("x,u");
    double[][] rows =
        lines.stream()
            .skip(1)
            .map(
                line ->
                    Arrays.stream(line.split(",", -1)).mapToDouble(Double::parseDouble).toArray())
            .toArray(double[][]::new);
    for (int i = 1; i < rows.length; i++) {
      double[] left = rows[i - 1], right = rows[i];
      assertThat(right[0]).isGreaterThan(left[0]);
      assertThat(right[1]).isCloseTo(exact.applyAsDouble(right[0]), within(1e-8));
      assertThat((left[1] + right[1]) / 2)
          .isCloseTo(exact.applyAsDouble((left[0] + right[0]) / 2), within(0.02));
    }
    return rows[rows.length - 1][0];
  }

  @Test
  void anEigenfunctionComesWithItsNumberAndItsDerivatives() {
    String problem =
        "-u'' = a*u;u(0) = 0;u(L) = 0;u'(0) = 2;--let;L=pi/2;--on;x=0..L;--start;u=x*(L -"
            + " x);--start;a=3;--at;max(0, L/2),0;--at=L";
    Run run = solve(problem + ";--json").isJson();
    assertThat(run.estimate("a")).isCloseTo(4, within(1e-9));
    assertThat(run.numbers("u")).containsExactly(new double[] {1, 0, 0}, within(1e-9));
    assertThat(run.numbers("u'")).containsExactly(new double[] {0, 2, -2}, within(1e-8));
    assertThat(run.numbers("u''")).containsExactly(new double[] {-4, 0, 0}, within(1e-7));
    assertThat(run.number("errorEstimate")).isLessThan(1e-10);
    assertThat(run.number("sumOfSquares")).isLessThan(1e-18);
    assertThat(run.out())
        .contains("\"converged\": true", "\"stop\": \"root\"", "\"message\"", "\"warnings\": []");
    assertThat(solve(problem).out())
        .contains("A solution", "estimated error", "pieces")
        .containsPattern("unknown numbers +a")
        .containsPattern("largest u +1 at x = 0.785398");
  }

  @Test
  void theTableResolvesALayer() throws IOException {
    Run run = solve("u'/k = -u;u(0) = 1;--let;k=1e5;--on;x=0..1;--save;@u.csv");
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(checkTable(x -> Math.exp(-1e5 * x))).isOne();
  }

  @Test
  void anUnboundedIntervalIsShownUntilTheFunctionIsALine() throws IOException {
    Run run =
        solve(
                "u'' + u' = 1;u(0) = 1;u'(0) ="
                    + " 0;--on;x=0..inf;--at;inf;--json;--save;@u.csv;--plot;@u.svg")
            .isJson();
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(checkTable(x -> x + Math.exp(-x))).isBetween(Math.log(1e6), 20.0);
    assertThat(folder.resolve("u.svg"))
        .content()
        .contains(">x<", ">u<", ">6<")
        .doesNotContain(">10<");
  }

  @Tag("slow")
  @Test
  void theExamplesOfTheManualGiveTheKnownValues() throws IOException {
    assertThat(solve("u'' + exp(u) = 0;u(0) = 0;u(1) = 0;--on;x=0..1;--at;0.5;--json").number("u"))
        .isCloseTo(0.1405392144, within(1e-10));
    assertThat(
            solve("f''' + f*f''/2 = 0;f(0) = 0;f'(0) = 0;f'(inf) = 1;--on;x=0..inf;--at;0;--json")
                .number("f''"))
        .isCloseTo(0.332057336215, within(1e-9));
    assertThat(solve("u + integral(u(s), s, 0, x) = 1;--on;x=0..1;--save;@u.csv").status())
        .isZero();
    assertThat(checkTable(x -> Math.exp(-x))).isOne();
  }

  @Test
  void aFailureDoesNotLookLikeAnAnswer() throws IOException {
    Files.writeString(folder.resolve("u.csv"), "earlier");
    String problem = "u' = log(u);u(0) = -1;--on;x=0..1;--at;1;--save;@u.csv;--plot;@u.svg";
    Run run = solve(problem);
    assertThat(run.status()).isOne();
    assertThat(run.out()).contains("No solution was found").doesNotContain("largest");
    assertThat(run.err()).contains("not converged", "u.csv was not written");
    assertThat(folder.resolve("u.csv")).hasContent("earlier");
    assertThat(folder.resolve("u.svg")).content().contains("Not converged");
    assertThat(solve(problem + ";--json").isJson().out())
        .contains("\"converged\": false", "\"errorEstimate\": null", "\"u\": [null]");
    assertThat(solve("u' = u;u(0) = 1;--on;x=0..1;--time-limit;1e-9").err()).contains("time limit");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "u' = u;u(0) = 1|--on is needed",
        "u(x) = 1 + u(x/2)/2|--on is needed",
        "u = integral(u*s, s, 0, 1)|--on is needed",
        "x = 1;--at;0|--on is needed",
        "x = 1;--tolerance;1e-6|--on is needed",
        "x = 1;--save;@u.csv|--on is needed",
        "u' = u;--on;x=0..1|condition",
        "du/dx = u;u(0) = 1;--on;x=0..1|write u' for",
        "u' = u;u(0) = 1;--on;0..1|x=0..1",
        "u' = u;u(0) = 1;--on;x=0...5|x=0..1",
        "u' = u;u(0) = 1;--on;x=1..0|greater",
        "u' = u;u(0) = 1;--on;x=0..L|--on takes constants",
        "u' = u;u(0) = 1;--on;x=0..1;--at;2|outside the interval",
        "u' = u;u(0) = 1;--on;x=0..1;--at;0/0|no value",
        "u' = u;u(0) = 1;--on;x=0..1;--at;0,|empty",
        "u' = u;u(0) = 1;--on;x=0..1;--tolerance;0|tolerance",
        "u' = u;u(0) = 1;--on;x=0..1;--save;@u.mat|.csv",
        "u' = u;u(0) = 1;--on;x=0..1;--save;@none/u.csv|missing",
        "u' = u;u(0) = 1;--on;x=0..1;--seed;1|--seed",
        "u' = u;u(0) = 1;--on;x=0..1;--least-squares|--least-squares"
      })
  void badInputExitsWithTwoAndTheCause(String args, String cause) {
    solve(args).isRefusedFor(cause);
  }
}
