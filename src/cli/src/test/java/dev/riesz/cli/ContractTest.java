package dev.riesz.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.cli.internal.binary.ModelFile;
import dev.riesz.signal.StateSpace;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

/** The flags, JSON keys, exit codes and files that scripts rely on. Lists here may only grow. */
class ContractTest {
  private static final String HEATER = Run.HEATER.toString();

  /** Written by {@code reduce --order 3 --save} of release 0.2.0. It must never be written anew. */
  private static final Path SAVED = Run.AWKWARD.resolveSibling("released/reduced-0.2.0.mat");

  private static final String VERDICT = "converged stop message warnings";
  private static final String MODEL = "num den estimates estimates.name estimates.value";
  private static final String FIT = "delay rms fitPercent samples estimates.standardError";
  private static final String EQUATIONS =
      "sumOfSquares estimates.name estimates.value undetermined others search.starts"
          + " search.timedOut";
  private static final String REDUCTION = "error relativeError";

  /** A JSON string, with the colon that makes it a key, or a brace. */
  private static final Pattern TOKEN = Pattern.compile("\"((?:[^\"\\\\]|\\\\.)*+)\"(\\s*:)?|[{}]");

  @ParameterizedTest
  @CsvSource({
    "identify, --sheet --time --input --output --sample-time --input-before --from --to --poles"
        + " --zeros --integrator --no-integrator --initial-state --no-initial-state --delay"
        + " --validate --frequency --magnitude --phase --real --imaginary --frequency-unit"
        + " --magnitude-unit --phase-unit --reverse-phase --weight --plot --json -h --help -V"
        + " --version",
    "reduce, --num --den --order --zeros --response --match-gain --save --plot --json -h --help -V"
        + " --version",
    "fit, --column --sigma --loss --time --sample-time --sheet --let --start --where --seed"
        + " --time-limit --plot --json -h --help",
    "solve, --least-squares --let --start --where --seed --time-limit --plot --json -h --help"
  })
  void releasedFlagsRemain(String command, String flags) {
    assertThat(flags(Main.commandLine().getSubcommands().get(command))).contains(flags.split(" "));
  }

  @Test
  void releasedFlagsWithoutACommandRemain() {
    assertThat(flags(Main.commandLine())).contains("-h", "--help", "-V", "--version");
  }

  @Test
  void releasedKeysOfARecordRemain() {
    assertThat(keys(0, "identify", HEATER, "--validate", HEATER, "--json"))
        .contains(words(VERDICT, MODEL, FIT, "offset inputBefore initialResponse timeUnit"))
        .contains(columns("columns", "time input output"))
        .contains(
            members(
                "comparison",
                "poles zeros integrator initialState rms fitPercent delay converged chosen"))
        .contains(members("validation", "rms fitPercent samples offset"))
        .contains(columns("validation.columns", "time input output"));
  }

  @Test
  void releasedKeysOfAFrequencyResponseRemain(@TempDir Path folder) throws IOException {
    assertThat(keys(0, "identify", Run.AWKWARD.resolve("bode.csv").toString(), "--json"))
        .contains(words(VERDICT, MODEL, FIT, "weight"))
        .contains(columns("columns", "frequency magnitude phase"));

    List<String> lines = new ArrayList<>(List.of("Frequency (rad/s),Real,Imaginary"));
    for (int k = 1; k <= 30; k++) {
      double omega = k / 5.0, square = 1 + omega * omega;
      lines.add(omega + "," + 1 / square + "," + -omega / square);
    }
    Path parts = Files.write(folder.resolve("parts.csv"), lines);
    assertThat(keys(0, "identify", parts.toString(), "--poles", "1", "--json"))
        .contains(words(VERDICT, MODEL, FIT, "weight"))
        .contains(columns("columns", "frequency real imaginary"));
  }

  @Test
  void releasedKeysOfAReducedTransferFunctionRemain() {
    assertThat(
            keys(
                0, "reduce", "--num", "1,4", "--den", "1,19,113,245,150", "--order", "2", "--json"))
        .contains(words(VERDICT, MODEL, REDUCTION));
  }

