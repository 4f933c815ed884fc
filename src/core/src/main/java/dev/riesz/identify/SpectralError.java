package dev.riesz.identify;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.signal.ModelError;
import dev.riesz.signal.Response;
import dev.riesz.signal.TransferFunction;
import dev.riesz.signal.internal.Lags;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Problem;
import dev.riesz.solve.Solution;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * A cheap stand-in for a {@link ModelError}, on which many starts can be tried: Parseval's integral
 * by a few hundred frequencies, spread evenly in log ω and gathered about resonances. The unknowns
 * are the log lags and the numerator's cₖ.
 */
final class SpectralError implements FrechetDifferentiable<double[], double[]> {
  final LagRange range;
  final int poles;
  private final int zeros;
  private final Response response;

  /** NaN unless the gain is matched. */
  private final double gain;

  private final double[] frequencies;
  private final double[] roots;
  private final Complex[] signal;
  private final double[] target;

  SpectralError(TransferFunction system, Response response, int poles, int zeros, double gain) {
    List<Complex> modes = system.poles();
    double slowest = modes.get(0).abs(), fastest = modes.get(modes.size() - 1).abs();
    this.range =
        new LagRange(
            Math.min(1e-2 / fastest, 0.1 * minimum(modes)),
            Math.max(1e2 / slowest, 10 * maximum(modes)));
    this.poles = poles;
    this.zeros = zeros;
    this.response = response;
    this.gain = gain;
    DoubleStream resonances =
        modes.stream()
            .filter(p -> p.getImaginary() > -2 * p.getReal())
            .flatMapToDouble(
                p ->
                    IntStream.rangeClosed(-24, 24)
                        .mapToDouble(k -> -p.getReal() * Math.sinh(k / 3.0))
                        .filter(d -> Math.abs(d) < p.getImaginary() / 3)
                        .map(d -> p.getImaginary() + d));
    this.frequencies =
        DoubleStream.concat(
                DoubleStream.iterate(
                    1e-3 * slowest,
                    w -> w < 1e4 * fastest,
                    w -> w * (w > 0.1 * slowest && w < 10 * fastest ? 1.12 : 1.4)),
                resonances)
            .sorted()
            .distinct()
            .toArray();
    this.roots = Vectors.map(Grid.ofNodes(frequencies).weights(), w -> Math.sqrt(w / Math.PI));
    TransferFunction transform = response.of(system);
    this.signal =
        Arrays.stream(frequencies)
            .mapToObj(w -> transform.at(new Complex(0, w)))
            .toArray(Complex[]::new);
    this.target = column(i -> signal[i]);
  }

  /** The lags of a lightly damped pair lie far to either side of its period. */
  private static double minimum(List<Complex> modes) {
    return modes.stream().mapToDouble(p -> -p.getReal() / p.abs() / p.abs()).min().orElseThrow();
  }

  private static double maximum(List<Complex> modes) {
    return modes.stream().mapToDouble(p -> -1 / p.getReal()).max().orElseThrow();
  }

  private double[] column(IntFunction<Complex> values) {
    double[] column = new double[2 * frequencies.length];
    for (int i = 0; i < frequencies.length; i++) {
      Complex value = values.apply(i);
      column[2 * i] = roots[i] * value.getReal();
      column[2 * i + 1] = roots[i] * value.getImaginary();
    }
    return column;
  }

  /** ξₖ at each frequency. */
  private Complex[][] filters(Lags lags) {
    Complex[][] all = new Complex[frequencies.length][poles + 1];
    for (int i = 0; i < all.length; i++) {
      Complex[] row = all[i];
      Complex sum = Complex.ONE;
      row[0] = Complex.ONE;
      for (int k = 1; k <= poles; k++) {
        row[k] = row[k - 1].multiply(new Complex(0, frequencies[i] * lags.time(k - 1)));
        sum = sum.add(row[k]);
      }
      Complex inverse = sum.reciprocal();
      Arrays.setAll(row, k -> row[k].multiply(inverse));
    }
    return all;
  }

  /** The weight of ξₖ in the signal. As Σξₖ = 1, the transient is Σ (c₀ − cₖ)ξₖ/s. */
  private double[] mixture(double[] c) {
    double[] padded = Arrays.copyOf(c, poles + 1);
    return response == Response.IMPULSE ? padded : Vectors.map(padded, v -> c[0] - v);
  }

  /** Σ weightₖ·ξₖ over k from {@code first}. */
  private static Complex sum(Complex[] filters, double[] weights, int first) {
    double re = 0, im = 0;
    for (int k = first; k < weights.length; k++) {
      re += weights[k] * filters[k].getReal();
      im += weights[k] * filters[k].getImaginary();
    }
    return new Complex(re, im);
  }

