package dev.riesz.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The flags, JSON keys and exit codes that scripts rely on. Lists here may only grow. */
class ContractTest {
  private static final String HEATER =
      Path.of(System.getProperty("riesz.root"), "examples/heater.csv").toString();
  private static final String MODEL =
      "num den converged stop message estimates name value warnings";

  @ParameterizedTest
  @CsvSource({
    "identify, --time --input --output --sample-time --input-before --from --to --poles --zeros"
        + " --delay --validate --plot --json --help",
    "reduce, --num --den --order --zeros --response --match-gain --plot --json --help"
  })
  void releasedFlagsRemain(String command, String flags) {
    assertThat(Main.commandLine().getSubcommands().get(command).getCommandSpec().optionsMap())
        .containsKeys(flags.split(" "));
  }

  @Test
  void releasedKeysRemain() {
    assertThat(keys(0, "identify", HEATER, "--validate", HEATER, "--json"))
        .contains(MODEL.split(" "))
        .contains(
            "standardError",
            "delay",
            "offset",
            "rms",
            "fitPercent",
            "samples",
            "columns",
            "time",
            "input",
            "output",
            "number",
            "timeUnit",
            "comparison",
            "poles",
            "chosen",
            "validation");
    assertThat(
            keys(
                0, "reduce", "--num", "1,4", "--den", "1,19,113,245,150", "--order", "2", "--json"))
        .contains(MODEL.split(" "))
        .contains("error", "relativeError");
  }

  @Test
  void aFitThatDoesNotConvergeExitsWithOneAndIsStillPrinted() {
    Thread.currentThread().interrupt();
    try {
      assertThat(
              keys(
                  1,
                  "reduce",
                  "--num",
                  "1,4",
                  "--den",
                  "1,19,113,245,150",
                  "--order",
                  "2",
                  "--json"))
          .contains("den");
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  @Test
  void badInputExitsWithTwoAndPrintsNoResult() {
    assertThat(keys(2, "identify", "missing.csv", "--json")).isEmpty();
    assertThat(keys(2, "reduce", "--num", "1", "--den", "1,-1,2", "--order", "1", "--json"))
        .isEmpty();
    assertThat(keys(2, "reduce", "--no-such-flag")).isEmpty();
  }

  private static List<String> keys(int status, String... args) {
    var out = new StringWriter();
    assertThat(
            Main.commandLine()
                .setOut(new PrintWriter(out, true))
                .setErr(new PrintWriter(new StringWriter()))
                .execute(args))
        .isEqualTo(status);
    return Pattern.compile("\"(\\w+)\": ")
        .matcher(out.toString())
        .results()
        .map(m -> m.group(1))
        .toList();
  }
}
