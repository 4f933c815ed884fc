package dev.riesz.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** NIST's 27 regression problems through {@code riesz fit}, from their files as they are. */
class NistTest {
  private static final double DIGITS = 10.3;

  private static final String LANCZOS = "y = b1*exp(-b2*x) + b3*exp(-b4*x) + b5*exp(-b6*x)";
  private static final String GAUSS =
      "y = b1*exp(-b2*x) + b3*exp(-(x-b4)^2/b5^2) + b6*exp(-(x-b7)^2/b8^2)";
  private static final String CUBICS =
      "y = (b1 + b2*x + b3*x^2 + b4*x^3)/(1 + b5*x + b6*x^2 + b7*x^3)";

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({
    "Bennett5, y = b1*(b2+x)^(-1/b3)",
    "BoxBOD, y = b1*(1 - exp(-b2*x))",
    "Chwirut1, y = exp(-b1*x)/(b2 + b3*x)",
    "Chwirut2, y = exp(-b1*x)/(b2 + b3*x)",
    "DanWood, y = b1*x**b2",
    "ENSO, y = b1 + b2*cos(2*pi*x/12) + b3*sin(2*pi*x/12) + b5*cos(2*pi*x/b4) + b6*sin(2*pi*x/b4) +"
        + " b8*cos(2*pi*x/b7) + b9*sin(2*pi*x/b7)",
    "Eckerle4, y = (b1/b2)*exp(-0.5*((x-b3)/b2)^2)",
    "Gauss1," + GAUSS,
    "Gauss2," + GAUSS,
    "Gauss3," + GAUSS,
    "Hahn1," + CUBICS,
    "Kirby2, y = (b1 + b2*x + b3*x^2)/(1 + b4*x + b5*x^2)",
    "Lanczos1," + LANCZOS,
    "Lanczos2," + LANCZOS,
    "Lanczos3," + LANCZOS,
    "MGH09, y = b1*(x^2 + x*b2)/(x^2 + x*b3 + b4)",
    "MGH10, y = b1*exp(b2/(x+b3))",
    "MGH17, y = b1 + b2*exp(-x*b4) + b3*exp(-x*b5)",
    "Misra1a, y = b1*(1 - exp(-b2*x))",
    "Misra1b, y = b1*(1 - (1 + b2*x/2)^-2)",
    "Misra1c, y = b1*(1 - (1 + 2*b2*x)^-0.5)",
    "Misra1d, y = b1*b2*x/(1 + b2*x)",
    "Nelson, log(y) = b1 - b2*x1*exp(-b3*x2)",
    "Rat42, y = b1/(1 + exp(b2 - b3*x))",
    "Rat43, y = b1/(1 + exp(b2 - b3*x))^(1/b4)",
    "Roszman1, y = b1 - b2*x - atan(b3/(x-b4))/pi",
    "Thurber," + CUBICS
  })
  void bothStartsReachTheCertifiedValues(String name, String formula) throws IOException {
    String data = System.getProperty("riesz.data", "");
    assumeTrue(!data.isEmpty(), "skipped: set -Driesz.data");
    Path file = Path.of(data, "nist-strd", name + ".dat");
    // Each row has a name, the two starts, the certified value and its standard deviation.
    List<String[]> table =
        Files.readAllLines(file).stream()
            .filter(line -> line.matches("\\s*b\\d+ =.*"))
            .map(line -> line.strip().split("[ =]+", -1))
            .toList();
    assertThat(table).hasSizeGreaterThan(1);
    for (int start = 1; start <= 2; start++) {
      var args = new ArrayList<>(List.of("fit", file.toString(), formula, "--json"));
      for (String[] row : table) {
        args.add("--start=" + row[0] + "=" + row[start]);
      }
      Run run = Run.of(args.toArray(String[]::new));
      assertThat(run.err()).isEmpty();
      for (String[] row : table) {
        assertThat(Math.abs(run.estimate(row[0]) / Double.parseDouble(row[3]) - 1))
            .as("%s from start %d", row[0], start)
            .isLessThanOrEqualTo(Math.pow(10, -DIGITS));
        // Lanczos1's residuals are at the level of rounding, which leaves its errors few digits.
        assertThat(run.standardError(row[0]))
            .isCloseTo(
                Double.parseDouble(row[4]), withinPercentage(name.equals("Lanczos1") ? 1 : 1e-4));
      }
    }
  }
}
