package dev.riesz.identify.internal.frequency;

import dev.riesz.identify.internal.Candidate;
import dev.riesz.identify.internal.LagRange;
import dev.riesz.identify.internal.LinearFit;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.signal.Response;
import dev.riesz.signal.internal.Lags;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Problem;
import dev.riesz.solve.Solution;
import dev.riesz.space.EuclideanSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * A model's response less the samples of a sweep. The unknowns are the log lags, the numerator's cₖ
 * and, unless it is fixed, the delay's phase at the highest frequency. The delay is taken out of
 * the samples, which leaves the norm as it is.
 */
public final class SpectralError implements FrechetDifferentiable<double[], double[]> {
  final LagRange range;
  final int poles;
  private final int zeros;
  private final Response response;

  /** NaN unless the gain is matched. */
  private final double gain;

  /** NaN where the delay is an unknown. */
  private final double fixedDelay;

  private final WeightedResponse samples;
  private final double[] frequencies;
  private final double[] sqrtWeights;

  public SpectralError(
      WeightedResponse samples,
      Response response,
      int poles,
      int zeros,
      double gain,
      double fixedDelay) {
    this.samples = samples;
    this.range = samples.range();
    this.frequencies = samples.frequencies();
    this.sqrtWeights = samples.sqrtWeights();
    this.poles = poles;
    this.zeros = zeros;
    this.response = response;
    this.gain = gain;
    this.fixedDelay = fixedDelay;
  }

  private Complex[] advanced(double delay) {
    return delay == 0
        ? samples.signal()
        : IntStream.range(0, sqrtWeights.length)
            .mapToObj(
                i -> samples.signal()[i].multiply(WeightedResponse.turn(frequencies[i] * delay)))
            .toArray(Complex[]::new);
  }

  private double[] target(double delay) {
    Complex[] signal = advanced(delay);
    return column(i -> signal[i]);
  }

  public boolean findsDelay() {
    return Double.isNaN(fixedDelay);
  }

  private double[] column(IntFunction<Complex> values) {
    double[] column = new double[2 * frequencies.length];
    for (int i = 0; i < frequencies.length; i++) {
      Complex value = values.apply(i);
      column[2 * i] = sqrtWeights[i] * value.getReal();
      column[2 * i + 1] = sqrtWeights[i] * value.getImaginary();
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
  public Candidate complete(Lags wanted, double wantedDelay) {
    double delay = findsDelay() ? wantedDelay : fixedDelay;
    Lags lags = range.clamp(wanted);
    Complex[][] filters = filters(lags);
    LinearFit fit =
        LinearFit.of(
            numeratorColumns(filters),
            codomain().subtract(target(delay), signal(filters, numerator(new double[0]))));
    return new Candidate(
        lags, numerator(fit.weights()), delay, 0, lags.isStable() ? fit.error() : Double.NaN);
  }

  /**
   * Sanathanan and Koerner's step: the denominator of a linear fit that is weighted by the last
   * one.
   */
  private @Nullable Lags linearFit(Lags lags, Complex[] signal) {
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

  /** The model that a few of those steps reach. */
  Candidate linearFits(Lags start, double delay) {
    Lags lags = start;
    Complex[] signal = advanced(findsDelay() ? delay : fixedDelay);
    for (int pass = 0; pass < 8; pass++) {
      lags = Objects.requireNonNullElse(linearFit(lags, signal), lags);
    }
    return complete(lags, delay);
  }

  /**
   * The best three models from some starts, and from the best of lower order with one more mode.
   */
  public List<Candidate> grow(
      List<Lags> modes,
      List<Candidate> oneFewer,
      List<Candidate> twoFewer,
      List<Candidate> starts,
      int finalists) {
    Stream<Candidate> grown =
        modes.stream()
            .flatMap(
                mode ->
                    (mode.order() == 1 ? oneFewer : twoFewer)
                        .stream().map(lower -> complete(lower.lags().times(mode), lower.delay())));
    List<Candidate> field =
        Candidate.best(Stream.concat(grown, starts.stream()), 2 * finalists + 2);
    Stream<Candidate> fitted =
        field.stream().limit(finalists - 1L).map(start -> linearFits(start.lags(), start.delay()));
    return Candidate.best(
        Candidate.race(Stream.concat(field.stream(), fitted), this::improve, 8, finalists, 60)
            .stream(),
        3);
  }

  /** A real pole and a pair at each step of a factor of 3. */
  public static List<Lags> modes(double lowest, double highest) {
    return DoubleStream.iterate(lowest, w -> w < highest, w -> w * 3)
        .boxed()
        .flatMap(w -> Stream.of(new Lags(1 / w), Lags.pair(w, 0.5)))
        .toList();
  }

  private Candidate improve(Candidate start, int iterations) {
    double[] x = encode(start);
    return isDefinedAt(x)
        ? decode(
            new LevenbergMarquardt()
                .withTolerance(1e-4)
                .withMaxIterations(iterations)
                .solve(problem(x)))
        : start;
  }

  public double[] encode(Candidate model) {
    return Vectors.concat(
        Vectors.concat(
            range.encode(model.lags()), Arrays.copyOfRange(model.c(), firstFree(), zeros + 1)),
        Vectors.filled(findsDelay() ? 1 : 0, model.delay() * samples.highest()));
  }

  public Candidate decode(Solution<double[]> solution) {
    double[] x = solution.point();
    return new Candidate(
        range.decode(x, poles), numeratorOf(x), delayOf(x), 0, solution.residualNorm());
  }

  public Problem<double[], double[]> problem(double[] x) {
    return Problem.of(this, x)
        .withBounds(
            Vectors.tabulate(
                x.length,
                j ->
                    j < poles
                        ? 1
                        : findsDelay() && j == x.length - 1 ? 0 : Double.NEGATIVE_INFINITY),
            Vectors.tabulate(x.length, j -> j < poles ? range.top() : Double.POSITIVE_INFINITY));
  }

  private double delayOf(double[] x) {
    return findsDelay() ? x[x.length - 1] / samples.highest() : fixedDelay;
  }

  private double[] numeratorOf(double[] x) {
    return numerator(Arrays.copyOfRange(x, poles, x.length));
  }

  @Override
  public EuclideanSpace domain() {
    return EuclideanSpace.of(poles + zeros + 1 - firstFree() + (findsDelay() ? 1 : 0));
  }

  @Override
  public EuclideanSpace codomain() {
    return EuclideanSpace.of(2 * sqrtWeights.length);
  }

  @Override
  public boolean isDefinedAt(double[] x) {
    return range.decode(x, poles).isStable();
  }

  @Override
  public double[] apply(double[] x) {
    return codomain()
        .subtract(signal(filters(range.decode(x, poles)), numeratorOf(x)), target(delayOf(x)));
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
    if (findsDelay()) {
      Complex[] signal = advanced(delayOf(x));
      columns.add(
          column(i -> signal[i].multiply(new Complex(0, -frequencies[i] / samples.highest()))));
    }
    return LinearOperator.ofMatrix(
        domain(), codomain(), Matrix.ofColumns(columns.toArray(double[][]::new)));
  }
}
