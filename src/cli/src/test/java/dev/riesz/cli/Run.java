package dev.riesz.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.riesz.signal.TransferFunction;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A run of the command line. */
record Run(int status, String out, String err) {
  private static final Path ROOT = Path.of(System.getProperty("riesz.root"));
  static final Path HEATER = ROOT.resolve("examples/heater.csv");
  static final Path DECAY = ROOT.resolve("examples/decay.csv");
  static final Path AWKWARD = ROOT.resolve("src/cli/src/test/resources/awkward");

  /**
   * Runs a command, in which @ stands for a folder, ~ for that of the awkward files and $ for that
   * of the reference data.
   */
  static Run of(Path folder, String command) {
    String data = System.getProperty("riesz.data", "");
    assumeTrue(!command.contains("$") || !data.isEmpty(), "skipped: set -Driesz.data");
    String[] args =
        Arrays.stream(command.split(" ", -1))
            .map(
                a ->
                    a.equals("HEATER")
                        ? HEATER.toString()
                        : a.startsWith("~")
                            ? AWKWARD + "/" + a.substring(1)
                            : a.startsWith("$")
                                ? data + "/" + a.substring(1)
                                : a.replace("@", folder + "/"))
            .toArray(String[]::new);
    return of(args);
  }

  /** Runs a command whose arguments are as given. */
  static Run of(String... args) {
    var out = new StringWriter();
    var err = new StringWriter();
    int status =
        Main.commandLine()
            .setOut(new PrintWriter(out, true))
            .setErr(new PrintWriter(err, true))
            .execute(args);
    return new Run(status, out.toString(), err.toString());
  }

  double number(String key) {
    return numbers(key)[0];
  }

  /** The first value of a key, with any arrays flattened. */
  double[] numbers(String key) {
    Matcher m = Pattern.compile('"' + key + "\": ([-0-9.E\\[\\], ]+)").matcher(out);
    assertThat(m.find()).as(key + " in " + out + err).isTrue();
    return Pattern.compile("[-0-9.E]+")
        .matcher(m.group(1))
        .results()
        .mapToDouble(r -> Double.parseDouble(r.group()))
        .toArray();
  }

  /** The value of an unknown, in a run that must have converged. */
  double estimate(String name) {
    assertThat(status).as(out + err).isZero();
    return number(Pattern.quote(name) + "\", \"value");
  }

  double standardError(String name) {
    return number(Pattern.quote(name) + "\", \"value\": [^,]+, \"standardError");
  }

  TransferFunction model() {
    return TransferFunction.of(numbers("num"), numbers("den"));
  }

  /** The first-order model's time constant, which the fit must have converged on. */
  double lag() {
    assertThat(status).as(err).isZero();
    assertThat(numbers("den")).hasSize(2);
    return 1 / numbers("den")[1];
  }

  /** Checks the output against JSON's grammar, by reducing each value in it to the letter v. */
  Run isJson() {
    String rest =
        out.strip()
            .replaceAll("\"(?:[ !#-\\[\\]-~]|\\\\[\"\\\\]|\\\\u\\p{XDigit}{4})*+\"", "s")
            .replaceAll("true|false|null|-?(?:0|[1-9]\\d*)(?:\\.\\d+)?(?:E-?\\d+)?", "v");
    for (String before = ""; !rest.equals(before); ) {
      before = rest;
      rest = rest.replaceAll("\\[(?:[sv](?:, [sv])*)?]|\\{(?:s: [sv](?:, s: [sv])*)?}", "v");
    }
    assertThat(rest).as(out + err).isEqualTo("v");
    return this;
  }

  void isRefusedFor(String... causes) {
    assertThat(status).as(out + err).isEqualTo(2);
    assertThat(out).isEmpty();
    assertThat(err).contains(causes).doesNotContain("Exception", "\tat ");
  }
}
