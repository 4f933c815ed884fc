package dev.riesz.cli.plot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FigureTest {
  private static final double[] X = {1, 2, 3, 4};

  @TempDir Path folder;

  @Test
  void namesStayPlainTextAndOddValuesLeaveGaps() throws Exception {
    String name = "<b>a & \"b\"</b> 5%d";
    var figure = new Figure(name + "\0");
    figure.panel(name, "").logY().line(name, X, new double[] {1, 0, Double.NaN, 1e9});
    figure.panel("", "").stems("", X, new double[4]).points("", new double[0], new double[0]);
    figure.panel("", "");
    Path file = folder.resolve("a.SVG");
    figure.save(file);
    var svg = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(file.toFile());
    assertThat(svg.getElementsByTagName("b").getLength()).isZero();
    assertThat(svg.getDocumentElement().getTextContent()).contains(name);
    assertThat(Files.readString(file)).doesNotContain("NaN", "Infinity");
    assertThat(folder.toFile().list()).containsExactly("a.SVG");
  }

  @Test
  void aLongLineIsThinnedButKeepsItsSpike() throws IOException {
    double[] x = IntStream.range(0, 200_000).asDoubleStream().toArray();
    double[] y = new double[x.length];
    y[123_457] = 1;
    var figure = new Figure("");
    figure.panel("", "").line("", x, y);
    figure.save(folder.resolve("a.svg"));
    // The top of the axes is at 48, and the data start 13.9 below it.
    assertThat(Files.readString(folder.resolve("a.svg")))
        .hasSizeLessThan(50_000)
        .containsPattern("points=\"[^\"]{999,},61.9 ");
  }

  @Test
  void pngIsWrittenOrTheFontsAreBlamed() {
    var figure = new Figure("title");
    figure.panel("x", "y").steps("a", X, X).dashed("b", X, X);
    try {
      figure.save(folder.resolve("a.png"));
      assertThat(ImageIO.read(folder.resolve("a.png").toFile()).getWidth()).isEqualTo(1440);
    } catch (IOException e) {
      assertThat(e).hasMessageContaining("fonts");
      assertThat(folder).isEmptyDirectory();
    }
  }

  @Test
  void aBandBreaksWhereAnEdgeIsNotFinite() throws IOException {
    var figure = new Figure("");
    double[] x = {1, 2, 3, 4, 5}, upper = {2, 3, Double.POSITIVE_INFINITY, 5, 6};
    figure.panel("", "").band("", x, x, upper);
    figure.save(folder.resolve("a.svg"));
    assertThat(Files.readAllLines(folder.resolve("a.svg")))
        .filteredOn(line -> line.startsWith("<polygon"))
        .hasSize(2)
        .allMatch(line -> line.matches(".*points=\"([\\d.]+,[\\d.]+ ){4}\"/>"));
    assertThatIllegalArgumentException().isThrownBy(() -> figure.panel("", "").band("", x, x, X));
  }

  @Test
  void ticksAreRoundAtAnyScale() {
    assertThat(new Axis(DoubleStream.of(-1e-6, 2e-6), false, 0, 0, 1).ticks(4))
        .extracting(Axis.Tick::label)
        .containsExactly("−1e−6", "0", "1e−6", "2e−6");
    assertThat(new Axis(DoubleStream.of(0.1, 100), true, 0, 0, 1).ticks(8))
        .extracting(Axis.Tick::label)
        .containsSubsequence("0.1", "1", "10", "100");
  }

  @Test
  void badArgumentsAreRefused() {
    var figure = new Figure("");
    assertThatIllegalArgumentException().isThrownBy(() -> figure.save(folder.resolve("a.pdf")));
    assertThatIllegalArgumentException().isThrownBy(() -> figure.save(folder.resolve("no/a.svg")));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> figure.panel("", "").line("", X, new double[1]));
  }
}
