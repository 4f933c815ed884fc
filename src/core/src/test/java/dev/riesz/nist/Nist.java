package dev.riesz.nist;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.space.EuclideanSpace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresProblem;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.util.Pair;

/** A NIST regression problem. The benchmarks compile this file too. */
public final class Nist {
  public final String name;
  public final double[][] starts = new double[2][];
  public final double[] certified;
  public final double[] deviations;
  public final double sumOfSquares;
  private final double[][] data;

  public static List<Nist> all(String folder) throws IOException {
    List<Nist> all = new ArrayList<>();
    try (Stream<Path> files = Files.list(Path.of(folder, "nist-strd"))) {
      for (Path file : files.sorted().toList()) {
        all.add(
            new Nist(file.getFileName().toString().replace(".dat", ""), Files.readAllLines(file)));
      }
    }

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

  public static double digits(double[] found, double[] exact) {
    double worst = Vectors.maxAbs(Vectors.tabulate(exact.length, j -> found[j] / exact[j] - 1));
    return Double.isNaN(worst) ? 0 : Math.max(0, Math.min(11, -Math.log10(worst)));
  }

  public double[] residuals(double[] x) {
    return function().apply(x);
  }

  public double[][] jacobian(double[] x) {
    return function().derivative(x).matrix().orElseThrow().toRows();
  }

  public FrechetDifferentiable<double[], double[]> function() {
    return Autodiff.of(
        EuclideanSpace.of(certified.length),
        EuclideanSpace.of(data.length),
        (b, i) ->
            model(b, data[i]).minus(name.equals("Nelson") ? Math.log(data[i][0]) : data[i][0]));
  }

  public LeastSquaresProblem commons(double[] start) {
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

  /** The model as text, in the unknowns b1, b2 and so on. */
  public String equation() {
    return name.equals("Nelson") ? "log(y) = b1 - b2*x*exp(-b3*z)" : "y = " + formula();
  }

  /** The columns that {@link #equation} names. */
  public Map<String, double[]> columns() {
    double[][] columns = Vectors.transpose(data, data[0].length);
    return Map.of("y", columns[0], "x", columns[1], "z", columns[columns.length - 1]);
  }

  private String formula() {
    return switch (name) {
      case "Bennett5" -> "b1*(b2 + x)^(-1/b3)";
      case "BoxBOD", "Misra1a" -> "b1*(1 - exp(-b2*x))";
      case "Chwirut1", "Chwirut2" -> "exp(-b1*x)/(b2 + b3*x)";
      case "DanWood" -> "b1*x^b2";
      case "ENSO" ->
          "b1 + b2*cos(2*pi*x/12) + b3*sin(2*pi*x/12) + b5*cos(2*pi*x/b4) + b6*sin(2*pi*x/b4)"
              + " + b8*cos(2*pi*x/b7) + b9*sin(2*pi*x/b7)";
      case "Eckerle4" -> "(b1/b2)*exp(-0.5*((x - b3)/b2)^2)";
      case "Gauss1", "Gauss2", "Gauss3" ->
          "b1*exp(-b2*x) + b3*exp(-(x - b4)^2/b5^2) + b6*exp(-(x - b7)^2/b8^2)";
      case "Hahn1", "Thurber" -> "(b1 + b2*x + b3*x^2 + b4*x^3)/(1 + b5*x + b6*x^2 + b7*x^3)";
      case "Kirby2" -> "(b1 + b2*x + b3*x^2)/(1 + b4*x + b5*x^2)";
      case "Lanczos1", "Lanczos2", "Lanczos3" -> "b1*exp(-b2*x) + b3*exp(-b4*x) + b5*exp(-b6*x)";
      case "MGH09" -> "b1*(x^2 + x*b2)/(x^2 + x*b3 + b4)";
      case "MGH10" -> "b1*exp(b2/(x + b3))";
      case "MGH17" -> "b1 + b2*exp(-x*b4) + b3*exp(-x*b5)";
      case "Misra1b" -> "b1*(1 - (1 + b2*x/2)^-2)";
      case "Misra1c" -> "b1*(1 - (1 + 2*b2*x)^-0.5)";
      case "Misra1d" -> "b1*b2*x*(1 + b2*x)^-1";
      case "Rat42" -> "b1/(1 + exp(b2 - b3*x))";
      case "Rat43" -> "b1/(1 + exp(b2 - b3*x))^(1/b4)";
      case "Roszman1" -> "b1 - b2*x - arctan(b3/(x - b4))/pi";
      default -> throw new IllegalArgumentException(name);
    };
  }

  private Real model(Real[] b, double[] row) {
    double x = row[1];
    return switch (name) {
      case "Bennett5" -> b[0].times(b[1].plus(x).pow(b[2].reciprocal().negate()));
      case "BoxBOD", "Misra1a" -> b[0].minus(decay(b[0], b[1], x));
      case "Chwirut1", "Chwirut2" -> b[0].times(-x).exp().div(b[1].plus(b[2].times(x)));
      case "DanWood" -> b[0].times(b[1].times(Math.log(x)).exp());
      case "ENSO" ->
          b[0].plus(wave(Real.of(12), b[1], b[2], x))
              .plus(wave(b[3], b[4], b[5], x))
              .plus(wave(b[6], b[7], b[8], x));
      case "Eckerle4" -> b[0].div(b[1]).times(b[2].minus(x).div(b[1]).square().times(-0.5).exp());
      case "Gauss1", "Gauss2", "Gauss3" ->
          decay(b[0], b[1], x).plus(peak(b[2], b[3], b[4], x)).plus(peak(b[5], b[6], b[7], x));
      case "Hahn1", "Thurber" -> series(b, 0, 4, x).div(series(b, 4, 7, x).times(x).plus(1));
      case "Kirby2" -> series(b, 0, 3, x).div(series(b, 3, 5, x).times(x).plus(1));
      case "Lanczos1", "Lanczos2", "Lanczos3" ->
          decay(b[0], b[1], x).plus(decay(b[2], b[3], x)).plus(decay(b[4], b[5], x));
      case "MGH09" ->
          b[0].times(b[1].times(x).plus(x * x)).div(b[2].times(x).plus(b[3]).plus(x * x));
      case "MGH10" -> b[0].times(b[1].div(b[2].plus(x)).exp());
      case "MGH17" -> b[0].plus(decay(b[1], b[3], x)).plus(decay(b[2], b[4], x));
      case "Misra1b" -> b[0].minus(b[0].times(b[1].times(x / 2).plus(1).pow(-2)));
      case "Misra1c" -> b[0].minus(b[0].div(b[1].times(2 * x).plus(1).sqrt()));
      case "Misra1d" -> b[0].times(b[1]).times(x).div(b[1].times(x).plus(1));
      case "Nelson" -> b[0].minus(decay(b[1].times(x), b[2], row[2]));
      case "Rat42" -> b[0].div(b[1].minus(b[2].times(x)).exp().plus(1));
      case "Rat43" -> b[0].div(b[1].minus(b[2].times(x)).exp().plus(1).pow(b[3].reciprocal()));
      case "Roszman1" ->
          b[0].minus(b[1].times(x)).minus(b[2].div(b[3].negate().plus(x)).atan().div(Math.PI));
      default -> throw new IllegalArgumentException(name);
    };
  }

  private static Real decay(Real size, Real rate, double x) {
    return size.times(rate.times(-x).exp());
  }

  private static Real peak(Real size, Real centre, Real width, double x) {
    return size.times(centre.minus(x).div(width).square().negate().exp());
  }

  private static Real wave(Real period, Real cos, Real sin, double x) {
    Real angle = period.reciprocal().times(2 * Math.PI * x);
    return cos.times(angle.cos()).plus(sin.times(angle.sin()));
  }

  private static Real series(Real[] b, int from, int to, double x) {
    return from == to - 1 ? b[from] : b[from].plus(series(b, from + 1, to, x).times(x));
  }
}
