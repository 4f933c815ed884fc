package dev.riesz.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.identify.ProcessModel;
import dev.riesz.identify.Recording;
import dev.riesz.signal.TransferFunction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Records as they really come. Those in the folder "awkward" are simulated, each in the shape of a
 * real file.
 */
class RecordsTest {
  @TempDir Path folder;

  private Run run(String command) {
    return Run.of(folder, "identify " + command);
  }

  private static double[] list(String text) {
    return Stream.of(text.split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
  }

  @ParameterizedTest
  @CsvSource({
    "not-at-rest.csv, 1, 30 1, 0.03",
    "high-pass.csv, 5 0, 5 1, 0.01",
    "integrator.csv, 50, 0.2 1 0, 0.01",
    "starts-at-step.csv, 6.4e9, 1 6400 6.4e9, 0.01",
    "output-first.csv, 1, 5 1, 0.01",
    "keysight-channels.csv, 1, 0.001 1, 1e-4",
    "interval-in-header.csv, 1, 0.0004 1, 0.01",
    "labview-x.lvm, 2, 0.5 1, 1e-5",
    "labview-no-x.lvm, 2, 0.5 1, 1e-5",
    "bode.csv, 6283.185, 1 6283.185, 1e-5",
    "ltspice-ac.txt, 6283.185, 1 6283.185, 1e-5"
  })
  void withNoOptionsEachGivesItsSystem(String file, String num, String den, double accuracy) {
    Run run = run("~" + file + " --json --plot @plot.svg");
    TransferFunction truth = TransferFunction.of(list(num), list(den)), found = run.model();
    assertThat(run.status()).isZero();
    assertThat(found.numerator()).hasSameSizeAs(truth.numerator());
    assertThat(found.order()).isEqualTo(truth.order());
    for (double factor : new double[] {0.3, 1, 3}) {
      Complex s = new Complex(0, factor * truth.poles().get(truth.order() - 1).abs());
      assertThat(found.at(s).divide(truth.at(s)).subtract(1).abs()).isLessThan(accuracy);
    }
    assertThat(found.denominator()[found.order()] == 0).isEqualTo(den.endsWith(" 0"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "not-at-rest.csv",
        "starts-at-step.csv",
        "integrator.csv --initial-state",
        "high-pass.csv --initial-state"
      })
  void theJsonReproducesItsRmsAndSoDoesValidation(String command) throws IOException {
    String file = command.split(" ", -1)[0];
    Run run = run("~" + command + " --json --validate ~" + file);
    List<double[]> rows =
        Files.readAllLines(Run.AWKWARD.resolve(file)).stream()
            .skip(1)
            .map(line -> list(line.replace(',', ' ')))
            .toList();
    IntFunction<double[]> column = j -> rows.stream().mapToDouble(row -> row[j]).toArray();
    double[] t = column.apply(0),
        y = column.apply(2),
        den = run.numbers("den"),
        top = run.numbers("initialResponse");
    int integrators = den[den.length - 1] == 0 ? 1 : 0;
    double[] free =
        TransferFunction.of(
                Arrays.copyOf(top, top.length - integrators),
                Arrays.copyOf(den, den.length - integrators))
            .impulseResponse(t);
    Arrays.setAll(y, k -> y[k] - free[k]);
    double rms =
        new ProcessModel(run.model(), run.number("delay"), run.number("offset"))
            .rms(Recording.of(t, column.apply(1), y).withInputBefore(run.number("inputBefore")));
    assertThat(rms).isCloseTo(run.number("rms"), withinPercentage(1e-4));
    assertThat(run.number("validation\": \\{\"rms")).isCloseTo(rms, withinPercentage(1));
  }

  @Test
  @Tag("slow")
  void flagsAreObeyedAndWithPolesOnlyAdvised() {
    assertThat(run("~not-at-rest.csv --no-initial-state --json").numbers("initialResponse"))
        .containsOnly(0);
    assertThat(run("~integrator.csv --no-integrator --json").numbers("den")).doesNotContain(0);
    assertThat(run("~high-pass.csv --zeros 0 --json").numbers("num")).hasSize(1);
    assertThat(run("~starts-at-step.csv --input-before 1 --json").number("inputBefore"))
        .isEqualTo(1);
    assertThat(run("~not-at-rest.csv --poles 1").err()).contains("with --initial-state");
    assertThat(run("~integrator.csv --poles 2").err()).contains("with --integrator");
    assertThat(run("~high-pass.csv --poles 1").err()).contains("with --zeros 1");
    assertThat(run("~starts-at-step.csv --poles 2").err()).contains("with --input-before 0");
    assertThat(run("~not-at-rest.csv").out()).contains("an initial state", "G0 = tf(");
    assertThat(run("HEATER --from 40 --to 395 --json").number("inputBefore")).isZero();
  }

  @Test
  @Tag("slow")
  void measuredRecordsGainAStateOnlyWhereTheyNeedOne() {
    assertThat(run("$records/rcrc_lorsi_step.csv --poles 1 --initial-state --json").number("rms"))
        .isCloseTo(0.0154288, within(1e-7));
    assertThat(run("$records/tclab_apmonitor_steps.csv --json").number("rms"))
        .isCloseTo(0.312627, within(1e-6));
    assertThat(run("$records/sitforc_temperature.csv --json").number("rms"))
        .isCloseTo(0.00684223, within(1e-8));
  }

  @Test
  void channelsNamedByNumberAreNotTakenForPositions() {
    run("~keysight-channels.csv --input 1 --output 2")
        .isRefusedFor("time cannot be a signal", "--input name:1");
    assertThat(run("~keysight-channels.csv --input 2 --output 3").err()).contains("--input name:2");
    assertThat(
            run("~keysight-channels.csv --time second --input name:1 --output name:2 --json").lag())
        .isCloseTo(1e-3, within(1e-7));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"time\tV(out)\tV(in)", "t\tVout\tVin", "t\tV_out (V)\tV_in (V)", "a\tb\tc"})
  void anOutputBeforeItsInputIsKnownOrReported(String header) throws IOException {
    Files.writeString(
        folder.resolve("f.txt"),
        Files.readString(Run.AWKWARD.resolve("output-first.csv"))
            .replace("Time,ADC,DAC", header)
            .replace(',', '\t'));
    Run run = run("@f.txt --json");
    if (header.startsWith("a")) {
      assertThat(run.err()).contains("--input 3 --output 2");
    } else {
      assertThat(run.lag()).isCloseTo(5, within(0.05));
    }
  }

  /** Rows of the step response of a lag of ten samples, from the tenth on. */
  static String rows(int from, int to, String format) {
    return IntStream.range(from, to)
        .mapToObj(
            k ->
                String.format(
                    Locale.ROOT,
                    format,
                    k,
                    k < 10 ? 0.0 : 1.0,
                    k < 10 ? 0 : 1 - Math.exp(1 - k / 10.0),
                    k * 0.002,
                    (k - from) * 0.002))
        .collect(Collectors.joining());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "CH1,CH2,Start,Increment|Volt,Volt,-1e-2,2e-3",
        "Record Length,80|Sample Interval,2.0e-3|CH1,CH2",
        "#Sample rate: 500Hz|A,B",
        "Sampling period (ms),2|A,B",
        "Sample Interval,2,ms|A,B",
        "Sample Rate,0.5 kSa/s|A,B",
        "Sample Interval,CH1:0.002|A,B",
        "Delta_X,0.002|A,B",
        "dt = 2000 us|A,B"
      })
  void anIntervalInTheHeaderIsUsedAndReported(String header) throws IOException {
    Files.writeString(
        folder.resolve("f.csv"), header.replace('|', '\n') + "\n" + rows(0, 80, "%2$.1f,%3$.6f%n"));
    assertThat(run("@f.csv --json --poles 1").lag()).isCloseTo(0.02, within(1e-6));
    assertThat(run("@f.csv --poles 1").out()).contains("steps of 0.002, from");
  }

