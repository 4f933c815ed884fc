package dev.riesz.identify;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.signal.internal.Lags;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Solution;
import dev.riesz.solve.Solver;
import dev.riesz.solve.StopReason;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Fits a {@link ProcessModel} to a {@link Recording}, with no guess: the stable model whose
 * simulated output has the least RMS error. The search tries many starts but cannot prove its
 * result global. Time and memory are linear in the samples. Immutable.
 */
public final class Identifier {
  /** The most poles of a model. */
  public static final int MAX_POLES = 8;

  private final int zeros;
  private final double delay;
  private final Solver solver;
  private final Consumer<String> progress;

  /** Makes an identifier for models with no zeros and an estimated delay. */
  public Identifier() {
    this(
        0,
        Double.NaN,
        new LevenbergMarquardt().withTolerance(1e-6).withMaxIterations(300),
        text -> {});
  }

  private Identifier(int zeros, double delay, Solver solver, Consumer<String> progress) {
    this.zeros = zeros;
    this.delay = delay;
    this.solver = solver;
    this.progress = progress;
  }

  /** Sets the number of zeros, which is at most the number of poles. */
  public Identifier withZeros(int count) {
    return new Identifier(Checks.atLeast(count, 0, "the number of zeros"), delay, solver, progress);
  }

  /** Fixes the delay, in the recording's unit of time; 0 for none. */
  public Identifier withDelay(double time) {
    return new Identifier(zeros, Checks.nonNegative(time, "the delay"), solver, progress);
  }

  /** Sets the solver of the final fit, which must honour bounds and a listener. */
  public Identifier withSolver(Solver other) {
    return new Identifier(zeros, delay, other, progress);
  }

  /** Sends a line of text to a receiver at each stage of the search. */
  public Identifier withProgress(Consumer<String> receiver) {
    return new Identifier(zeros, delay, solver, receiver);
  }

  /**
   * Fits a model with this many poles.
   *
   * @throws IllegalArgumentException if the input or the output is constant, or the samples too few
   */
  public Fit fit(Recording data, int poles) {
    requireUsable(data, poles);
    return search(data, poles, poles).get(0);
  }

  /** Fits each number of poles up to this one, as far as the zeros and the samples allow. */
  public Comparison compare(Recording data, int mostPoles) {
    requireOrder(mostPoles);
    int least = Math.max(1, zeros), most = mostPoles;
    requireUsable(data, least);
    while (data.size() < samplesFor(most)) {
      most--;
    }
    List<Fit> fits = search(data, least, most);
    return new Comparison(
        fits,
        fits.stream()
            .filter(fit -> fits.stream().noneMatch(other -> other.outweighs(fit)))
            .findFirst()
            .orElseThrow());
  }

  private int samplesFor(int poles) {
    return poles + zeros + (Double.isNaN(delay) ? 4 : 3);
  }

  private void requireOrder(int poles) {
    require(
        poles >= 1 && poles <= MAX_POLES,
        "the number of poles must be from 1 to %d, but is %d",
        MAX_POLES,
        poles);
    require(
        zeros <= poles,
        "a model with %d zeros needs at least as many poles, but has %d",
        zeros,
        poles);
  }

  private void requireUsable(Recording data, int poles) {
    requireOrder(poles);
    require(
        data.size() >= samplesFor(poles),
        "too few samples: this model needs at least %d, but there are %d",
        samplesFor(poles),
        data.size());
    require(
        Arrays.stream(data.output).anyMatch(y -> y != data.output[0]),
        "the output is constant at %s, so there is nothing to fit",
        data.output[0]);
    double moved =
        IntStream.range(0, data.size())
            .filter(k -> data.input[k] != data.before)
            .mapToDouble(k -> data.elapsed[k])
            .findFirst()
            .orElse(Double.NaN);
    require(
        !Double.isNaN(moved),
        "the input is constant at %s, so the output shows nothing of the dynamics. If it stepped at"
            + " the first sample, give its value before that",
        data.before);
    require(
        moved + (Double.isNaN(delay) ? 0 : delay) < data.duration(),
        "the recording ends before the input's first change%s reaches the output",
        delay > 0 ? ", with this delay," : "");
  }

  /** Climbs from one pole, since the best model of each order is a good start for the next. */
  private List<Fit> search(Recording data, int least, int most) {
    LagRange range = new LagRange(1e-4 * data.interval(), 1e4 * data.duration());
    List<Recording> views = Resampling.of(data);
    List<Fit> fits = new ArrayList<>();
    List<Candidate> oneFewer = List.of(), twoFewer = List.of();
    for (int poles = 1; poles <= most; poles++) {
      progress.accept(format("searching for starts with %d of %d poles", poles, most));
      int order = poles, degree = poles >= least ? zeros : Math.min(zeros, poles - 1);
      List<Candidate> below = oneFewer, twoBelow = twoFewer;
      OutputError error = new OutputError(data, range, order, degree, delay);
      Stream<Candidate> found =
          views.stream()
              .flatMap(
                  view ->
                      new Starts(new OutputError(view, range, order, degree, delay))
                          .find(below, twoBelow).stream())
              .map(c -> error.complete(c.lags(), c.delay()));
      // With a vanishing pole added, the lower order keeps this one from fitting worse.
      Stream<Candidate> kept =
          below.stream()
              .limit(1)
              .map(c -> error.complete(c.lags().times(new Lags(range.shortest())), c.delay()));
      List<Candidate> best = Candidate.best(Stream.concat(found, kept), 3);
      if (poles >= least) {
        progress.accept(format("fitting %d of %d poles to %d samples", poles, most, data.size()));
        Solution<double[]> solution = polish(error, best);
        fits.add(new Fit(error, solution));
        best =
            Candidate.best(
                Stream.concat(
                    Stream.of(error.decode(solution.point(), solution.residualNorm())),
                    best.stream()),
                2);
      }
      twoFewer = oneFewer.stream().limit(1).toList();
      oneFewer = best.stream().limit(2).toList();
    }
    return List.copyOf(fits);
  }

  private Solution<double[]> polish(OutputError error, List<Candidate> starts) {
    FinalFit polish = new FinalFit(error, solver, progress);
    Solution<double[]> best = polish.from(starts.get(0));
    // A rival is worth a fit of its own if a like gain would put it ahead, or nearly so.
    double reach =
        1.02 * starts.get(0).error() * Math.pow(starts.get(0).error() / best.residualNorm(), 2);
    for (Candidate rival : starts.subList(1, starts.size())) {
      if (rival.error() < reach && best.stopReason() != StopReason.ROOT) {
        Solution<double[]> other = polish.from(rival);
        double margin =
            other.converged() == best.converged()
                ? 1 - 1e-7
                : other.converged() ? 1 + 1e-5 : 1 - 1e-5;
        if (Math.abs(other.residualNorm() / best.residualNorm() - 1) < 1e-7 && best.converged()) {
          break; // the same minimum again
        }
        best = other.residualNorm() < margin * best.residualNorm() ? other : best;
      }
    }
    return best;
  }
}
