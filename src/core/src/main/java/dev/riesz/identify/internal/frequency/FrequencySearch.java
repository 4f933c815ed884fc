package dev.riesz.identify.internal.frequency;

import static dev.riesz.internal.Checks.format;

import dev.riesz.identify.internal.Candidate;
import dev.riesz.internal.Parallel;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.Response;
import dev.riesz.signal.internal.Lags;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the structure of a model for a measured sweep, and starts for it. It climbs from one pole.
 */
public final class FrequencySearch {
  private static final int MOST_SAMPLES = 400;

  /** The numbers of poles and zeros, and the delay, which is NaN if it is to be found. */
  public record Degrees(int poles, int zeros, double delay) {
    public SpectralError error(WeightedResponse samples) {
      return new SpectralError(samples, Response.IMPULSE, poles, zeros, Double.NaN, delay);
    }

    /** There are many ways to add a zero, so it counts for more than a pole. */
    double complexity() {
      return poles + 1.2 * zeros + (Double.isNaN(delay) ? 1.1 : 0);
    }
  }

  /**
   * The best models of a structure.
   *
   * @param independent how many independent values the best one's residual is worth
   */
  public record Found(
      Degrees degrees, List<Candidate> starts, double independent, boolean leavesNoise) {
    public double error() {
      return starts.get(0).error();
    }
  }

  private final WeightedResponse samples;
  private final double delay;
  private final Consumer<String> progress;
  private final List<Lags> modes;
  private final Map<Degrees, Found> found = new LinkedHashMap<>();

  public FrequencySearch(WeightedResponse whole, double delay, Consumer<String> progress) {
    this.samples = whole.thinned(MOST_SAMPLES);
    this.delay = delay;
    this.progress = progress;
    this.modes = SpectralError.modes(samples.lowest() / 10, 30 * samples.highest());
  }

  public Found fit(int poles, int zeros) {
    for (int n = 1; n <= poles; n++) {
      tryAll(n, Stream.of(new Degrees(n, Math.min(n, zeros), delay)), 5);
    }
    return Objects.requireNonNull(found.get(new Degrees(poles, zeros, delay)));
  }

  /** Takes −1 for any number of zeros. */
  public Found search(int mostPoles, int zeros) {
    for (int n = 1; ; n++) {
      int poles = n;
      tryAll(
          n,
          IntStream.rangeClosed(0, n)
              .filter(
                  m -> zeros < 0 ? poles + m + 2 <= samples.size() : m == Math.min(zeros, poles))
              .boxed()
              .flatMap(
                  m ->
                      DoubleStream.of(Double.isNaN(delay) ? 0 : delay, delay)
                          .distinct()
                          .mapToObj(t -> new Degrees(poles, m, t))),
          2);
      if (n >= zeros) {
        Found best =
            simplest(
                found.values().stream()
                    .filter(f -> zeros < 0 || f.degrees.zeros == zeros)
                    .toList());
        if (n == mostPoles || isExact(best) || (best.leavesNoise && best.degrees.poles < n)) {
          return best;
        }
      }
    }
  }

  /** The cheapest that no other beats by the Bayesian information criterion. */
  private Found simplest(List<Found> all) {
    return all.stream()
        .sorted(Comparator.comparingDouble(f -> f.degrees.complexity()))
        .filter(
            f ->
                isExact(f)
                    || all.stream()
                        .noneMatch(
                            other -> {
                              double
                                  more =
                                      Math.max(
                                          0, other.degrees.complexity() - f.degrees.complexity()),
                                  left =
                                      other.independent
                                          * (1 - other.degrees.complexity() / (2 * samples.size()));
                              return more > 0
                                  && 2 * left * Math.log(f.error() / other.error())
                                      > 1.5 * more * Math.log(other.independent);
                            }))
        .findFirst()
        .orElseThrow();
  }

  private boolean isExact(Found fit) {
    return fit.error() < 1e-10 * samples.norm();
  }

