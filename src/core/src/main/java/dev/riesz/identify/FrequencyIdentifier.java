package dev.riesz.identify;

import static dev.riesz.internal.Checks.require;

import dev.riesz.identify.internal.Candidate;
import dev.riesz.identify.internal.frequency.FrequencySearch;
import dev.riesz.identify.internal.frequency.SpectralError;
import dev.riesz.identify.internal.frequency.WeightedResponse;
import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.TransferFunction;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Solution;
import dev.riesz.solve.Uncertainty;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/**
 * Fits a stable transfer function with dead time to a {@link FrequencyResponse}, with no guess. The
 * search tries many starts but cannot prove its result global. Immutable.
 */
public final class FrequencyIdentifier {
  /** −1 unless it is set. */
  private final int zeros;

  private final double delay;
  private final boolean relative;
  private final Consumer<String> progress;

  /** Makes an identifier of the least relative error, with an estimated delay. */
  public FrequencyIdentifier() {
    this(-1, Double.NaN, true, text -> {});
  }

  private FrequencyIdentifier(
      int zeros, double delay, boolean relative, Consumer<String> progress) {
    this.zeros = zeros;
    this.delay = delay;
    this.relative = relative;
    this.progress = progress;
  }

  /** Sets the number of zeros, which is at most the number of poles. */
  public FrequencyIdentifier withZeros(int count) {
    return new FrequencyIdentifier(
        Checks.atLeast(count, 0, "the number of zeros"), delay, relative, progress);
  }

  /** Fixes the delay; 0 for none. */
  public FrequencyIdentifier withDelay(double time) {
    return new FrequencyIdentifier(
        zeros, Checks.nonNegative(time, "the delay"), relative, progress);
  }

  /** Minimises |measured − model|, without dividing it by |measured|. */
  public FrequencyIdentifier withAbsoluteWeight() {
    return new FrequencyIdentifier(zeros, delay, false, progress);
  }

  /** Sends a line of text to a receiver at each stage of the search. */
  public FrequencyIdentifier withProgress(Consumer<String> receiver) {
    return new FrequencyIdentifier(zeros, delay, relative, receiver);
  }

  /** Fits a model with this many poles, and with no zeros unless they are set. */
  public FrequencyFit fit(FrequencyResponse data, int poles) {
    WeightedResponse samples = samples(data, poles, poles);
    return finish(
        data,
        samples,
        new FrequencySearch(samples, delay, progress).fit(poles, Math.max(0, zeros)));
  }

  /**
   * Fits the simplest model that the data justify: of up to so many poles and, unless these are
   * set, with any number of zeros and with or without a delay.
   */
  public FrequencyFit search(FrequencyResponse data, int mostPoles) {
    WeightedResponse samples = samples(data, Math.max(1, zeros), mostPoles);
    return finish(
        data, samples, new FrequencySearch(samples, delay, progress).search(mostPoles, zeros));
  }

  private WeightedResponse samples(FrequencyResponse data, int least, int most) {
    require(
        most >= 1 && most <= Identifier.MAX_POLES,
        "the number of poles must be from 1 to %d, but is %d",
        Identifier.MAX_POLES,
        most);
    require(
        zeros <= most,
        "a model with %d zeros needs at least as many poles, but has %d",
        zeros,
        most);
    int needed = (least + Math.max(0, zeros) + 4) / 2;
    require(
        data.omega.length >= needed,
        "too few frequencies: this model needs at least %d, but there are %d",
        needed,
        data.omega.length);
    require(
        Stream.of(data.values).anyMatch(z -> !z.equals(data.values[0])),
        "the response is constant, so there is nothing to fit");
    return WeightedResponse.of(data.omega, data.values, relative);
  }

  private FrequencyFit finish(
      FrequencyResponse data, WeightedResponse samples, FrequencySearch.Found found) {
    progress.accept("finishing the model");
    SpectralError error = found.degrees().error(samples);
    Solution<double[]> solution =
        found.starts().stream()
            .filter(start -> start.error() < 1.05 * found.error())
            .map(
                start ->
                    new LevenbergMarquardt()
                        .withTolerance(1e-6)
                        .withMaxIterations(300)
                        .solve(error.problem(error.encode(start))))
            .min(Comparator.comparingDouble(s -> s.residualNorm() * (s.converged() ? 1 : 1 + 1e-5)))
            .orElseThrow();
    Candidate model = error.decode(solution);
    Uncertainty uncertainty = Uncertainty.of(error.problem(solution.point()), solution.point());
    double[][] covariance = uncertainty.covariance();
    List<Estimate> estimates =
        new ArrayList<>(
            Estimate.describe(
                model.lags(),
                model.c(),
                0,
                gradient -> Estimate.deltaMethod(covariance, gradient)));
    estimates.add(
        new Estimate(
            "delay",
            model.delay(),
            error.findsDelay()
                ? uncertainty.standardErrors()[covariance.length - 1] / samples.highest()
                : 0));
    TransferFunction g =
        TransferFunction.of(model.lags().polynomial(model.c()), model.lags().denominator()).monic();
    int n = samples.size();
    Complex mean = Stream.of(data.values).reduce(Complex.ZERO, Complex::add).divide(n);
    double
        misfit =
            Vectors.norm(
                Vectors.tabulate(
                    n,
                    k ->
                        g.at(new Complex(0, data.omega[k]))
                            .multiply(WeightedResponse.phasor(-data.omega[k] * model.delay()))
                            .subtract(data.values[k])
                            .abs())),
        spread = Vectors.norm(Vectors.tabulate(n, k -> data.values[k].subtract(mean).abs()));
    List<String> warnings = new ArrayList<>();
    if (g.poles().get(0).abs() < samples.lowest() / 30) {
      warnings.add(
          "the slowest pole lies far below the lowest frequency, so the gain is an extrapolation:"
              + " the system may integrate");
    }
    if (g.poles().get(g.order() - 1).abs() > 100 * samples.highest()) {
      warnings.add(
          "the fastest pole lies far above the highest frequency: fewer poles may fit as well");
    }
    if (solution.residualNorm() > 0.3 * samples.norm()) {
      warnings.add(
          "the model explains little of the response: check the units, or try more poles and"
              + " zeros");
    }
    return new FrequencyFit(
        g,
        model.delay(),
        misfit / Math.sqrt(n),
        100 * (1 - misfit / spread),
        solution,
        List.copyOf(estimates),
        List.copyOf(warnings));
  }
}
