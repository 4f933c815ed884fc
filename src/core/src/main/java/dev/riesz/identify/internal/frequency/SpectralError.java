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
 * The weighted residual of a model against the samples of a {@link WeightedResponse}, with real and
 * imaginary parts adjacent. It serves both to fit a measured frequency response and to reduce a
 * system. The model is Σ cₖξₖ in the filters of {@link Lags}, or the transform of its step
 * transient.
 *
 * <p>The unknowns are, in order: the logarithms of the lags, as {@link LagRange} encodes them; the
 * weights cₖ, without c₀ if the gain is prescribed; and the phase that the delay causes at the
 * highest frequency, unless the delay is fixed. The samples are multiplied by e^(iω·delay) instead
 * of the model by its inverse, which gives the same norm.
 */
public final class SpectralError implements FrechetDifferentiable<double[], double[]> {
  /**
   * The Sanathanan–Koerner steps for one start. The iteration need not converge, and only has to
   * come near a minimum.
   */
  private static final int LINEAR_FITS = 8;

  /**
   * The iterations given to every start. Too few would rank the starts by where they begin, and not
   * by where they lead.
   */
  private static final int TRIAL_ITERATIONS = 8;

  /** The most further iterations given to each of the best starts. */
  private static final int FINAL_ITERATIONS = 60;

  /**
   * The models that {@link #grow} returns. The best of one order need not lead to the best of the
   * next, but each one kept multiplies the starts there.
   */
  private static final int KEPT_MODELS = 3;

  /** The tolerance of the trial fits. It is loose, because the chosen model is fitted again. */
  private static final double SEARCH_TOLERANCE = 1e-4;

  /** The ratio between the frequencies of trial modes. A smaller one gives more starts. */
  private static final double MODE_SPACING = 3;

  /** The damping ratio of a trial pair, which is broad enough to cover the gap to the next. */
  private static final double MODE_DAMPING = 0.5;

  final LagRange range;
  final int poles;
  private final int zeros;
  private final Response response;

  /** The prescribed gain c₀, or NaN if it is an unknown. */
  private final double gain;

  /** The given delay, or NaN if the delay is an unknown. */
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

  /** Returns the samples times e^(iω·delay). */
  private Complex[] withoutDelay(double delay) {
    return delay == 0
        ? samples.signal()
        : IntStream.range(0, sqrtWeights.length)
            .mapToObj(
                i -> samples.signal()[i].multiply(WeightedResponse.phasor(frequencies[i] * delay)))
            .toArray(Complex[]::new);
  }

  private double[] target(double delay) {
    Complex[] signal = withoutDelay(delay);
    return column(i -> signal[i]);
  }

  public boolean findsDelay() {
    return Double.isNaN(fixedDelay);
  }

  /**
   * Returns the weighted real and imaginary parts of a value at each frequency, as one real vector.
   */
  private double[] column(IntFunction<Complex> values) {
    double[] column = new double[2 * frequencies.length];
    for (int i = 0; i < frequencies.length; i++) {
      Complex value = values.apply(i);
      column[2 * i] = sqrtWeights[i] * value.getReal();
      column[2 * i + 1] = sqrtWeights[i] * value.getImaginary();
    }
    return column;
  }

  /** Returns ξ₀ to ξₙ at each frequency. */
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

