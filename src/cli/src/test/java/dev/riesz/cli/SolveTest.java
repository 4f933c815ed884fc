package dev.riesz.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SolveTest {
  @TempDir Path folder;

  /** Runs a command whose arguments are separated by semicolons. */
  private static Run solve(String args) {
    return Run.of(("solve;" + args).split(";", -1));
  }

  @Test
  void aCircleMeetsTheExponentialTwice() {
    Path plot = folder.resolve("roots.svg");
    Run run = solve("x^2 + y^2 = 4;exp(x) = y;--json;--plot;" + plot).isJson();
    double x = run.estimate("x"), y = run.estimate("y");
    assertThat(Math.hypot(x, y)).isCloseTo(2, within(1e-14));
    assertThat(Math.exp(x)).isCloseTo(y, within(1e-14));
    assertThat(run.out()).contains("\"stop\": \"root\"", "0.63926307", "-1.9953731");
    assertThat(run.err()).isEmpty();
    assertThat(plot).content().contains("exp(x) = y", ">root<");
    assertThat(solve("x^2 + y^2 = 4;exp(x) = y").out())
        .contains("unknowns x, y", "A root", "Other roots");
  }

  @Test
  void theSearchPassesTheMinimumOfFreudensteinAndRoth() {
    String system = "-13 + x + ((5 - y)*y - 2)*y = 0;-29 + x + ((y + 1)*y - 14)*y = 0;--json";
    Run run = solve(system);
    assertThat(run.estimate("x")).isCloseTo(5, within(1e-12));
    assertThat(run.estimate("y")).isCloseTo(4, within(1e-12));
    assertThat(solve(system + ";--seed;3").out()).isEqualTo(solve(system + ";--seed=3").out());
  }

  @Test
  void onlyARootIsConvergedUnlessLeastSquaresAreAskedFor() {
    Run run = solve("x = 1;x = 3;--json").isJson();
    assertThat(run.status()).isOne();
    assertThat(run.out()).contains("\"converged\": false");
    assertThat(run.err()).contains("no root was found", "--least-squares");
    Run fit = solve("x = 1;x = 3;--least-squares;--json");
    assertThat(fit.estimate("x")).isCloseTo(2, within(1e-12));
    assertThat(fit.number("sumOfSquares")).isCloseTo(2, within(1e-12));
    assertThat(solve("x^2 = -1;--start;x=1").status()).isOne();
  }

  @Test
  void rootsThatAreNotIsolatedGetAWarning() {
    assertThat(solve("x^2 + y^2 = 1").err()).contains("not isolated", "x, y");
    assertThat(solve("x + y = 1;2*x + 2*y = 2;z = 3").err()).contains("not isolated", "x, y free");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "-V/R = 2;--let;R=3|V|-6",
        "-h = 1|h|-1",
        "--let=k=2;-h*k = 1|h|-0.5",
        "a^2 = 4;--start;a=-1|a|-2",
        "a^2 = 4;--start=a=1|a|2",
        "b^2 = 4;--where;-1 < b|b|2",
        "h^2 = 4;--where;-3 <= h;--where;h<-1;--start;h=5|h|-2",
        "--;-x = 2|x|-2"
      })
  void anEquationIsNeverAnOption(String args, String name, double root) {
    assertThat(solve("--json;" + args).estimate(name)).isCloseTo(root, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "--json|EQUATION",
        "2x = 1|2*x",
        "x = 1;--frobnicate|--frobnicate",
        "x = 1;--frobnicate=2|--frobnicate",
        "x = 1;--start|needs a value",
        "x = 1;--start;--json|needs a value",
        "x = 1;--start;z=1|z",
        "x = 1;--time-limit;0|positive",
        "x = 1;--seed;many|--seed",
        "x = 1;--plot;a.pdf|.png or .svg",
        "-h'' = 1|h",
        "@pom.xml|@pom.xml"
      })
  void badInputExitsWithTwoAndTheCause(String args, String cause) {
    solve(args).isRefusedFor(cause);
  }

  @Tag("slow")
  @Test
  void aFailureIsValidJsonAndNamesNoJava() {
    for (String args :
        new String[] {
          "log(x) = 1;--start;x=-1",
          "exp(x) = 0;--start;x=1",
          "1/x = 0",
          "x^2 = 2;--start;x=1;--time-limit;1e-9"
        }) {
      Run run = solve(args + ";--json;--plot;" + folder.resolve("p.svg")).isJson();
      assertThat(run.status()).as(args).isOne();
      assertThat(run.err()).contains("not converged").doesNotContainPattern("with[A-Z]|x\\[|Laws");
    }
  }

  @Test
  void helpNeedsNoEquation() {
    assertThat(solve("-h").out()).contains("--least-squares");
    assertThat(Run.of("fit", "--help").out()).contains("--sigma");
  }
}
