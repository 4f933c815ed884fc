package dev.riesz.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MainTest {

  private static final String REDUCE = "reduce --num 1,4 --den 1,19,113,245,150 ";

  @TempDir Path folder;

  @Test
  void theExampleGivesBackTheSystemThatMadeIt() {
    Run run = run("identify HEATER --json --plot @fit.svg");
    assertThat(run.status()).isZero();
    assertThat(run.out())
        .hasLineCount(1)
        .startsWith("{")
        .contains("\"den\": [1.0, ", "\"converged\": true", "\"timeUnit\": \"s\"", "\\u00b0C")
        .containsPattern("\"poles\": 2[^}]*\"chosen\": true");
    assertThat(run.number("delay")).isCloseTo(12, within(1.0));
    assertThat(run.number("offset")).isCloseTo(21, within(0.1));
    assertThat(run.number("rms")).isCloseTo(0.15, within(0.02));
    assertThat(run.number("samples")).isEqualTo(201);
    assertThat(folder.resolve("fit.svg")).content().contains("data", "residual", "Heater (%)");
  }

  @Test
  void theReportNamesColumnsRowsAndModel() {
    Run run = run("identify HEATER --poles 2 --delay 12 --to 500");
    assertThat(run.out())
        .contains(
            "101 rows",
            "column 2 \"Heater (%)\"",
            "times in s",
            "gain",
            "time constant 2",
            "'InputDelay', 12)",
            "control.pade(12, 5)");
  }

  @Test
  void validationFollowsTheOperatingPoint() throws IOException {
    var shifted = new StringBuilder();
    for (String line : Files.readAllLines(Run.HEATER).subList(3, 204)) {
      double[] row = Arrays.stream(line.split(",", -1)).mapToDouble(Double::parseDouble).toArray();
      shifted.append(row[0] + ";" + (row[1] + 10) + ";" + (row[2] + 6) + "\n");
    }
    Files.writeString(folder.resolve("other.csv"), shifted);
    Run run = run("identify HEATER --poles 2 --validate @other.csv --json --plot @v.svg");
    assertThat(run.number("validation\": \\{\"rms")).isCloseTo(run.number("rms"), within(0.01));
  }

  @Test
  void aStepAtTheFirstRowNeedsTheInputBeforeIt() {
    String command = "identify HEATER --poles 2 --from 40 --to 395 --json";
    assertThat(run(command).err()).contains("constant", "--input-before");
    assertThat(run(command + " --input-before 0").number("delay")).isCloseTo(12, within(2.0));
  }

  @Test
  void reduceReportsItsError() {
    Run run = run(REDUCE + "--order 2 --json --plot @r.svg");
    assertThat(run.status()).isZero();
    assertThat(run.number("relativeError")).isCloseTo(0.03929, within(1e-5));
    assertThat(folder.resolve("r.svg")).content().contains("impulse response", "phase");
    assertThat(run(REDUCE + "--order 2 --response step --match-gain").out())
        .containsPattern("gain +0.0266667")
        .contains("step transient", "G = tf([");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "identify @none.csv|no such file",
        "identify @|folder",
        "identify|FILE",
        "identify HEATER --poles 99|--poles",
        "identify HEATER --zeros -1|zeros",
        "identify HEATER --delay soon|--delay",
        "identify HEATER --delay -1|delay",
        "identify HEATER --from NaN|--from",
        "identify HEATER --from 5000|too few rows",
        "identify HEATER --sample-time 0|positive",
        "identify HEATER --sample-time 1|time column",
        "identify HEATER --input 3 --output 3|different",
        "identify HEATER --plot @a.pdf|.png or .svg",
        "identify HEATER --plot @no/a.png|missing",
        "reduce --num 1,,2 --den 1,2,3,4 --order 1|--num",
        "reduce --num 1 --den 1,-2,3 --order 1|stable",
        "reduce --num 1 --den 1,2,3 --order 0|order",
        "frobnicate|frobnicate"
      })
  void badInputExitsWithTwoAndTheCause(String command, String cause) {
    run(command).isRefusedFor(cause);
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void theInputIsNeverOverwritten() throws IOException {
    Path copy = Files.copy(Run.HEATER, folder.resolve("data.svg"));
    assertThat(run("identify @data.svg --plot @./data.svg").err()).contains("overwrite");
    assertThat(copy).hasSameBinaryContentAs(Run.HEATER);
  }

  private Run run(String command) {
    return Run.of(folder, command);
  }
}
