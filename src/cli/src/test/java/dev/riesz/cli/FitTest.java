package dev.riesz.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code riesz fit} reads, reports and refuses. All data is simulated. */
class FitTest {
  private static final String DECAY = "y = a*exp(-b*t) + c";

  @TempDir Path folder;

  /** Writes a header and some rows, in a shuffled order. */
  private void write(String header, int count, IntFunction<String> row) throws IOException {
    var lines = new ArrayList<>(IntStream.range(0, count).mapToObj(row).toList());
    Collections.shuffle(lines, new Random(1));
    lines.add(0, header);
    Files.write(folder.resolve("f.csv"), lines);
  }

  private void write(String lines) throws IOException {
    Files.writeString(folder.resolve("f.csv"), lines.replace('|', '\n'));
  }

  /** Fits the file that was written, with arguments that are separated by semicolons. */
  private Run fit(String args) {
    return fit(folder.resolve("f.csv"), args);
  }

  private Run fit(Path file, String args) {
    return Run.of(
        Stream.concat(
                Stream.of("fit", file.toString()),
                Stream.of(args.replace("PLOT", "--plot=" + plot()).split(";", -1)))
            .toArray(String[]::new));
  }

  private Path plot() {
    return folder.resolve("fit.svg");
  }

  @Test
  void theExampleGivesBackTheCurveThatMadeIt() {
    Run run = fit(Run.DECAY, DECAY + ";--json;PLOT").isJson();
    assertThat(run.estimate("a")).isCloseTo(3, within(3 * run.standardError("a")));
    assertThat(run.estimate("b")).isCloseTo(0.7, within(3 * run.standardError("b")));
    assertThat(run.estimate("c")).isCloseTo(0.5, within(3 * run.standardError("c")));
    assertThat(run.standardError("b")).isLessThan(0.03);
    assertThat(run.err()).isEmpty();
    assertThat(plot())
        .content()
        .contains(
            ">data<",
            ">fit<",
            "<polygon",
            "95 % confidence",
            "95 % prediction",
            ">residual<",
            "t (s)",
            "y (V)");
    assertThat(fit(Run.DECAY, DECAY + ";--sigma;sd").out())
        .containsPattern("data t +column 1")
        .containsPattern("unknowns +a, b, c")
        .contains("41 rows", "+/-", "RMS", "chi-square", "38 degrees", "AIC")
        .doesNotContain("global");
  }

  @Test
  void aLineHasTheTextbookFigures() throws IOException {
    // The errors are orthogonal to 1 and x, and their squares sum to 4.
    write("x,y,sd|10,22,2|11,22,2|12,24,2|13,28,2");
    Run run = fit("y = a*x + b;--json");
    assertThat(run.estimate("a")).isCloseTo(2, within(1e-10));
    assertThat(run.estimate("b")).isCloseTo(1, within(1e-10));
    assertThat(run.standardError("a")).isCloseTo(Math.sqrt(2 / 5.0), within(1e-12));
    assertThat(run.number("sumOfSquares")).isCloseTo(4, within(1e-12));
    assertThat(run.number("rms")).isCloseTo(1, within(1e-12));
    assertThat(run.number("aic")).isCloseTo(4, within(1e-12));
    assertThat(run.numbers("correlations")[1]).isCloseTo(-11.5 / Math.sqrt(133.5), within(1e-12));
    assertThat(fit("y = a*x + b").out()).containsPattern("Strong correlations\\s+a, b +-0.9953");

    Run known = fit("y = a*x + b;--sigma;sd;--json");
    assertThat(known.standardError("a")).isCloseTo(Math.sqrt(4 / 5.0), within(1e-12));
    assertThat(known.number("sumOfSquares")).isCloseTo(1, within(1e-12));
    assertThat(known.number("rms")).isCloseTo(1, within(1e-12));
    assertThat(known.number("aic")).isCloseTo(5, within(1e-12));
    assertThat(known.err()).isEmpty();
  }