  @Test
  void aColumnOfTimesOutranksTheHeader() throws IOException {
    Files.writeString(
        folder.resolve("f.csv"), "Sample rate,9\n" + rows(0, 80, "%4$.3f,%2$.1f,%3$.6f%n"));
    assertThat(run("@f.csv --json --poles 1").lag()).isCloseTo(0.02, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "No|X_Value;A;B|;%2$.1f;%3$.6f",
        "One|X_Value;A;B|%4$.3f;%2$.1f;%3$.6f",
        "One|X_Value;A;B|%5$.3f;%2$.1f;%3$.6f;a note",
        "Multi|X_Value;A;X_Value;B|%4$.3f;%2$.1f;%4$.3f;%3$.6f"
      })
  void labViewSegmentsAreJoined(String columns, String names, String row) throws IOException {
    String segment =
        ";\n"
            + "Channels;2;\n"
            + "Samples;40;40\n"
            + "Date;2024/01/15\n"
            + "Time;10:00:00.%s\n"
            + "X0;0.0E+0;0.0E+0\n"
            + "Delta_X;0.002;0.002\n"
            + "***End_of_Header***;\n"
            + names
            + ";Comment\n";
    String text =
        "LabVIEW Measurement;\nWriter_Version;2\nX_Columns;"
            + columns
            + "\n***End_of_Header***;\n"
            + segment.formatted("50")
            + rows(0, 25, row + "%n")
            + segment.formatted("55")
            + rows(25, 80, row + "%n");
    for (String saved :
        List.of(
            text.replace(';', '\t'),
            text.replace(';', ','),
            text.replace(';', '\t').replace('.', ','))) {
      Files.writeString(folder.resolve("f.lvm"), saved);
      assertThat(run("@f.lvm --json --poles 1").lag()).isCloseTo(0.02, within(1e-6));
    }
  }

