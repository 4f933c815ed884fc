package dev.riesz.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.Matrix;

/** Excel and MATLAB files, whole and broken. */
class BinaryFilesTest {
  private static final double[][] STABLE = {{-1, 0, 0}, {0, -2, 1}, {0, -1, -30}};
  private static final double[][] IN = {{1, 0}, {1, 1}, {0, 2}};

  @TempDir Path folder;

  private Run run(String command) {
    return Run.of(folder, command);
  }

  private void workbook(String... sheets) throws IOException {
    String office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    Map<String, String> parts = new LinkedHashMap<>();
    String type =
        "<Override PartName='/xl/%s.xml'"
            + " ContentType='application/vnd.openxmlformats-officedocument.spreadsheetml.%s+xml'/>";
    parts.put(
        "[Content_Types].xml",
        "<Types>"
            + type.formatted("workbook", "sheet.main")
            + type.formatted("styles", "styles")
            + "</Types>");
    parts.put(
        "xl/styles.xml",
        "<styleSheet><numFmts><numFmt numFmtId='164'"
            + " formatCode='hh:mm:ss.000'/></numFmts><cellXfs><xf numFmtId='0'/><xf"
            + " numFmtId='164'/></cellXfs></styleSheet>");
    var names = new StringBuilder();
    var links = new StringBuilder();
    for (int k = 1; k <= sheets.length; k++) {
      names.append("<sheet name='run%d' sheetId='%<d' r:id='r%<d'/>".formatted(k));
      links.append("<Relationship Id='r%d' Target='worksheets/%<d.xml'/>".formatted(k));
      parts.put(
          "xl/worksheets/" + k + ".xml",
          "<worksheet><sheetData>" + sheets[k - 1] + "</sheetData></worksheet>");
    }
    parts.put(
        "xl/workbook.xml",
        "<workbook xmlns:r='" + office + "'><sheets>" + names + "</sheets></workbook>");
    parts.put("xl/_rels/workbook.xml.rels", "<Relationships>" + links + "</Relationships>");
    try (var zip = new ZipOutputStream(Files.newOutputStream(folder.resolve("f.xlsx")))) {
      for (var part : parts.entrySet()) {
        zip.putNextEntry(new ZipEntry(part.getKey()));
        zip.write(part.getValue().getBytes(UTF_8));
      }
    }
  }

  private static double response(int k) {
    return k < 10 ? 0 : 1 - Math.exp(1 - k / 10.0);
  }

  private static String sheet(double step, int style) {
    return IntStream.range(0, 80)
        .mapToObj(
            k ->
                "<row r='%1$d'><c r='A%1$d' s='%2$d'><v>%3$s</v></c><c r='B%1$d'><v>%4$d</v></c><c r='C%1$d'><v>%5$s</v></c></row>"
                    .formatted(k + 1, style, 0.5 + k * step, k < 10 ? 0 : 1, response(k)))
        .collect(Collectors.joining());
  }

  private static Matrix matrix(double[]... rows) {
    Matrix matrix = Mat5.newMatrix(rows.length, rows[0].length);
    IntStream.range(0, matrix.getNumElements())
        .forEach(k -> matrix.setDouble(k, rows[k % rows.length][k / rows.length]));
    return matrix;
  }

  private void save(Map<String, Array> arrays) throws IOException {
    MatFile file = Mat5.newMatFile();
    new TreeMap<>(arrays).forEach(file::addArray);
    Files.deleteIfExists(folder.resolve("f.mat"));
    Mat5.writeToFile(file, folder.resolve("f.mat").toFile());
  }

  private void cut(String name) throws IOException {
    byte[] bytes = Files.readAllBytes(folder.resolve(name));
    Files.write(folder.resolve(name), Arrays.copyOf(bytes, bytes.length - 60));
  }

  @Test
  void aWorkbookGivesTheSheetThatIsAskedFor() throws IOException {
    workbook(sheet(0.1, 0), sheet(0.25 / 86_400, 1));
    assertThat(run("identify @f.xlsx --json").lag()).isCloseTo(1, within(1e-9));
    assertThat(run("identify @f.xlsx --json --sheet run2").lag())
        .as("clock times, in seconds")
        .isCloseTo(2.5, within(1e-9));
    run("identify @f.xlsx --sheet 3").isRefusedFor("run1", "run2");
    cut("f.xlsx");
    run("identify @f.xlsx").isRefusedFor("not a whole .xlsx");
    workbook(" ".repeat(20 << 20));
    run("identify @f.xlsx").isRefusedFor("unpacks");
  }

