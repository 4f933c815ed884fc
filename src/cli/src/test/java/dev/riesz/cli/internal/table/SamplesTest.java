package dev.riesz.cli.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.cli.internal.command.Formats;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SamplesTest {
  private static final int ROWS = 12;
  private static final String CLEAN = "t,u,y\n" + rows("T,U,Y");
  private static final Selection ANY = columns(null, null, null, null);

  static Stream<String> forms() {
    return Stream.of(
        CLEAN,
        rows("T,U,Y"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",,\r\n\r\n") + ",,,\n",
        CLEAN.replace(",", " ,\t"),
        CLEAN.replace(",", "|"),
        "sep=;\nZeit;Eingang;Ausgang\n" + rows("T;U;Y").replace('.', ','),
        "Sortie\tEntrée\tTemps\n" + rows("Y\tU\tT").replace('.', ','),
        rows("  T   U Y ").replace('.', ','),
        rows("\"T\",\"U\",\"Y\"").replace('.', ','),
        "y,u,t\n" + rows("Y,U,T"),
        "T,Y,U\n" + rows("T,Y,U"),
        "Q,T,t\n" + rows("U,Y,T"),
        "s,Q,T\n" + rows("T,U,Y"),
        "Time,Temperature 1,Heater 1\n" + rows("T,Y,U"),
        "# y u t\n" + rows("Y U T") + "# end\n",
        "% y, u, t\n% 1 2 3\n" + rows("Y\tU\tT"),
        "Output (V) Input (V) Time (ms)\n" + rows("Y U T"),
        "A 3\" pipe; run 2\n\nRate,2\nOperator,A,B\ny,u,t\nV,V,s\n" + rows("Y,U,T"),
        "\"Output\n(V)\",\"Input\n(V)\",\"Time\n(s)\"\n" + rows("Y,U,T"),
        "t,u,y,note\n" + rows("T,U,Y,\"step 1, gain=2\""),
        "t,u,y,,Operator,Ann\n" + rows("T,U,Y").replaceFirst("\n", ",,Gain,3\n"),
        rows(",,,T,U,Y,")
            .replaceFirst(",,,", "Record Length,12,,")
            .replaceFirst("\n,,,", "\nSource,CH1,,"),
        "LabVIEW Measurement\t\n"
            + "Writer_Version\t2\n"
            + "Samples\t12\t12\n"
            + "X0\t0\t0\n"
            + "***End_of_Header***\n"
            + "X_Value\tVoltage\tVoltage_0\tComment\n"
            + rows("T\tU\tY"),
        "Booting...\n" + rows("y:Y,u:U,t:T"),
        rows("T s,U%,Y °C"),
        stamped(i -> (i < 4 ? "\"March 31, 2024 " : "\"1 Apr 2024 ") + midnight(i) + "\","),
        rows("Time: T Output: Y Input: U"),
        stamped(i -> "12:00:0" + i / 2 + "." + i % 2 * 500 + " -> "),
        stamped(i -> "2024-02-29T10:00:0" + i / 2.0 + "+01:00,"),
        stamped(i -> "2/29/2024 1:00:0" + i / 2.0 + " PM,"),
        stamped(i -> "00:0" + i / 2.0 + ","),
        stamped(i -> midnight(i) + ","),
        stamped(i -> (i < 4 ? "31.12.2023," : "01.01.2024,") + midnight(i) + ","),
        stamped(i -> (i < 4 ? "12/31/23 " : "01/01/24 ") + midnight(i) + ",").replace(',', ' '),
        stamped(i -> (i < 4 ? "31-Jan-2024 " : "01-Feb-2024 ") + midnight(i) + ","));
  }

  @ParameterizedTest
  @MethodSource("forms")
  void everyFormGivesTheCleanResult(String text) throws IOException {
    Samples samples = read(text);
    assertClean(samples);
    assertThat(samples.warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "windows-1252"})
  void everyEncodingKeepsTheNames(String charset) throws IOException {
    byte[] bytes = ("Zeit [µs],u,Höhe (°C)\n" + rows("T,U,Y")).getBytes(Charset.forName(charset));
    Samples samples = read(bytes, columns(null, null, "HÖHE", null));
    assertClean(samples);
    assertThat(samples.roles().output().name()).isEqualTo("Höhe (°C)");
    assertThat(samples.timeUnit()).isEqualTo("µs");
  }

  @Test
  void unitsComeFromTheNameOrTheRowBelow() throws IOException {
    assertThat(read("\uFEFFtime_ms,u,y\n" + rows("T,U,Y")).timeUnit()).isEqualTo("ms");
    assertThat(read("t,u,y\n[min],V,°C\n" + rows("T,U,Y")).timeUnit()).isEqualTo("min");
    assertThat(read(CLEAN).timeUnit()).isEmpty();
  }

  @Test
  void columnsAreChosenByNameNumberOrPosition() throws IOException {
    String wide = "Sample,Time(S),CH1(V),CH2(V)\n" + rows("I,T,U,Y");
    refused(wide, "4 columns", "column 3 \"CH1(V)\"", "--input");
    assertClean(read(wide, columns(null, "ch1", "4", null)));
    assertThat(read(wide, columns("2", "none", "4", null)).roles().input()).isNull();
    assertThat(read(rows("T;Y")).roles().input()).isNull();
    assertClean(read(rows("U,Y"), columns(null, null, null, 0.5)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> read(wide, columns(null, "CH3", "4", null)))
        .withMessageContaining("\"CH3\" is not a column");
  }

  @Test
  void aRowCounterIsNotSilentlyTakenForSeconds() throws IOException {
    String scope = "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-1e-2,0.5\n" + rows("I,U,Y,");
    assertThat(read(scope).time()).startsWith(-0.01, 0.49);
    assertThat(read(scope.replace("Increment", "Other")).warnings())
        .singleElement()
        .asString()
        .contains("--sample-time");
    assertClean(read(scope, columns(null, null, null, 0.5)));
  }

  @Test
  void whatIsLeftOutIsCounted() throws IOException {
    Samples samples =
        read(CLEAN.replace("0.0,0,", "0.0,,").replace("2.0,1,", "2.0,NaN,") + "6.0,1\nDone\n");
    assertThat(samples.time()).hasSize(ROWS - 2);
    assertThat(samples.warnings())
        .anyMatch(w -> w.contains("3 rows with an empty cell, starting with line 2"))
        .anyMatch(w -> w.contains("line 15, \"Done\""));
  }

  @Test
  void aSpreadsheetsDayNumbersAreNoted() throws IOException {
    assertThat(read(stamped(i -> 45_355 + i / 86_400.0 + ",")).warnings())
        .singleElement()
        .asString()
        .contains("days");
  }

  @Test
  void aWindowKeepsItsEnds() throws IOException {
    assertThat(read(CLEAN, new Selection(null, null, null, null, 1, 3)).time())
        .containsExactly(1, 1.5, 2, 2.5, 3);
  }

  @Test
  void thousandsAreReadOrRefused() throws IOException {
    String start = "0;1;0,5\n1;1;0,5\n2;1;0,5\n3;1;0,5\n4;1;";
    assertThat(read(start + "1.234,5").output()).endsWith(1234.5);
    assertThat(read(start + "−1\u202F234,5").output()).endsWith(-1234.5);
    assertThat(read(start + "1,234").output()).endsWith(1.234);
    refused(start + "1.234", "line 5", "thousands");
    refused("0\t1\n1\t20\n2\t999\n3\t1,200\n4\t1,300\n", "line 4", "thousands");
  }

  @Test
  void ambiguousDatesAreNoted() throws IOException {
    Samples samples =
        read(stamped(i -> (i < 4 ? "01/02/2024 " : "02/02/2024 ") + midnight(i) + ","));
    assertClean(samples);
    assertThat(samples.warnings()).singleElement().asString().contains("day first");
  }

  @Test
  void faultsNameTheLineAndTheCause() {
    refused(CLEAN.replace("2.0,1,", "0.1,1,"), "backwards", "line 6");
    refused(CLEAN.replace("2.0,1,", "2.0,oops,"), "line 6", "\"oops\"");
    refused(CLEAN.replace("0.0,0,", "ca. 0,0,"), "line 2", "\"ca. 0\"");
    refused(CLEAN.replace("0.0,0,", "0.0,inf,"), "line 2", "\"inf\"");
    refused(CLEAN.replace("2.0,1,", "2.0,1e999,"), "line 6", "finite");
    refused(CLEAN.replace("2.0,1,", "2,0,1,"), "line 6", "more numbers");
    refused(CLEAN.replace('.', ','), "line 1", "decimal commas");
    refused("t,u,y\n" + rows("T,U,"), "\"y\"");
    refused("t,u,y\n" + rows("T,on,Y"), "line 2", "\"on\"");
    refused("t,u,y\n0,1,2\n1,2,3\n", "too few rows");
    refused("u,y\n" + rows("U,Y"), "--sample-time");
    refused(rows("U,Y"), "only 4 values", "--sample-time");
    refused(rows("T s,U,Y").replace("2.0 s", "2000 ms"), "line 5", "unit");
    refused("time,a,b\n" + rows("noon,T,Y"), "line 2", "\"noon\"");
    refused("t,u,y\n", "no rows of numbers");
    refused(" \n", "empty");
    refused(CLEAN + "1".repeat(70_000), "line 14", "limit");
    refused(CLEAN + "1,".repeat(300), "line 14", "limit");
    refused("1,2,3\n".repeat(2001), "2000 rows");
    byte[] noise = new byte[5000];
    new Random(1).nextBytes(noise);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> read(noise, ANY))
        .withMessageContaining("binary");
  }

  @Test
  void damagedFilesAreReadOrRefusedButNeverCrash() throws IOException {
    var random = new Random(2);
    String noise = ",;\t \"\n#-.:e/x0";
    for (String form : forms().toList()) {
      for (int trial = 0; trial < 10; trial++) {
        var text = new StringBuilder(form);
        for (int k = 0; k < 3; k++) {
          text.setCharAt(
              random.nextInt(text.length()), noise.charAt(random.nextInt(noise.length())));
        }
        try {
          assertThat(read(text.toString()).time()).isSorted();
        } catch (IllegalArgumentException e) {
          assertThat(e).isExactlyInstanceOf(IllegalArgumentException.class);
        }
      }
    }
  }

  private static String rows(String form) {
    return IntStream.range(0, ROWS)
        .mapToObj(
            i ->
                form.replaceAll("\\bT\\b", "" + i / 2.0)
                    .replaceAll("\\bU\\b", "" + i / 3)
                    .replaceAll("\\bY\\b", "" + output(i))
                    .replaceAll("\\bI\\b", "" + i))
        .collect(joining("\n", "", "\n"));
  }

  private static String stamped(IntFunction<String> stamp) {
    return IntStream.range(0, ROWS)
        .mapToObj(i -> stamp.apply(i) + i / 3 + "," + output(i))
        .collect(joining("\n"));
  }

  private static String midnight(int i) {
    return i < 4 ? "23:59:" + (58 + i / 2.0) : "00:00:0" + (i - 4) / 2.0;
  }

  private static double output(int i) {
    return i % 5 - 1.25;
  }

  private static void assertClean(Samples samples) {
    assertThat(samples.time())
        .containsExactly(
            IntStream.range(0, ROWS).mapToDouble(i -> i / 2.0).toArray(), within(1e-9));
    assertThat(samples.input()).containsExactly(0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3);
    assertThat(samples.output())
        .containsExactly(IntStream.range(0, ROWS).mapToDouble(SamplesTest::output).toArray());
  }

  private static void refused(String text, String... words) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> read(text))
        .withMessageContainingAll(words);
  }

  private static Selection columns(String time, String input, String output, Double step) {
    return new Selection(time, input, output, step, 0, 0).unbounded();
  }

  private static Samples read(String text) throws IOException {
    return read(text, ANY);
  }

  private static Samples read(String text, Selection selection) throws IOException {
    return read(text.getBytes(UTF_8), selection);
  }

  private static Samples read(byte[] bytes, Selection selection) throws IOException {
    return Samples.of(Formats.readText(new ByteArrayInputStream(bytes), 2000), selection);
  }
}