  @Test
  void aLongPreambleIsNamed() throws IOException {
    Files.writeString(
        folder.resolve("f.csv"), "a note\n".repeat(1500) + rows(0, 80, "%d,%.1f,%.6f%n"));
    run("@f.csv").isRefusedFor("lines above the data");
    Files.writeString(
        folder.resolve("g.csv"), "setting,7\n".repeat(1500) + rows(0, 80, "%d,%.1f,%.6f%n"));
    run("@g.csv").isRefusedFor("lines above the data");
  }

  private void write(TransferFunction g, double delay, double before) throws IOException {
    Random random = new Random(1);
    double[] t = IntStream.range(0, 400).mapToDouble(k -> k / 8.0).toArray(),
        u = IntStream.range(0, 400).mapToDouble(k -> (k + 10) / 45 % 2 == 0 ? 40 : 60).toArray();
    double[] y =
        new ProcessModel(g, delay, 1).simulate(Recording.of(t, u, t).withInputBefore(before));
    Files.write(
        folder.resolve("f.csv"),
        IntStream.range(0, 400)
            .mapToObj(k -> t[k] + "," + u[k] + "," + (y[k] + 0.01 * random.nextGaussian()))
            .toList());
  }

  @Test
  void aDelayedFeedthroughNeedsNoExtraPole() throws IOException {
    write(TransferFunction.of(list("0.25 0.05"), list("1 1")), 0.5, 40);
    assertThat(run("@f.csv --json").lag()).isCloseTo(1, within(0.01));
  }

  @Test
  void theInputThatBalancesAnIntegratorIsEstimated() throws IOException {
    write(TransferFunction.of(list("0.05"), list("1.5 1 0")), 0, 47);
    assertThat(run("@f.csv").err()).containsPattern("--integrator --input-before (46\\.9|47)");
  }
}