  @Test
  void matlabVectorsGoByNameAndAMatrixByPosition() throws IOException {
    double[] t = IntStream.range(0, 80).mapToDouble(k -> k * 0.1).toArray(),
        u = Arrays.stream(t).map(x -> x < 1 ? 0 : 1).toArray(),
        y = IntStream.range(0, 80).mapToDouble(BinaryFilesTest::response).toArray();
    for (Map<String, Array> arrays :
        List.<Map<String, Array>>of(
            Map.of(
                "time", matrix(t), "input", matrix(u), "output", matrix(y), "K", Mat5.newScalar(3)),
            Map.of("data", matrix(t, u, y)),
            Map.of(
                "log",
                Mat5.newStruct()
                    .set("y", matrix(y))
                    .set("u", matrix(u))
                    .set("Ts", Mat5.newScalar(0.1))))) {
      save(arrays);
      assertThat(run("identify @f.mat --json").lag()).isCloseTo(1, within(1e-9));
    }
    cut("f.mat");
    run("identify @f.mat").isRefusedFor("damaged");
    save(Map.of("y", Mat5.newMatrix(2_000_001, 1)));
    run("identify @f.mat").isRefusedFor("limit is 2000000");
  }

  @Test
  void aFormulaIsFittedToRowsOfEitherFormatInAnyOrder() throws IOException {
    double[] t = IntStream.range(0, 20).mapToDouble(k -> k * 7 % 10).toArray(),
        y = Arrays.stream(t).map(x -> x == 4 ? Double.NaN : 3 * x).toArray();
    for (Map<String, Array> arrays :
        List.<Map<String, Array>>of(
            Map.of("x", matrix(t), "y", matrix(y), "longer", matrix(new double[3][50])),
            Map.of("data", matrix(t, y)),
            Map.of("log", Mat5.newStruct().set("y", matrix(y)).set("x", matrix(t))))) {
      save(arrays);
      Run run = run("fit @f.mat y=a*x --json");
      assertThat(run.estimate("a")).isCloseTo(3, within(1e-12));
      assertThat(run.number("samples")).isEqualTo(18);
    }
    workbook(
        sheet(0.1, 0),
        IntStream.range(0, 20)
            .mapToObj(
                k ->
                    "<row r='%1$d'><c r='A%1$d'><v>%2$s</v></c><c r='B%1$d'><v>%3$s</v></c></row>"
                        .formatted(k + 1, t[k], 5 * t[k]))
            .collect(Collectors.joining()));
    assertThat(run("fit @f.xlsx y=a*x --sheet run2 --json").estimate("a"))
        .isCloseTo(5, within(1e-12));
    run("fit @f.xlsx y=a*x").isRefusedFor("column 3", "--sheet", "run2");
  }

  @Test
  void aModelIsReducedSavedAndReadBack() throws IOException {
    save(
        Map.of(
            "A",
            matrix(STABLE),
            "B",
            matrix(IN),
            "C",
            matrix(new double[] {1, 2, 3}),
            "D",
            matrix(new double[] {4, 5})));
    Run run = run("reduce @f.mat --order 2 --json --save @out.mat --plot @p.svg"),
        again = run("reduce @out.mat --order 2 --json");
    assertThat(run.numbers("A")).hasSize(4);
    assertThat(run.number("relativeError")).isBetween(1e-4, 0.2);
    assertThat(again.numbers("D")).containsExactly(4, 5);
    assertThat(again.number("relativeError")).isLessThan(1e-10);
    assertThat(folder.resolve("p.svg")).content().contains("system", "reduced model", "error");
    run("reduce @f.mat --order 2 --save @./f.mat").isRefusedFor("overwrite");
  }

  @Test
  void aModelThatCannotBeReducedSaysWhy() throws IOException {
    Matrix c = matrix(new double[] {1, 2, 3});
    Map<String, Map<String, Array>> faults =
        Map.of(
            "C is missing",
            Map.of("A", matrix(STABLE), "B", matrix(IN)),
            "transpose it",
            Map.of("A", matrix(STABLE), "B", c, "C", c),
            "E is singular",
            Map.of("A", matrix(STABLE), "B", matrix(IN), "C", c, "E", Mat5.newMatrix(3, 3)),
            "unstable",
            Map.of("A", Mat5.newScalar(1), "B", Mat5.newScalar(1), "C", Mat5.newScalar(1)));
    for (var fault : faults.entrySet()) {
      save(fault.getValue());
      run("reduce @f.mat --order 1").isRefusedFor(fault.getKey());
    }
    Files.writeString(folder.resolve("f.mat"), "MATLAB 7.3 MAT-file" + " ".repeat(600));
    run("reduce @f.mat --order 1").isRefusedFor("7.3", "-v7");
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({
    "building, 4, 0.376288",
    "building, 10, 0.162017",
    "building, 20, 0.04583",
    "cdplayer, 4, 2.20235e-3",
    "cdplayer, 10, 5.74658e-5",
    "cdplayer, 20, 6.31054e-6",
    "heat, 4, 4.06e-3",
    "heat, 6, 9.3779e-5",
    "heat, 10, 2.02459e-7",
    "pde, 2, 4.75822e-4",
    "pde, 4, 7.96964e-6",
    "pde, 5, 8.54248e-7",
    "rail1357, 10, 0.155105",
    "rail1357, 20, 0.0255244"
  })
  void publishedModelsReachTheBestKnownError(String name, int order, double best) {
    Run run = run("reduce $state-space/" + name + ".mat --json --order " + order);
    assertThat(run.status()).isZero();
    assertThat(run.number("relativeError")).isCloseTo(best, withinPercentage(0.02));
  }
}
