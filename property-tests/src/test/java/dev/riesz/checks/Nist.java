package dev.riesz.checks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.space.EuclideanSpace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.differentiation.DerivativeStructure;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresProblem;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.util.Pair;
import org.junit.jupiter.api.Assumptions;

/** A NIST regression problem, with Jacobians from Commons Math's own differentiation. */
final class Nist {
  final String name;
  final double[][] starts = new double[2][];
  final double[] certified;
  final double[] deviations;
  final double sumOfSquares;
  private final double[][] data;

  static List<Nist> all() throws IOException {
    String folder = System.getProperty("riesz.data", "");
    Assumptions.assumeFalse(
        folder.isEmpty(), "skipped: set -Driesz.data to the folder that holds nist-strd/");
    List<Nist> all = new ArrayList<>();
    try (Stream<Path> files = Files.list(Path.of(folder, "nist-strd"))) {
      for (Path file : files.sorted().toList()) {
        all.add(
            new Nist(file.getFileName().toString().replace(".dat", ""), Files.readAllLines(file)));
      }
    }
    assertThat(all).hasSize(27);
    return all;
  }

  private Nist(String name, List<String> lines) {
    this.name = name;
    double[][] table =
        lines.stream()
            .filter(l -> l.matches("\\s*b\\d+ =.*"))
            .map(l -> numbers(l.substring(l.indexOf('=') + 1)))
            .toArray(double[][]::new);
    double[][] columns = Vectors.transpose(table, 4);
    starts[0] = columns[0];
    starts[1] = columns[1];
    certified = columns[2];
    deviations = columns[3];
    sumOfSquares =
        lines.stream()
            .filter(l -> l.startsWith("Residual Sum"))
            .mapToDouble(l -> numbers(l.substring(l.indexOf(':') + 1))[0])
            .sum();
    data =
        lines.stream()
            .skip(60)
            .filter(l -> !l.isBlank())
            .map(Nist::numbers)
            .toArray(double[][]::new);
  }

  private static double[] numbers(String line) {
    return Pattern.compile("\\s+")
        .splitAsStream(line.strip())
        .mapToDouble(Double::parseDouble)
        .toArray();
  }

  static double digits(double[] found, double[] exact) {
    double worst = Vectors.maxAbs(Vectors.tabulate(exact.length, j -> found[j] / exact[j] - 1));
    return Double.isNaN(worst) ? 0 : Math.max(0, Math.min(11, -Math.log10(worst)));
  }

  private DerivativeStructure[] misses(double[] x, int order) {
    DerivativeStructure[] b = new DerivativeStructure[x.length];
    Arrays.setAll(b, j -> new DerivativeStructure(x.length, order, j, x[j]));
    return Arrays.stream(data)
        .map(row -> model(b, row).subtract(name.equals("Nelson") ? Math.log(row[0]) : row[0]))
        .toArray(DerivativeStructure[]::new);
  }

  double[] residuals(double[] x) {
    return Arrays.stream(misses(x, 0)).mapToDouble(DerivativeStructure::getValue).toArray();
  }

  double[][] jacobian(double[] x) {
    return Arrays.stream(misses(x, 1))
        .map(r -> Arrays.copyOfRange(r.getAllDerivatives(), 1, x.length + 1))
        .toArray(double[][]::new);
  }

  FrechetDifferentiable<double[], double[]> function() {
    return FrechetDifferentiable.ofJacobian(
        EuclideanSpace.of(certified.length),
        EuclideanSpace.of(data.length),
        this::residuals,
        this::jacobian);
  }

  LeastSquaresProblem commons(double[] start) {
    return new LeastSquaresBuilder()
        .start(start)
        .target(new double[data.length])
        .maxEvaluations(10_000)
        .maxIterations(10_000)
        .model(
            x ->
                new Pair<>(
                    new ArrayRealVector(residuals(x.toArray())),
                    new Array2DRowRealMatrix(jacobian(x.toArray()))))
        .build();
  }