  /**
   * Returns the weight of each ξₖ in the compared signal. For the impulse response it is cₖ. The
   * step transient is (G(0) − G)/s, and since Σ ξₖ = 1 that is Σ (c₀ − cₖ)ξₖ/s.
   */
  private double[] filterWeights(double[] c) {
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

  /** Divides a value by s = iω at frequency i if the step transient is compared. */
  private Complex divideBySForStep(Complex value, int i) {
    return response == Response.IMPULSE
        ? value
        : new Complex(value.getImaginary() / frequencies[i], -value.getReal() / frequencies[i]);
  }

  private double[] signal(Complex[][] filters, double[] c) {
    double[] weights = filterWeights(c);
    return column(i -> divideBySForStep(sum(filters[i], weights, 0), i));
  }

  /** Returns the index of the first cₖ that is an unknown. */
  private int firstFree() {
    return Double.isNaN(gain) ? 0 : 1;
  }

  /** Returns all cₖ from the free ones, which are cut or padded with zeros to the right number. */
  private double[] numerator(double[] free) {
    return Vectors.concat(
        Vectors.filled(firstFree(), gain), Arrays.copyOf(free, zeros + 1 - firstFree()));
  }

  private List<double[]> numeratorColumns(Complex[][] filters) {
    return IntStream.rangeClosed(firstFree(), zeros)
        .mapToObj(k -> signal(filters, Vectors.unit(zeros + 1, k)))
        .toList();
  }

  /**
   * Returns the model with these lags, brought within their range, whose numerator fits best.
   * Unstable lags give an error of NaN.
   */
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
   * Takes one step of Sanathanan and Koerner's iteration. For samples G and the last denominator
   * N₀, it minimises ‖(M − G·N)/N₀‖, which is linear in the numerator M and the denominator N.
   * Returns N with its zeros mirrored to the stable side, or null if it is degenerate.
   */
  private @Nullable Lags sanathananKoernerStep(Lags lags, Complex[] signal) {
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

  /** Returns the model that a few Sanathanan–Koerner steps reach from these lags. */
  Candidate linearFits(Lags start, double delay) {
    Lags lags = start;
    Complex[] signal = withoutDelay(findsDelay() ? delay : fixedDelay);
    for (int pass = 0; pass < LINEAR_FITS; pass++) {
      lags = Objects.requireNonNullElse(sanathananKoernerStep(lags, signal), lags);
    }
    return complete(lags, delay);
  }

  /**
   * Returns the best few models of this order. The starts are the given ones, and models of lower
   * order with one more mode. The most promising of them, and their Sanathanan–Koerner fits, are
   * improved by {@link Candidate#race}.
   *
   * @param modes denominators of order 1 or 2 by which to extend a lower model
   * @param oneFewer the best models with one pole fewer
   * @param twoFewer the best models with two poles fewer
   * @param finalists how many starts are continued after the first few iterations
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
    List<Candidate> shortlist =
        Candidate.best(Stream.concat(grown, starts.stream()), 2 * finalists + 2);
    Stream<Candidate> fitted =
        shortlist.stream()
            .limit(finalists - 1L)
            .map(start -> linearFits(start.lags(), start.delay()));
    return Candidate.best(
        Candidate.race(
            Stream.concat(shortlist.stream(), fitted),
            this::improve,
            TRIAL_ITERATIONS,
            finalists,
            FINAL_ITERATIONS)
            .stream(),
        KEPT_MODELS);
  }

  /**
   * Returns trial modes for {@link #grow}: a real pole and a complex pair at each of a geometric
   * sequence of frequencies.
   */
  public static List<Lags> modes(double lowest, double highest) {
    return DoubleStream.iterate(lowest, w -> w < highest, w -> w * MODE_SPACING)
        .boxed()
        .flatMap(w -> Stream.of(new Lags(1 / w), Lags.pair(w, MODE_DAMPING)))
        .toList();
  }

  private Candidate improve(Candidate start, int iterations) {
    double[] x = encode(start);
    return isDefinedAt(x)
        ? decode(
            new LevenbergMarquardt()
                .withTolerance(SEARCH_TOLERANCE)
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

  /** Returns the fit from x, with the lags bounded by their range and the delay by 0. */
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
    double[] weights = filterWeights(numeratorOf(x)), ones = Vectors.filled(poles + 1, 1);
    List<double[]> columns = new ArrayList<>();
    // The lag τⱼ is a factor of every aₖ with k ≥ j. So for G = Σ wₖξₖ, the derivative by log τⱼ is
    // the sum of (wₖ − G)ξₖ over those k.
    for (int j = 1; j <= poles; j++) {
      int first = j;
      columns.add(
          column(
              i ->
                  divideBySForStep(
                      sum(filters[i], weights, first)
                          .subtract(
                              sum(filters[i], weights, 0).multiply(sum(filters[i], ones, first))),
                      i)));
    }
    columns.addAll(numeratorColumns(filters));
    if (findsDelay()) {
      Complex[] signal = withoutDelay(delayOf(x));
      columns.add(
          column(i -> signal[i].multiply(new Complex(0, -frequencies[i] / samples.highest()))));
    }
    return LinearOperator.ofMatrix(
        domain(), codomain(), Matrix.ofColumns(columns.toArray(double[][]::new)));
  }
}