  private Complex shaped(Complex value, int i) {
    return response == Response.IMPULSE
        ? value
        : new Complex(value.getImaginary() / frequencies[i], -value.getReal() / frequencies[i]);
  }

  private double[] signal(Complex[][] filters, double[] c) {
    double[] weights = mixture(c);
    return column(i -> shaped(sum(filters[i], weights, 0), i));
  }

  private int firstFree() {
    return Double.isNaN(gain) ? 0 : 1;
  }

  private double[] numerator(double[] free) {
    return Vectors.concat(
        Vectors.filled(firstFree(), gain), Arrays.copyOf(free, zeros + 1 - firstFree()));
  }

  private List<double[]> numeratorColumns(Complex[][] filters) {
    return IntStream.rangeClosed(firstFree(), zeros)
        .mapToObj(k -> signal(filters, Vectors.unit(zeros + 1, k)))
        .toList();
  }

  /** The model with these lags whose numerator fits best. */
  Candidate complete(Lags wanted) {
    Lags lags = range.clamp(wanted);
    Complex[][] filters = filters(lags);
    LinearFit fit =
        LinearFit.of(
            numeratorColumns(filters),
            codomain().subtract(target, signal(filters, numerator(new double[0]))));
    return new Candidate(
        lags, numerator(fit.weights()), 0, 0, lags.isStable() ? fit.error() : Double.NaN);
  }

  /**
   * Sanathanan and Koerner's step: the denominator of a linear fit that is weighted by the last
   * one.
   */
  @Nullable Lags linearFit(Lags lags) {
    Complex[][] filters = filters(lags);
    List<double[]> columns = new ArrayList<>();
    for (int k = 1; k <= poles; k++) {
      int degree = k;
      columns.add(column(i -> signal[i].multiply(filters[i][degree]).negate()));
    }
    // The transient of a step response has a numerator of full degree, whatever the model's zeros.
    for (int k = 0; k <= (response == Response.IMPULSE ? zeros : poles - 1); k++) {
      int degree = k;
      columns.add(column(i -> filters[i][degree]));
    }
    double[] weights =
        LinearFit.of(columns, column(i -> signal[i].multiply(filters[i][0]))).weights();
    return Lags.stabilised(
        lags.polynomial(Vectors.tabulate(poles + 1, k -> k == 0 ? 1 : weights[k - 1])));
  }

  Candidate improve(Candidate start, int iterations) {
    double[] x =
        Vectors.concat(
            range.encode(start.lags()), Arrays.copyOfRange(start.c(), firstFree(), zeros + 1));
    if (!isDefinedAt(x)) {
      return start;
    }
    var problem =
        Problem.of(this, x)
            .withBounds(
                Vectors.tabulate(x.length, j -> j < poles ? 1 : Double.NEGATIVE_INFINITY),
                Vectors.tabulate(
                    x.length, j -> j < poles ? range.top() : Double.POSITIVE_INFINITY));
    Solution<double[]> solution =
        new LevenbergMarquardt().withTolerance(1e-4).withMaxIterations(iterations).solve(problem);
    return new Candidate(
        range.decode(solution.point(), poles),
        numeratorOf(solution.point()),
        0,
        0,
        solution.residualNorm());
  }

  private double[] numeratorOf(double[] x) {
    return numerator(Arrays.copyOfRange(x, poles, x.length));
  }

  @Override
  public EuclideanSpace domain() {
    return EuclideanSpace.of(poles + zeros + 1 - firstFree());
  }

  @Override
  public EuclideanSpace codomain() {
    return EuclideanSpace.of(target.length);
  }

  @Override
  public boolean isDefinedAt(double[] x) {
    return range.decode(x, poles).isStable();
  }

  @Override
  public double[] apply(double[] x) {
    return codomain().subtract(signal(filters(range.decode(x, poles)), numeratorOf(x)), target);
  }

  @Override
  public LinearOperator<double[], double[]> derivative(double[] x) {
    Complex[][] filters = filters(range.decode(x, poles));
    double[] weights = mixture(numeratorOf(x)), ones = Vectors.filled(poles + 1, 1);
    List<double[]> columns = new ArrayList<>();
    for (int j = 1; j <= poles; j++) {
      int first = j;
      columns.add(
          column(
              i ->
                  shaped(
                      sum(filters[i], weights, first)
                          .subtract(
                              sum(filters[i], weights, 0).multiply(sum(filters[i], ones, first))),
                      i)));
    }
    columns.addAll(numeratorColumns(filters));
    return LinearOperator.ofMatrix(
        domain(), codomain(), Matrix.ofColumns(columns.toArray(double[][]::new)));
  }
}