  private DerivativeStructure model(DerivativeStructure[] b, double[] row) {
    double x = row[1];
    return switch (name) {
      case "Bennett5" -> b[0].multiply(b[1].add(x).pow(b[2].reciprocal().negate()));
      case "BoxBOD", "Misra1a" -> b[0].subtract(decay(b[0], b[1], x));
      case "Chwirut1", "Chwirut2" -> b[0].multiply(-x).exp().divide(b[1].add(b[2].multiply(x)));
      case "DanWood" -> b[0].multiply(b[1].multiply(Math.log(x)).exp());
      case "ENSO" ->
          b[0].add(wave(b[0].createConstant(12), b[1], b[2], x))
              .add(wave(b[3], b[4], b[5], x))
              .add(wave(b[6], b[7], b[8], x));
      case "Eckerle4" ->
          b[0].divide(b[1]).multiply(b[2].subtract(x).divide(b[1]).pow(2).multiply(-0.5).exp());
      case "Gauss1", "Gauss2", "Gauss3" ->
          decay(b[0], b[1], x).add(peak(b[2], b[3], b[4], x)).add(peak(b[5], b[6], b[7], x));
      case "Hahn1", "Thurber" -> series(b, 0, 4, x).divide(series(b, 4, 7, x).multiply(x).add(1));
      case "Kirby2" -> series(b, 0, 3, x).divide(series(b, 3, 5, x).multiply(x).add(1));
      case "Lanczos1", "Lanczos2", "Lanczos3" ->
          decay(b[0], b[1], x).add(decay(b[2], b[3], x)).add(decay(b[4], b[5], x));
      case "MGH09" ->
          b[0].multiply(b[1].multiply(x).add(x * x)).divide(b[2].multiply(x).add(b[3]).add(x * x));
      case "MGH10" -> b[0].multiply(b[1].divide(b[2].add(x)).exp());
      case "MGH17" -> b[0].add(decay(b[1], b[3], x)).add(decay(b[2], b[4], x));
      case "Misra1b" -> b[0].subtract(b[0].multiply(b[1].multiply(x / 2).add(1).pow(-2)));
      case "Misra1c" -> b[0].subtract(b[0].divide(b[1].multiply(2 * x).add(1).sqrt()));
      case "Misra1d" -> b[0].multiply(b[1]).multiply(x).divide(b[1].multiply(x).add(1));
      case "Nelson" -> b[0].subtract(decay(b[1].multiply(x), b[2], row[2]));
      case "Rat42" -> b[0].divide(b[1].subtract(b[2].multiply(x)).exp().add(1));
      case "Rat43" ->
          b[0].divide(b[1].subtract(b[2].multiply(x)).exp().add(1).pow(b[3].reciprocal()));
      case "Roszman1" ->
          b[0].subtract(b[1].multiply(x))
              .subtract(b[2].divide(b[3].negate().add(x)).atan().divide(Math.PI));
      default -> throw new IllegalArgumentException(name);
    };
  }

  private static DerivativeStructure decay(
      DerivativeStructure size, DerivativeStructure rate, double x) {
    return size.multiply(rate.multiply(-x).exp());
  }

  private static DerivativeStructure peak(
      DerivativeStructure size, DerivativeStructure centre, DerivativeStructure width, double x) {
    return size.multiply(centre.subtract(x).divide(width).pow(2).negate().exp());
  }

  private static DerivativeStructure wave(
      DerivativeStructure period, DerivativeStructure cos, DerivativeStructure sin, double x) {
    DerivativeStructure angle = period.reciprocal().multiply(2 * Math.PI * x);
    return cos.multiply(angle.cos()).add(sin.multiply(angle.sin()));
  }

  private static DerivativeStructure series(DerivativeStructure[] b, int from, int to, double x) {
    return from == to - 1 ? b[from] : b[from].add(series(b, from + 1, to, x).multiply(x));
  }
}