  private void tryAll(int poles, Stream<Degrees> choices, int finalists) {
    progress.accept(format("trying models with %d poles", poles));
    List<Degrees> open = choices.toList();
    Found[] fits = new Found[open.size()];
    Parallel.each(fits.length, Parallel.ALWAYS, k -> fits[k] = find(open.get(k), finalists));
    Stream.of(fits).forEach(fit -> found.put(fit.degrees, fit));
  }

  private Found find(Degrees degrees, int finalists) {
    SpectralError error = degrees.error(samples);
    int n = degrees.poles;
    Lags spread =
        IntStream.range(0, n)
            .mapToObj(
                k ->
                    new Lags(
                        1
                            / (samples.lowest()
                                * Math.pow(samples.highest() / samples.lowest(), (k + 0.5) / n))))
            .reduce(new Lags(), Lags::times);
    List<Candidate> starts =
        (error.findsDelay() ? delays(degrees) : DoubleStream.of(degrees.delay))
            .mapToObj(t -> error.linearFits(spread, t))
            .toList();
    List<Candidate> best =
        error.grow(
            modes, lower(degrees, 1, finalists), lower(degrees, 2, finalists), starts, finalists);
    double[] r = Vectors.times(1 / best.get(0).error(), error.apply(error.encode(best.get(0))));
    // Residuals that follow each other, or of which a few are large, are worth fewer.
    double next = IntStream.range(2, r.length).mapToDouble(k -> r[k] * r[k - 2]).sum(),
        peaks = Arrays.stream(r).map(v -> v * v * v * v).sum(),
        independent = Math.min(r.length * Math.min(1, (1 - next) / (1 + next)), 3 / peaks);
    return new Found(
        degrees,
        best,
        independent > 12 ? independent : Math.min(12, r.length),
        !(next > 3 / Math.sqrt(r.length)));
  }

  /** The best models with so many poles fewer, and no more zeros. */
  private List<Candidate> lower(Degrees degrees, int fewer, int finalists) {
    return degrees.poles == fewer
        ? List.of(Candidate.empty(0))
        : Candidate.best(
            found.values().stream()
                .filter(
                    f ->
                        f.degrees.poles == degrees.poles - fewer
                            && f.degrees.zeros <= degrees.zeros
                            && (Double.isNaN(degrees.delay) || !Double.isNaN(f.degrees.delay)))
                .flatMap(f -> f.starts.stream()),
            (finalists + 1) / 2);
  }

  /**
   * The delays that would leave the poles and zeros a whole number of quarter turns of the phase,
   * which is unwrapped along its slope.
   */
  private DoubleStream delays(Degrees degrees) {
    double[] w = samples.frequencies(),
        phase = Vectors.tabulate(w.length, k -> samples.signal()[k].getArgument());
    for (int k = 1; k < w.length; k++) {
      int back = Math.max(0, k - 6);
      double expected =
          phase[k - 1]
              + (k > 5 && w[k - 1] > w[back]
                  ? Math.min(0, (phase[k - 1] - phase[back]) / (w[k - 1] - w[back]))
                      * (w[k] - w[k - 1])
                  : 0);
      phase[k] += 2 * Math.PI * Math.rint((expected - phase[k]) / (2 * Math.PI));
    }
    // Noise takes over the phase where the response is small, so the middle of the band gets a say
    // too.
    int middle = (int) Arrays.stream(w).filter(x -> x < samples.highest() / 5).count();
    return DoubleStream.concat(
        DoubleStream.of(0),
        IntStream.of(w.length - 1, middle)
            .boxed()
            .flatMapToDouble(
                at ->
                    IntStream.rangeClosed(0, 2)
                        .mapToDouble(
                            k ->
                                (phase[0]
                                        - phase[at]
                                        - (degrees.poles - degrees.zeros + k - 1) * Math.PI / 2)
                                    / w[at]))
            .filter(t -> t > 0 && Double.isFinite(t)));
  }
}