  @Test
  void aChiSquareFarFromItsExpectationGetsAWarning() throws IOException {
    write("x,y,small,right,large", 40, i -> i + "," + (i + i % 2 * 2) + ",0.5,1,3");
    assertThat(fit("y = a*x + b;--sigma;small").err()).contains("far above the 38");
    assertThat(fit("y = a*x + b;--sigma;right").err()).isEmpty();
    assertThat(fit("y = a*x + b;--sigma;large").err()).contains("far below the 38");
  }

  @Test
  void aRobustLossDiscountsAnOutlier() throws IOException {
    write("x,y", 21, i -> i + "," + (i == 20 ? 1000 : 2 * i));
    // At Huber's minimum the outlier pulls with the loss's scale: (a - 2) times 2470 is 0.1 times
    // 20.
    Run run = fit("y = a*x;--loss;huber:0.1;--json").isJson();
    assertThat(run.estimate("a")).isCloseTo(2 + 2.0 / 2470, within(1e-9));
    assertThat(run.out()).contains("\"aic\": null");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "t,y|%d,%d|y = a*t + b",
        "t (s),y [mV]|%d,%d|a*t + b = y",
        "t/s;y / mV|%d;%d,0|y = a*t + b",
        "t_ms\ty in V|%d\t%d|y = a*t + b",
        "θ Na|%d %d|Na = a*θ + b",
        "t （s）,level/m|%d,%d|y = a*t + b;--column;y=level",
        "t,T|%d,%d|T = a*t + b",
        "# no names|%d,%d|y = a*x + b",
        "# no names|%2$d,%1$d|y = a*x + b;--column;y=1",
        "# no names|%d,7,%d|y = a*t + b;--column;t=1;--column=y=3",
        "Time (s),Level 1|%d,%d|y = a*t + b;--column;t=Time (s);--column;y=level 1",
        "note,t,y,other|fine,%d,%d,oops|y = a*t + b",
        "t,y|2024-02-29 23:59:%02d,%d|y = a*t + b",
        "t,y|12:00:%02d,%d|y = a*t + b",
        "date,t,y|31.12.2024,23:59:%02d,%d|y = a*t + b",
        "# a serial log|t:%d,y:%d|y = a*t + b"
      })
  void shuffledRowsWithRepeatedTimesAreReadByName(String header, String row, String args)
      throws IOException {
    write(header, 24, i -> row.formatted(i / 2, 3 * (i / 2) + 4 + 2 * (i % 2)));
    Run run = fit(args + ";--json");
    assertThat(run.estimate("a")).isCloseTo(3, within(1e-10));
    assertThat(run.estimate("b")).isCloseTo(5, within(1e-10));
    assertThat(run.number("samples")).isEqualTo(24);
    assertThat(run.err()).isEmpty();
  }

  @Test
  void aClockPassesMidnightOnlyInRowsThatAreInOrder() throws IOException {
    write("t,y|23:59:58,0|23:59:59,1|00:00:00,2|00:00:01,3");
    assertThat(fit("y = a*t;--json").estimate("a")).isCloseTo(1, within(1e-12));
    write("t,y|23:00:00,23|00:00:00,0|12:00:00,12|06:00:00,6");
    Run run = fit("y = a*t/3600;--json");
    assertThat(run.estimate("a")).isCloseTo(1, within(1e-12));
    assertThat(run.err()).contains("not in order");
  }

  @ParameterizedTest
  @CsvSource({"labview-x.lvm, Speed", "labview-no-x.lvm, Speed", "interval-in-header.csv, CH2"})
  void timesComeFromWhereIdentifyFindsThem(String name, String output) {
    Path file = Run.AWKWARD.resolve(name);
    double samples = Run.of("identify", file.toString(), "--poles=1", "--json").number("samples");
    Run run = fit(file, "t = mean + 0*" + output + ";--json");
    assertThat(run.number("samples")).isEqualTo(samples);
    assertThat(run.estimate("mean"))
        .isCloseTo(
            name.endsWith("lvm") ? 0.05 * (samples - 1) : 1e-5 * (samples - 1) - 4e-4,
            withinPercentage(1e-9));
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({"ltspice-ac.txt, 3", "bode.csv, Phase"})
  void aSweepIsATableLikeAnyOther(String name, String phase) {
    Run run =
        fit(
            Run.AWKWARD.resolve(name),
            "p = -atan(f/f0)*180/pi;--column;f=1;--json;PLOT;--column;p=" + phase);
    assertThat(run.estimate("f0")).isCloseTo(1000, within(0.1));
  }

  @ParameterizedTest
  @CsvSource({
    "labview-x.lvm, Speed = a*t + b",
    "ltspice-ac.txt, p = a*f + b;--column=f=1;--column=p=3",
    "keysight-channels.csv, v = a*t + b;--column=t=1;--column=v=name:2"
  })
  void anInstrumentsRowsMayBeShuffled(String name, String args) throws IOException {
    Path original = Run.AWKWARD.resolve(name);
    var lines = new ArrayList<>(Files.readAllLines(original, StandardCharsets.ISO_8859_1));
    Collections.shuffle(lines.subList(lines.size() - 40, lines.size()), new Random(1));
    Files.write(folder.resolve("f.csv"), lines, StandardCharsets.ISO_8859_1);
    Run run = fit(args + ";--json");
    assertThat(run.estimate("a"))
        .isCloseTo(fit(original, args + ";--json").estimate("a"), withinPercentage(1e-8));
    assertThat(run.err()).isEmpty();
  }

  @Test
  void aSampleTimeGivesT() throws IOException {
    write("y|1|2|3|4");
    assertThat(fit("y = a*t + 1;--sample-time;0.5;--json").estimate("a"))
        .isCloseTo(2, within(1e-12));
  }

  @Test
  void experimentsThatShareAFileLoseNoRow() throws IOException {
    write("u,v,x,y|1,12,,|2,14,,|,,1,2|,,2,4|,,3,6|,,4,8|,,5,10|3,16,,|,,6,NaN");
    Run run = fit("y = a*x;v = a*u + b;--json;PLOT");
    assertThat(run.estimate("b")).isCloseTo(10, within(1e-12));
    assertThat(run.number("samples")).isEqualTo(8);
    assertThat(run.number("rowsLeftOut")).isOne();
    assertThat(run.err()).contains("left out 1 row", "line 10");
    assertThat(plot()).content().contains(">y<", ">v<");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "x,y|1,2|2,4|3,oops|4,8|5,10!line 4",
        "x,y|1,oops|2,4|3,6|4,8|5,10!line 2",
        "x,y|oops,2|2,4|3,6|4,8|5,10!line 2",
        "x,y|1,2|2,4|3,6|4,8|5,<0.1!line 6",
        "x,y|1,2|2,4|3,inf|4,8|5,10!line 4",
        "x,y|1,2|2,4|3,#DIV/0|4,8|5,10!line 4",
        "x,y|1,2|2,4|3,6|bad,row|5,10!line 5",
        "x,y|1,2|2,4|3,|4,8|5,10!line 4",
        "x,y|inf,2|2,4|3,6|4,8|5,10!line 2",
        "x,y|bad,row|2,4|3,6|4,8|5,10!line 2",
        "x,y|#1,2|2,4|3,6|4,8|5,10!line 2",
        "x,y|1,2|2,4|# 3,6|4,8|5,10!line 4",
        "id,x,y|A,1,2|B,2,4|#C,3,6|D,4,8|E,5,10!line 4",
        "x,y|#1,1|#2,1|#3,1|#4,1|#5,1|2,4|3,6|4,8!2 more such lines",
        "inf,1|inf,2|2,4|3,6|4,8|5,10!line 1",
        "1,oops|2,4|3,6|4,8|5,10!line 1",
        "x z y|1 0 2|2 0 4|3 0 6|4 8|5 0 10!line 5"
      })
  void noFaultyCellIsLostSilently(String lines, String place) throws IOException {
    write(lines);
    assertThat(fit("y = a*x").err()).contains(place);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "z = a*w + b|y (V)",
        "z = a*t + b|z is not a column",
        "log(Y) = a*t + b|--column Y=2",
        "a*t + b = z|z is not a column",
        "y = a*exp(-b*x) + c|--column x=1",
        "z' = -k*z|no state",
        "y = a*t;--column;x=1|--column gives x",
        "y = a*t;--column;t=9|not a column",
        "y = a*t;--column;t|t=2",
        "y = a*t;--column;t=1;--column;t=2|twice",
        "y = a*t;--sigma;noise|column 3",
        "y = a*t;--sigma;y|standard deviations",
        "y = a*t;--loss;huber|huber:0.1",
        "y = a*t;--loss;tukey:1|cauchy",
        "y = a*t;--time;1|differential",
        "y = a*t;--sample-time;1|does not apply",
        "y = a*t;--sheet;2|.xlsx",
        "y = 2t|2*t",
        "dy/dt = -k*y|write y' for",
        "d2y/dt2 = -k*y|write y'' for",
        "d^2y/dt^2 = -k*y|write y'' for",
        "--json|EQUATION"
      })
  void badInputExitsWithTwoAndTheCause(String args, String cause) {
    fit(Run.DECAY, args).isRefusedFor(cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {"id,x,y|#0,1,3|#1,2,3|S2,3,5|#3,4,9", "id x y|#0 1 3|#1 2 3|# a note|#2 3 5|#3 4 9"})
  void aNumberedSampleIsNoComment(String lines) throws IOException {
    write(lines);
    Run run = fit("y = a*x;--json");
    assertThat(run.number("samples")).isEqualTo(4);
    assertThat(run.estimate("a")).isCloseTo(2, within(1e-12));
    assertThat(run.err()).isEmpty();
  }

  @Test
  void aQuotientOfColumnsIsNoDerivative() throws IOException {
    write("t,dy,dt|1,4,2|2,12,3|3,6,1");
    assertThat(fit("dy/dt = a*t;--json").estimate("a")).isCloseTo(2, within(1e-12));
  }

  @Test
  void aPolynomialInYearsIsDetermined() throws IOException {
    write("t,y", 21, i -> (2000 + i) + "," + Math.sin(i * i));
    Run far = fit("y = a + b*t + c*t^2 + d*t^3 + f*t^4;--json");
    Run near = fit("y = a + b*s + c*s^2 + d*s^3 + f*s^4;--let;s = t - 2010;--json");
    assertThat(far.number("degreesOfFreedom")).isEqualTo(16);
    assertThat(far.standardError("f")).isCloseTo(near.standardError("f"), withinPercentage(0.1));
  }

  @Test
  void ofAChangePointOnlyTheZeroDerivativeIsKnown() throws IOException {
    write("x,y", 20, i -> i + "," + ((i < 8 ? 10 : 5) + i % 2));
    Run run = fit("y = if(x < x0, a, b);--start;x0=7.5;--start;a=9;--start;b=4");
    assertThat(run.out()).containsPattern("x0 +7.5 +\\(zero derivative");
    assertThat(run.err()).contains("derivative by x0 is zero").doesNotContain("do not determine");
  }

  @Test
  void underALossMinimaAreComparedByIt() throws IOException {
    write("x,y|1,1|1,1|1,1|1,1|1,3|1,3|1,100");
    Run run = fit("y = a^3*x;--loss;cauchy:0.1");
    assertThat(run.out())
        .containsPattern("sum of the loss +0.257")
        .containsPattern("by their sum of the loss.*\\s+0.377\\d* +a = 1.44");
  }

  @Test
  void outliersDoNotSetTheScaleOfARobustPlot() throws IOException {
    write("x,y", 21, i -> i + "," + (i == 5 ? 9000 : 2 * i + 0.1 * (i % 3)));
    fit("y = a*x;--loss;cauchy:0.1;PLOT");
    assertThat(plot()).content().contains("1 off the scale", ">30<").doesNotContain("000<");
  }

  @Test
  void aSigmaMustBePositiveAndAHeadingUnique() throws IOException {
    write("x,y,sd|1,2,1|2,4,|3,6,1|4,,0|5,10,1");
    assertThat(fit("y = a*x;--sigma;sd;--json").number("rowsLeftOut")).isEqualTo(2);
    write("x,y,sd|1,2,1|2,4,0|3,6,1");
    fit("y = a*x;--sigma;sd").isRefusedFor("line 3", "positive");
    write("x,y (V),y (A)|1,2,1|2,4,0|3,6,1");
    fit("y = a*x").isRefusedFor("column 2", "column 3", "--column y=2");
  }

  @Test
  void whatWouldMisleadGetsAWarning() throws IOException {
    assertThat(fit(Run.DECAY, "y = a*exp(-b*t) + SD").err())
        .contains("SD was taken as an unknown", "column 3");
    Run product = fit(Run.DECAY, "y = a*d*exp(-b*t) + c;--json").isJson();
    assertThat(product.out())
        .contains("\"undetermined\": [\"a\", \"d\"]", "\"standardError\": null");
    assertThat(product.err()).contains("do not determine a, d");
    Run bound = fit(Run.DECAY, DECAY + ";--where;c <= 0.25");
    assertThat(bound.out()).containsPattern("c +0.25 +\\(on a bound\\)");
    assertThat(fit(Run.DECAY, "a*y = b*t + c").err()).contains("holds exactly in every row");
    assertThat(fit(Run.DECAY, "y = (m - 1)*(m - 5)*t + 4").err())
        .contains("another minimum fits as well");
    write("x,y|1,2|2,5");
    assertThat(fit("y = a*x + b;--json;PLOT").isJson().err())
        .contains("only 2 values for 2 unknowns");
  }

  @Test
  void twoPeaksOfLikeHeightAreBothReported() throws IOException {
    write(
        "x,y",
        41,
        i ->
            i
                + ","
                + (Math.exp(-(i - 10) * (i - 10) / 4.0)
                    + 0.98 * Math.exp(-(i - 30) * (i - 30) / 4.0)));
    Run run = fit("y = a*exp(-(x - m)^2/4)");
    assertThat(run.out()).containsPattern("m +10 ").contains("Other minima", "m = 30");
    assertThat(run.err()).contains("about as well", "m = 30");
  }

  @Tag("slow")
  @Test
  void thePlotSuitsTheShapeOfTheEquation() throws IOException {
    write(
        "u,v,y",
        30,
        i -> (1 + 2 * Math.cos(i)) + "," + (3 + 2 * Math.sin(i)) + "," + Math.exp(2 * Math.cos(i)));
    assertThat(fit("a*u + b = log(y);--json;PLOT").estimate("b")).isCloseTo(-1, within(1e-12));
    assertThat(plot()).content().contains(">log(y)<", ">u<", ">fit<");
    assertThat(fit("y = a*exp(b*u + c*v);--json;PLOT").estimate("b")).isCloseTo(1, within(1e-12));
    assertThat(plot()).content().contains("fitted y", "measured = fitted");
    Run circle = fit("(u - p)^2 + (v - q)^2 = r^2;--where;r > 0;--json;PLOT");
    assertThat(circle.estimate("r")).isCloseTo(2, within(1e-12));
    assertThat(plot()).content().contains(">residual<").doesNotContain(">fit<");
  }

  @Test
  void headingsStayText() throws Exception {
    write("x (<script>&\033c\\),y (\u202E</text>)|1,2|2,4.1|3,6");
    Run text = fit("y = if(x < 9, a*x, 0);PLOT");
    assertThat(text.out()).contains("<script>&").doesNotContain("\033", "\u202E");
    var svg = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(plot().toFile());
    assertThat(svg.getElementsByTagName("script").getLength()).isZero();
    assertThat(svg.getDocumentElement().getTextContent()).contains("<script>&", "x < 9");
    assertThat(fit("y = a*x;--json").isJson().out()).contains("<script>&");
    assertThat(fit("y = a\033[2J").err()).doesNotContain("\033");
  }

  @Test
  void aFitThatFailsIsStillPrinted() {
    Run run = fit(Run.DECAY, "y = log(a - t);--start;a=1;--json;PLOT").isJson();
    assertThat(run.status()).isOne();
    assertThat(run.out()).contains("\"converged\": false", "\"sumOfSquares\": null");
    assertThat(plot()).content().contains("Not converged", ">data<");
  }

  @Test
  void aRowWithoutAValueIsNamed() throws IOException {
    write("x,y|1,2|2,4|3,0|4,8");
    fit("log(y) = a*x").isRefusedFor("log(y)", "line 4");
    assertThat(fit("y = a/(x - 2);--start;a=1").err()).contains("not finite in 1 row", "line 3");
  }

  @Test
  void anInputNeedsNoMeasurementInItsRow() throws IOException {
    write("t,u,y,sd|0,0,,|1,2,1,1|2,4,,|3,6,9,1|4,8,99,|5,10,25,1");
    Run run = fit("x' = k*u;y = x;x(0) = 0;--start;k=2;--sigma;sd;--json;PLOT");
    assertThat(run.estimate("k")).isCloseTo(1, within(1e-8));
    assertThat(run.err()).contains("left out 1 row", "line 6");
    assertThat(plot()).content().contains(">fit<");
  }

  @Tag("slow")
  @Test
  void aChainOfReactionsHasHiddenStatesAndEmptyCells() throws IOException {
    write(
        "Time (min),B",
        30,
        i -> i + "," + (i == 7 ? "" : 150 * (Math.exp(-0.1 * i) - Math.exp(-0.3 * i))));
    Run run = fit("A' = -k1*A;B' = k1*A - k2*B;A(0) = 100;--json;PLOT");
    assertThat(run.estimate("k1")).isCloseTo(0.3, within(1e-6));
    assertThat(run.estimate("k2")).isCloseTo(0.1, within(1e-6));
    assertThat(run.estimate("B(0)")).isCloseTo(0, within(1e-4));
    assertThat(plot()).content().contains("Time (min)", ">B<", ">fit<");
  }

  @Tag("slow")
  @Test
  void predatorAndPreyGiveBackTheirRates() throws IOException {
    // The midpoint rule with steps of 1e-4 is right to about 1e-7.
    double[][] pelts = new double[21][];
    double h = 30, l = 4, step = 1e-4;
    for (int k = 0; k <= 200_000; k++) {
      if (k % 10_000 == 0) {
        pelts[k / 10_000] = new double[] {h, l};
      }
      double hm = h + step / 2 * h * (0.55 - 0.028 * l), lm = l + step / 2 * l * (0.024 * h - 0.8);
      h += step * hm * (0.55 - 0.028 * lm);
      l += step * lm * (0.024 * hm - 0.8);
    }
    write("year,H,L", 21, i -> (1900 + i) + "," + pelts[i][0] + "," + pelts[i][1]);
    String ode = "H' = a*H - b*H*L;L' = d*H*L - c*L";
    Run run = fit(ode + ";--time;year;--json;PLOT");
    assertThat(run.estimate("a")).isCloseTo(0.55, withinPercentage(1e-3));
    assertThat(run.estimate("b")).isCloseTo(0.028, withinPercentage(1e-3));
    assertThat(run.estimate("c")).isCloseTo(0.8, withinPercentage(1e-3));
    assertThat(run.estimate("d")).isCloseTo(0.024, withinPercentage(1e-3));
    assertThat(plot()).content().contains(">H<", ">L<", ">year<");
    fit(ode).isRefusedFor("--time", "column 1 \"year\"");
  }
}