  @Test
  void releasedKeysOfAReducedStateSpaceModelRemain() {
    assertThat(keys(0, "reduce", SAVED.toString(), "--order", "2", "--json"))
        .contains(words(VERDICT, REDUCTION, "A B C D"));
  }

  @Test
  void keysOfAFitRemain() {
    assertThat(keys(0, "fit", Run.DECAY.toString(), "y = a*exp(-b*t) + c", "--json"))
        .contains(
            words(
                VERDICT,
                EQUATIONS,
                "estimates.standardError chiSquare degreesOfFreedom rms aic correlations onBounds"
                    + " samples rowsLeftOut"))
        .contains(columns("columns", "t y"))
        .contains(members("equations", "name samples rms"));
  }

  @Test
  void keysOfASolveRemain() {
    assertThat(keys(0, "solve", "x^2 = 2", "--json"))
        .contains(words(VERDICT, EQUATIONS, "residuals"))
        .contains(members("others", "estimates.name estimates.value sumOfSquares"));
    assertThat(keys(1, "solve", "x^2 = -2", "--json")).contains(words(VERDICT, EQUATIONS));
    assertThat(keys(2, "solve", "x^2 = ", "--json")).isEmpty();
  }

  @Test
  void aModelThatTheReleaseSavedOpensWhole() throws IOException {
    StateSpace model = ModelFile.read(SAVED);
    assertThat(model.a())
        .isDeepEqualTo(
            new double[][] {
              {-2.1487726376806724, -2.6652989218418406, 0.0},
              {2.6652989218418406, 0.0, 0.0},
              {0.0, 0.0, -4.4199123738643324}
            });
    assertThat(model.b())
        .isDeepEqualTo(
            new double[][] {
              {1.1304633481483983, -1.0011241568117395},
              {-2.0584195250556294, -1.133609826181284},
              {-0.12069616181914784, 2.3969543231142536}
            });
    assertThat(model.c())
        .isDeepEqualTo(
            new double[][] {
              {-0.603386860538771, -1.9323918113588652, 2.1604675504902713},
              {-0.6052194980402752, -0.8947958821929144, -0.42159653982675016},
              {1.015579150814957, -0.4690248267491389, -0.7951679572806353},
              {-0.06494215197118759, -1.1320743030159381, 0.5313208363811854}
            });
    assertThat(model.d())
        .isDeepEqualTo(new double[][] {{4.0, 5.0}, {0.0, -0.25}, {0.1, 0.0}, {0.0, 7.0}});
    assertThat(model.e()).isDeepEqualTo(new double[][] {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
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

  private static List<String> flags(CommandLine command) {
    var spec = command.getCommandSpec();
    return Stream.concat(
            spec.optionsMap().keySet().stream(), spec.negatedOptionsMap().keySet().stream())
        .toList();
  }

  private static String[] words(String... lists) {
    return String.join(" ", lists).split(" ");
  }

  private static String[] members(String object, String names) {
    return Stream.of(words(names)).map(name -> object + "." + name).toArray(String[]::new);
  }

  private static String[] columns(String object, String roles) {
    return Stream.of(members(object, roles))
        .flatMap(role -> Stream.of(members(role, "number name")))
        .toArray(String[]::new);
  }

  /** The keys that a command prints, each after those of the objects around it: a.b.c. */
  private static List<String> keys(int status, String... args) {
    var out = new StringWriter();
    assertThat(
            Main.commandLine()
                .setOut(new PrintWriter(out, true))
                .setErr(new PrintWriter(new StringWriter()))
                .execute(args))
        .isEqualTo(status);
    List<String> keys = new ArrayList<>();
    // The latest key of each object that is open.
    Deque<String> path = new ArrayDeque<>();
    for (Matcher token = TOKEN.matcher(out.toString()); token.find(); ) {
      if (token.group().equals("{")) {
        path.addLast("");
      } else if (token.group().equals("}")) {
        path.removeLast();
      } else if (token.group(2) != null) {
        path.removeLast();
        path.addLast(token.group(1));
        keys.add(String.join(".", path));
      }
    }
    return keys;
  }
}
